package io.keyswap.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.keyswap.testing.TestDatabase;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Starts the program as the release archive does, under the C locale. */
@EnabledOnOs(OS.LINUX)
class LauncherTest {
    /** Spelled in octal, so that this JVM's own locale does not matter. */
    private static final String INIT = " init \"$(printf 'caf\\303\\251 *')\" --to bigint -f -";

    @TempDir
    Path folder;

    @BeforeEach
    void install() throws IOException {
        Path bin = Files.createDirectories(folder.resolve("my tools/bin"));
        Files.copy(Path.of("src/release/keyswap"), bin.resolve("keyswap"), StandardCopyOption.COPY_ATTRIBUTES);
        Files.createSymbolicLink(folder.resolve("link"), Path.of("my tools/bin/keyswap"));

        // The real jar is built after the tests. This one points at the same classes.
        Manifest manifest = new Manifest();
        Attributes attributes = manifest.getMainAttributes();
        attributes.put(Attributes.Name.MANIFEST_VERSION, "1.0");
        attributes.put(Attributes.Name.MAIN_CLASS, Main.class.getName());
        attributes.put(
                Attributes.Name.CLASS_PATH,
                Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                        .map(entry -> Path.of(entry).toUri().toString())
                        .collect(Collectors.joining(" ")));
        Path jar = Files.createDirectories(bin.resolveSibling("lib")).resolve("keyswap.jar");
        new JarOutputStream(Files.newOutputStream(jar), manifest).close();
    }

    @Test
    void worksThroughALinkAndKeepsArgumentsWhole() throws IOException, InterruptedException {
        assertThat(shell("./link" + INIT, 0)).contains("- table: café *\n");
    }

    @Test
    void theJarAloneKeepsThemToo() throws IOException, InterruptedException {
        assertThat(shell("\"$JAVA_HOME/bin/java\" -jar 'my tools/lib/keyswap.jar'" + INIT, 0))
                .contains("- table: café *\n");
    }

    @Test
    void saysWhenJavaIsMissing() throws IOException, InterruptedException {
        assertThat(shell("JAVA_HOME=$PWD ./link status", 1)).startsWith("keyswap needs Java 17 or later.");
    }

    @Test
    void statusWorksWhateverStateTheCacheIsIn() throws IOException, InterruptedException {
        try (TestDatabase database = TestDatabase.create()) {
            database.execute("create table orders (id serial primary key)");
            Invocation.start(database, "run", "orders", "--to", "bigint", "--until", "prepare")
                    .exits(0);
            String status = "./link status --json --url " + database.url();
            String expected = shell("XDG_CACHE_HOME=/dev/null " + status, 0);
            assertThat(expected).startsWith("{").contains("PREPARED");

            // This Java only pretends to make an archive, which leaves one that is damaged.
            Path java = Files.createDirectories(folder.resolve("java/bin")).resolve("java");
            Files.writeString(java, """
                    #!/bin/sh
                    echo "$1" >> firsts
                    case $* in *-Xshare:dump*) for word; do case $word in *ArchiveFile=*) echo no > "${word#*=}"; exit; esac; done; esac
                    exec '%s/bin/java' "$@"
                    """.formatted(System.getProperty("java.home")));
            assertThat(java.toFile().setExecutable(true)).isTrue();
            assertThat(shell("JAVA_HOME=$PWD/java " + status, 0)).isEqualTo(expected);
            await().until(() -> shell("ls cache/keyswap", 0).matches("[\\d-]+\\.jsa\n"));
            assertThat(shell("JAVA_HOME=$PWD/java " + status, 0)).isEqualTo(expected);
            assertThat(Files.readAllLines(folder.resolve("firsts")))
                    .last()
                    .asString()
                    .startsWith("-XX:SharedArchiveFile=");
        }
    }

    private String shell(String command, int exitCode) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder("/bin/sh", "-c", command)
                .directory(folder.toFile())
                .redirectErrorStream(true);
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().put("LC_ALL", "C");
        builder.environment().put("XDG_CACHE_HOME", folder.resolve("cache").toString());
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isEqualTo(exitCode);
        return output;
    }
}
