package io.keyswap.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Gates, hooks, health checks and many targets, through {@code -f}. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "The hooks are written for sh.")
@Tag("slow")
class RunbookCommandsTest {
    private static final String KEY = "keys: {table: orders, to: bigint}\n";

    private final TestDatabase database = TestDatabase.create();

    @TempDir
    Path folder;

    @BeforeEach
    void load() {
        database.execute("""
                create table orders (id serial primary key);
                insert into orders default values;
                create table switch as select false as up""");
    }

    @AfterEach
    void drop() {
        database.close();
    }

    @Test
    void gatesHoldStagesBackAndHooksRunAroundThem() throws IOException {
        write(KEY + """
                until: cutover
                gates:
                  backfill: {sql: SELECT up FROM switch;, every: 50ms}
                  cutover: {approve: true, every: 50ms}
                hooks:
                  before-prepare: &log echo "$KEYSWAP_HOOK $KEYSWAP_TABLE $PGUSER" >> log
                  after-backfill: *log
                  before-cutover: *log
                  after-cutover: [*log, echo said]
                """);

        Invocation run = keyswap("run").says("waiting for its SQL condition");
        assertThat(state()).isEqualTo("PREPARED");
        database.execute("update switch set up = true");
        run.says("approval by keyswap approve -f");
        assertThat(keyswap("status").exits(0).out())
                .contains("READY", "Its cutover needs approval by keyswap approve -f");
        assertThat(Invocation.start(database, "approve", "orders").exits(0).out())
                .contains("Approved the cutover");

        assertThat(run.exits(0).err()).contains("  said");
        assertThat(keyswap("run", "--json")
                        .exits(0)
                        .json()
                        .at("/results/0/result/changed")
                        .asBoolean())
                .isFalse();
        assertThat(state()).isEqualTo("SWAPPED");
        assertThat(log())
                .containsExactly(
                        "before-prepare orders app_owner",
                        "after-backfill orders app_owner",
                        "before-cutover orders app_owner",
                        "after-cutover orders app_owner");
    }

    @Test
    void aClosedWindowEndsAsBusyAtTheTimeout() throws IOException {
        LocalTime now = LocalTime.now(ZoneOffset.UTC).truncatedTo(ChronoUnit.MINUTES);
        String gate = KEY + "until: prepare\ngates: {prepare: {timeout: 0, window: {from: '%s', to: '%s', zone: UTC}}}";

        write(gate.formatted(now.plusHours(2), now.plusHours(3)));
        assertThat(keyswap("run").exits(4).err()).contains("the window that opens");
        assertThat(keyswap("status").exits(0).out()).contains("not started");

        write(gate.formatted(now.minusHours(1), now.plusHours(1)));
        keyswap("run").exits(0);
        assertThat(state()).isEqualTo("PREPARED");
    }

    @Test
    void aFailedHookStopsTheRunAndIsRunAgain() throws IOException {
        Set<String> original = database.fingerprint();
        write(KEY + """
                until: backfill
                hooks:
                  after-prepare: |
                    test -e go
                    echo after >> log
                  before-backfill: test -e quick || sleep 600
                  on-failure: echo "$KEYSWAP_EXIT_CODE $KEYSWAP_ERROR" >> log
                  after-abort: echo aborted >> log
                  timeout: 2s
                """);

        keyswap("run").exits(1);
        Files.createFile(folder.resolve("go"));
        keyswap("run").exits(1);
        assertThat(state()).isEqualTo("PREPARED");
        assertThat(keyswap("cutover").exits(3).err()).contains("not ready for cutover");
        keyswap("abort").exits(0);

        assertThat(log())
                .satisfiesExactly(
                        line -> assertThat(line).startsWith("1 The after-prepare hook exited with 1."),
                        line -> assertThat(line).isEqualTo("after"),
                        line -> assertThat(line).startsWith("1 The before-backfill hook did not end within 2s."),
                        line -> assertThat(line).startsWith("3 orders is not ready"),
                        line -> assertThat(line).isEqualTo("aborted"));
        assertThat(database.fingerprint()).isEqualTo(original);
    }

