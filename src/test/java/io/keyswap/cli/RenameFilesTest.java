package io.keyswap.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.testing.Programs;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The example row hook, under a keyswap that is killed together with it. */
@Tag("slow")
class RenameFilesTest {
    private static final int ROWS = 450;
    private static final Path EXAMPLE = Path.of("examples/rename-files.py").toAbsolutePath();

    @TempDir
    Path folder;

    @Test
    void losesNoFileWhereverItIsKilled() throws IOException {
        assumeTrue(Programs.find("python3").isPresent(), "python3 is not installed");
        try (TestDatabase database = TestDatabase.create()) {
            Path files = images(database);
            String example = "python3 '" + EXAMPLE + "' '" + files + "'";
            // Each kills in one call: half way through its files, or after all of them and before keyswap hears of it.
            for (String kill : List.of("prepare 'head -50'", "prepare cat", "cleanup 'head -50'", "cleanup cat")) {
                Path killer = Files.writeString(folder.resolve("killer.sh"), """
                        batch=$(cat)
                        case $batch in
                          *'"phase":"'$1*) printf '%%s\\n' "$batch" | $2 | %1$s >/dev/null; kill -9 $KEYSWAP_PID; exit 1 ;;
                          *) printf '%%s\\n' "$batch" | %1$s ;;
                        esac
                        """.formatted(example));
                assertThat(runInAProcess(database, "KEYSWAP_PID=$PPID sh '" + killer + "' " + kill))
                        .isEqualTo(137);
                assertEveryRowHasItsFiles(database, files);
            }
            Invocation.start(database, arguments(example)).exits(0);
            assertEveryRowHasItsFiles(database, files);
            try (Stream<Path> left = Files.list(files)) {
                assertThat(left.map(file -> file.getFileName().toString()))
                        .containsExactlyInAnyOrderElementsOf(database.column("select short_id || '.jpg' from images"
                                + " union all select short_id || '-thumb.jpg' from images where id % 2 = 0"));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"add-column: short_id, generate: 'base62:8'", "generate: uuid7"})
    void aRunbookRunsItsRowHookInItsOwnFolderThroughToCleanUp(String change) throws IOException {
        assumeTrue(Programs.find("python3").isPresent(), "python3 is not installed");
        try (TestDatabase database = TestDatabase.create()) {
            Path files = images(database);
            Files.copy(EXAMPLE, folder.resolve("hook.py"));
            Path runbook = Files.writeString(
                    folder.resolve("images.yaml"),
                    "until: finalize\nkeys: {table: images, " + change
                            + ", row-hook: python3 hook.py files, row-hook-column: [storage_key, thumbnail_key]}");
            Invocation.start(database, "run", "-f", runbook.toString()).exits(0);
            assertThat(files.toFile().list())
                    .hasSize(ROWS * 3 / 2)
                    .containsAll(database.column("select storage_key from images"));
            assertThat(Invocation.start(database, "run", "-f", runbook.toString(), "--json")
                            .exits(0)
                            .json()
                            .findValue("changed")
                            .asBoolean())
                    .isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"exit 7|exited with 7", "echo hello|printed 1", "sed 's/.*/{}/'|not an object with that row"})
    void aCommandThatBreaksTheProtocolChangesNoRow(String command, String complaint) throws IOException {
        try (TestDatabase database = TestDatabase.create()) {
            images(database);
            assertThat(Invocation.start(database, arguments(command)).exits(1).err())
                    .contains(complaint);
            assertThat(database.value("select count(short_id) from images")).isEqualTo("0");
        }
    }

    private Path images(TestDatabase database) throws IOException {
        database.execute("""
                create table images (id int primary key, storage_key text not null, thumbnail_key text);
                insert into images select n, md5('' || n %% 300) || '.jpg', case n %% 2 when 0 then md5('t' || n) || '.jpg' end
                from generate_series(1, %d) n""".formatted(ROWS));
        Path files = Files.createDirectory(folder.resolve("files"));
        for (Map.Entry<String, String> file : contents(database)) {
            Files.writeString(files.resolve(file.getKey()), file.getValue());
        }
        return files;
    }

    private static List<Map.Entry<String, String>> contents(TestDatabase database) {
        return database
                .column("select storage_key || ' ' || id % 300 from images"
                        + " union all select thumbnail_key || ' t' || id from images where thumbnail_key is not null")
                .stream()
                .map(line -> line.split(" ", 2))
                .map(pair -> Map.entry(pair[0], pair[1]))
                .toList();
    }

    private static void assertEveryRowHasItsFiles(TestDatabase database, Path files) {
        contents(database)
                .forEach(file -> assertThat(files.resolve(file.getKey())).hasContent(file.getValue()));
    }

    private static String[] arguments(String hook) {
        return new String[] {
            "run",
            "images",
            "--add-column",
            "short_id",
            "--generate",
            "base62:8",
            "--cutover",
            "--row-hook",
            hook,
            "--row-hook-column",
            "storage_key",
            "--row-hook-column",
            "thumbnail_key"
        };
    }

    private int runInAProcess(TestDatabase database, String hook) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
        command.addAll(List.of(arguments(hook)));
        return Programs.run(command, Invocation.environment(database)).exitCode();
    }
}
