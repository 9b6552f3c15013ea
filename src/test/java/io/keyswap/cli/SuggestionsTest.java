package io.keyswap.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.db.ShellWord;
import io.keyswap.runbook.shell.SuggestedCommands;
import io.keyswap.testing.Programs;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs each command that keyswap suggests, as a shell would split it. Only {@code --url} leads to the database. */
@DisabledOnOs(OS.WINDOWS)
@Tag("slow")
class SuggestionsTest {
    private static final String HOOK = "sed 's/.*\\(.new.:[^,]*\\).*/{\\1}/'";

    @AutoClose
    private final TestDatabase database = TestDatabase.create();

    @TempDir
    private Path folder;

    @BeforeEach
    void load() {
        database.execute("""
                create schema "it's";
                create table "it's"."Sales $(x)" (a int, "B b" int, primary key (a, "B b"));
                create table orders (id serial primary key);
                create table audit (order_id int, kind text);
                create table codes (id text primary key);
                insert into orders default values;
                insert into codes values ('-' || gen_random_uuid())""");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\"\\\"it's\\\".\\\"Sales \\$(x)\\\"\" --column 'B b' --to bigint",
                "orders --to bigint --old-schema v1 --new-schema '\"V 2\"' --reference audit.order_id --when \"kind = 'a'\"",
                "codes --to uuid --strip-prefix=- --no-scan"
            })
    void fromPlanToFinalize(String key) {
        String run = next(connected("plan " + key));
        String swapped = paste(next(paste(next(paste(run + " --until prepare")))));
        String back = paste(found("Run (keyswap rollback .*) to go back", swapped));
        paste(next(paste(found("Run (keyswap cutover .*) to try again", back))));

        assertThat(connected("status")).contains("DONE");
    }

    @Test
    void aCommandThatDropsASchemaOfViewsSaysSo() {
        String key = "orders --to bigint --old-schema v1 --new-schema v2";
        String ticket = connected("plan " + key + " --format markdown");
        String swapped = connected("run " + key + " --cutover");
        assertThat(swapped).contains("--old-schema-unused says that no client uses the schema v1");
        String back = paste(found("(?m)^(keyswap rollback .*)", ticket));
        assertThat(back).contains("--new-schema-unused says that no client uses the schema v2");
        String abort = found("or (keyswap abort .*) to end", back);
        assertThat(ticket).contains(abort + "\n", next(swapped) + "\n");

        assertThat(paste(abort)).contains("Aborted");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--generate uuid7", "--add-column code --generate base62:8"})
    void aRowHookIsRepeated(String change) {
        String prepared = connected("run orders " + change + " --until prepare --row-hook " + ShellWord.of(HOOK));
        assertThat(connected("status orders")).contains("with its row hook").doesNotContain("Next:");
        paste(next(paste(next(paste(next(prepared))))));

        assertThat(connected("status")).contains("DONE");
    }

    @Test
    void aHazardIsAllowedWheneverItArises() {
        connected("run orders --to bigint");
        database.executeAsSuperuser("create publication feed for table orders, codes");
        paste(next(paste(next(invoke("keyswap cutover orders --url " + database.url())
                .exits(3)
                .err()))));

        String plan = invoke("keyswap plan codes --to uuid --strip-prefix=- --url " + database.url())
                .exits(3)
                .out();
        assertThat(paste(next(plan))).contains("READY");
    }

    @Test
    void refusalsAndPausesNameTheWayOn() {
        paste(found("(keyswap plan public.orders .*)", connected("scan")));
        connected("run orders --to bigint --until prepare");
        paste(next(connected("pause orders")));
        String early = next(invoke("keyswap cutover orders --url " + database.url())
                .exits(3)
                .err());
        assertThat(next(invoke("keyswap run orders --generate uuid7 --url " + database.url())
                        .exits(3)
                        .err()))
                .isEqualTo(early);
        paste(early);
        paste(found("(keyswap cutover .*)", connected("status")));
        paste(found(
                "Run (keyswap rollback .*) first",
                invoke("keyswap abort orders --url " + database.url()).exits(3).err()));

        assertThat(connected("status")).contains("READY");
    }

    @Test
    void aRunbooksCommandsReachItsTarget() throws IOException {
        Path file = Files.writeString(folder.resolve("my keys.yaml"), """
                keys: {table: '"Sales $(x)"', column: a, to: bigint}
                schemas: ["it's"]
                until: cutover
                gates: {cutover: {approve: true, timeout: 0}}
                hooks: {after-rollback: touch back}
                """);
        String run = next(connected("plan " + ShellWord.of(file.toString())));
        paste(found("approval by (keyswap .*)", invoke(run).exits(4).err()));
        String back = paste(found("Run (keyswap rollback .*) to go back", paste(run)));
        assertThat(folder.resolve("back")).exists();
        paste(found("Run (keyswap approve .*) to let", back));

        assertThat(paste(run)).contains("SWAPPED");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "postgres://me:hunter2@db/shop?sslmode=require | 'postgres://me@db/shop?sslmode=require'",
                "jdbc:postgresql://db/shop?password=hunter2&user=me&sslpassword=x | 'jdbc:postgresql://db/shop?user=me'",
                "host=db password='hunter 2' user=me | 'host=db user=me'",
                "postgres://db/shop?%70assword=hunter2 | URL"
            })
    void noPasswordIsRepeated(String url, String printed) {
        assertThat(SuggestedCommands.urlFlag(url)).isEqualTo(" --url " + printed);
    }

    private String connected(String line) {
        return paste("keyswap " + line + " --url " + database.url());
    }

    private static String next(String output) {
        return found("(?m)Next: (keyswap .*)", output);
    }

    private static String found(String pattern, String output) {
        Matcher command = Pattern.compile(pattern).matcher(output);
        assertThat(command.find()).as("%s in%n%s", pattern, output).isTrue();
        return command.group(1);
    }

    private static String paste(String command) {
        return invoke(command).exits(0).out();
    }

    private static Invocation invoke(String command) {
        Programs.Ending words =
                Programs.run(List.of("/bin/sh", "-c", "keyswap() { printf '%s\\0' \"$@\"; }; " + command), Map.of());
        assertThat(words.exitCode()).as(words.output()).isZero();
        return Invocation.offline(words.output().split("\0"));
    }
}