    @Test
    void aWatcherThatWasRestartedRollsBackAndDoesNotCutOverAgainUnasked() throws IOException {
        String runbook = KEY + """
                until: cutover
                hooks: {before-rollback: exit 1, after-rollback: echo back >> log}
                health:
                  for: %s
                  every: 50ms
                  failures: 2
                  checks:
                    - command: touch watched
                    - {name: the switch, sql: NOT (SELECT up FROM switch)}
                """;
        write(runbook.formatted("1h"));

        Invocation first = keyswap("run");
        await().atMost(Duration.ofMinutes(2)).until(() -> Files.exists(folder.resolve("watched")));
        assertThat(first.interrupt().exits(1).err()).contains("Stopped");
        assertThat(keyswap("status").exits(0).out()).contains("SWAPPED", "The health checks have not ended.");
        assertThat(keyswap("finalize", "--yes").exits(3).err()).contains("have not passed");

        database.execute("insert into orders default values; update switch set up = true");
        write(runbook.formatted("0"));
        assertThat(keyswap("run").exits(1).err())
                .contains("1 of 2 in a row", "\"the switch\" was not true", "was rolled back");
        assertThat(database.value("select count(*) || ' ' || min(pg_typeof(id)::text) from orders"))
                .isEqualTo("2 integer");
        assertThat(log()).containsExactly("back");

        database.execute("update switch set up = false");
        assertThat(keyswap("run").exits(3).err()).contains("does not cut it over again");
        keyswap("approve").exits(0);
        assertThat(keyswap("cutover").exits(0).out()).contains("The health checks passed.");
        database.execute("update switch set up = true");
        keyswap("finalize", "--yes").exits(0);
        assertThat(state()).isEqualTo("DONE");
    }

    @Test
    void aMistypedCheckIsFoundBeforeCutoverAndARefusedRollbackIsReported() throws IOException {
        String runbook = KEY + "until: cutover\nhealth: {for: 0, checks: {sql: '%s'}}";
        write(runbook.formatted("SELECT count(*) FROM orders"));
        assertThat(keyswap("run").exits(2).err()).contains("not a SQL condition");
        assertThat(keyswap("status").exits(0).out()).contains("not started");

        Invocation.start(database, "run", "orders", "--to", "bigint", "--cutover")
                .exits(0);
        database.execute("insert into orders (id) values (3000000000)");
        write(runbook.formatted("false"));
        assertThat(keyswap("run").exits(1).err()).contains("the new key is still live");

        // The verdict stands, even if the check would pass by now.
        database.execute("delete from orders where id = 3000000000");
        write(runbook.formatted("true"));
        assertThat(keyswap("run").exits(1).err()).contains("was rolled back");
        assertThat(state()).isEqualTo("READY");
    }

    @Test
    void aFailedCheckDoesNotWaitForTheForeignKeysToBeValidated() throws IOException {
        slowValidation("int8");
        write(KEY + """
                until: cutover
                health:
                  for: 1h
                  every: 50ms
                  checks:
                    sql: NOT EXISTS (SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database())
                """);

        assertThat(keyswap("run").exits(1).err()).contains("was rolled back");

        assertThat(state()).isEqualTo("READY");
        assertThat(database.value("select convalidated from pg_constraint where conname = 'link'"))
                .isEqualTo("t");
    }

    @Test
    void aRollbackIsReportedAtItsCommit() throws IOException {
        slowValidation("int4");
        write(KEY + """
                until: cutover
                health: {for: 0, checks: {sql: 'false'}}
                hooks: {after-rollback: echo back >> log, on-failure: echo paged >> log}
                """);

        Invocation run = keyswap("run").says("orders was rolled back");
        await().atMost(Duration.ofMinutes(2)).until(() -> Files.exists(folder.resolve("log")) && log().size() == 2);
        assertThat(run.interrupt().exits(1).err()).contains("the original key is live, and every write is kept");
        assertThat(log()).containsExactly("back", "paged");
        assertThat(state()).isEqualTo("READY");
    }

    @Test
    void noRollbackWaitsForTheForeignKeysOfAnother() throws IOException {
        slowValidation("int4");
        database.execute("create table users (id serial primary key)");
        write(
                "keys: [{table: users, to: bigint}, {table: orders, to: bigint}]\nuntil: cutover\nhooks: {after-rollback: echo $KEYSWAP_TABLE >> log}");
        keyswap("run").exits(0);

        Invocation rollback = keyswap("rollback").says("What follows validates foreign keys");
        assertThat(log()).containsExactly("orders", "users");
        rollback.interrupt().exits(1).says("is rolled back, but");

        database.executeAsSuperuser("drop event trigger slow");
        keyswap("rollback").exits(0);
        assertThat(database.value("select convalidated from pg_constraint where conname = 'link'"))
                .isEqualTo("t");
    }

    @Test
    void aGateShowsInStatusAndHoldsBareCommandsBackWhileItsProcessLives() throws IOException {
        write(
                KEY
                        + "until: cutover\ngates: {cutover: {approve: true, every: 50ms}}\nhooks: {before-cutover: echo hook >> log}");
        Invocation run = keyswap("run").says("approval by");

        assertThat(bare("status orders").exits(0).out())
                .contains("runbook.yaml is at its cutover gate", "Next: keyswap approve public.orders");
        assertThat(bare("status --json")
                        .exits(0)
                        .json()
                        .at("/migrations/0/gate/stage")
                        .asText())
                .isEqualTo("cutover");
        assertThat(bare("status --format prometheus").exits(0).out()).contains("reason=\"gate\"} 1");
        bare("cutover orders").exits(3).says("--skip-gate");
        bare("run orders --cutover").exits(3);
        bare("run orders").exits(0);

        // The lock is taken again after it was lost, as in a restart of the server.
        database.execute("select pg_terminate_backend(pid, 60000) from pg_locks where locktype = 'advisory'"
                + " and database = (select oid from pg_database where datname = current_database())");
        await().atMost(Duration.ofMinutes(2))
                .until(() -> bare("status").exits(0).out().contains("At the cutover gate"));

        run.interrupt().exits(1);
        await().atMost(Duration.ofMinutes(2))
                .until(() ->
                        bare("status orders --json").exits(0).json().get("gate").isNull());
        bare("cutover orders").exits(0);
        assertThat(folder.resolve("log")).doesNotExist();
    }

    @Test
    void aGateCanBeSkippedAndNeverHoldsARollback() throws IOException {
        write(KEY + "until: finalize\ngates: {cutover: &shut {sql: 'false', every: 50ms}, finalize: *shut}");
        Invocation run = keyswap("run").says("its SQL condition");

        assertThat(bare("status orders").exits(0).out())
                .contains("waits for its SQL condition")
                .doesNotContain("Next:");
        bare("cutover orders --skip-gate").exits(0);
        await().atMost(Duration.ofMinutes(2))
                .until(() -> bare("status").exits(0).out().contains("At the finalize gate"));
        bare("finalize orders --yes").exits(3);
        bare("rollback orders").exits(0);
        run.exits(3);
        assertThat(bare("history orders").exits(0).out()).contains("gate-skipped");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"health: {for: 0, checks: {command: ./absent.sh}}", "hooks: {after-rollback: absent-program now}"
            })
    void aCommandThatCannotBeRunIsFoundBeforeAnyChange(String part) throws IOException {
        Set<String> original = database.fingerprint();
        write(KEY + "until: cutover\n" + part);

        keyswap("plan").exits(2).says("cannot be run");
        keyswap("run").exits(2).says("absent");
        assertThat(database.fingerprint()).isEqualTo(original);
    }

    @Test
    void theCanaryGoesFirstAndAnotherFailureHarmsNoOne() throws IOException {
        try (TestDatabase canary = database.copy();
                TestDatabase last = database.copy()) {
            String runbook = KEY + "until: prepare\nconcurrency: 2\nhooks: {before-prepare: echo $PGDATABASE >> log}\n"
                    + "databases: [%s, missing, %s, %s]\ncanary: ".formatted(name(database), name(canary), name(last));

            write(runbook + "missing");
            assertThat(keyswap("run").exits(1).out()).contains("the canary missing did not finish");
            assertThat(folder.resolve("log")).doesNotExist();

            write(runbook + name(canary));
            JsonNode results = keyswap("run", "--json").exits(1).json().get("results");
            assertThat(results.findValuesAsText("state")).containsExactly("PREPARED", "PREPARED", "PREPARED");
            assertThat(results.at("/2/error/message").asText()).contains("missing");
            assertThat(log()).hasSize(3).startsWith(name(canary));

            keyswap("abort", "--only", name(last)).exits(0);
            assertThat(keyswap("status").exits(1).out()).containsPattern(name(last) + " +orders +ABORTED");
        }
    }

    @Test
    void tenantsThatWaitAtAGateDoNotHoldUpTheOthers() throws IOException {
        for (String schema : List.of("a", "\"B $(b)\"", "c")) {
            database.execute("create schema %s; create table %<s.orders (id serial primary key)".formatted(schema));
        }
        write(KEY + """
                until: backfill
                schemas: [a, B $(b), c]
                gates: {backfill: {approve: true, every: 100ms, sql: NOT EXISTS (SELECT FROM orders)}}
                hooks: {after-prepare: mkdir busy; echo "$KEYSWAP_SCHEMA" >> log; rmdir busy}
                """);

        Invocation run = keyswap("run").says("--only a");
        keyswap("approve").exits(0);
        run.says("--only 'B $(b)'").says("--only c");
        keyswap("approve").exits(0);

        assertThat(run.exits(0).out().lines().skip(1)).hasSize(3).allMatch(line -> line.contains("BACKFILLED"));
        assertThat(log()).containsExactly("a", "B $(b)", "c");
        assertThat(Invocation.start(database, "status", "public.orders")
                        .exits(0)
                        .out())
                .contains("no migration");
    }

    /** Has the validation of a foreign key of this type hang. */
    private void slowValidation(String type) {
        database.execute(
                "create table items (order_id int constraint link references orders); insert into items values (1)");
        database.executeAsSuperuser("""
                create function slow() returns event_trigger language plpgsql as $$ begin
                  if current_query() ~ 'VALIDATE CONSTRAINT "?link'
                      and exists (select from pg_attribute where attname = 'order_id' and atttypid = '%s'::regtype) then
                    perform pg_sleep(600);
                  end if;
                end $$;
                create event trigger slow on ddl_command_start execute function slow()""".formatted(type));
    }

    private Invocation bare(String line) {
        return Invocation.start(database, line.split(" "));
    }

    private Invocation keyswap(String... words) {
        return Invocation.start(
                database,
                Stream.concat(
                                Stream.of(words),
                                Stream.of("-f", folder.resolve("runbook.yaml").toString()))
                        .toArray(String[]::new));
    }

    private String state() {
        return keyswap("status", "--json")
                .exits(0)
                .json()
                .at("/results/0/result/status/state")
                .asText();
    }

    private void write(String runbook) throws IOException {
        Files.writeString(folder.resolve("runbook.yaml"), runbook);
    }

    private List<String> log() throws IOException {
        return Files.readAllLines(folder.resolve("log"));
    }

    private static String name(TestDatabase database) {
        return database.value("select current_database()");
    }
}
