package io.keyswap.faults;

import static io.keyswap.faults.Waiting.inBackground;
import static io.keyswap.faults.Waiting.resultOf;
import static io.keyswap.model.KeyswapException.Kind.BUSY;
import static io.keyswap.testing.KeyChange.TABLE;
import static io.keyswap.testing.MigrationTest.assertEnds;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.Keyswap;
import io.keyswap.db.Session;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.testing.KeyChange;
import io.keyswap.testing.TestDatabase;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class LocksTest {
    private static final int TABLES = 50;
    private static final Duration LONGEST_REST = Duration.ofMillis(50);
    private static final String TIMEOUTS = """
            do $$ declare setting text; begin
              for setting in select name from pg_settings where name in ('statement_timeout', 'lock_timeout',
                  'transaction_timeout', 'idle_in_transaction_session_timeout', 'idle_session_timeout') loop
                execute format('alter role app_owner in database %I set %s = 1000', current_database(), setting);
              end loop;
            end $$;
            """;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyCommandNamesItsBlockerAndChangesNothingAndGoesOnOnceItHasGone(boolean copied) {
        // A reader does not hold up the first steps of a copy.
        String statement = copied
                ? "lock parents, children in row exclusive mode"
                : "select count(*) from parents, children where false";
        try (Scene scene = new Scene(new Variant(KeyChange.SERIAL, false, copied));
                OpenTransaction reader = new OpenTransaction(scene.database)) {
            Keyswap impatient = scene.keyswap.with(Settings.defaults().lockWait(Duration.ofMillis(300)));
            for (Order order : Coverage.ALL ? Order.LIFE_CYCLE : List.of(Order.RUN, Order.CUTOVER, Order.FINALIZE)) {
                reader.begin(statement);
                Set<String> before = usersDefinitions(scene);
                assertEnds(BUSY, () -> order.give(impatient, scene.spec))
                        .hasMessageContainingAll(
                                "within 300 ms",
                                reader.name() + " user app_owner, in its transaction for ",
                                " s: " + statement);
                assertThat(usersDefinitions(scene)).isEqualTo(before);

                CompletableFuture<Outcome> command = inBackground(() -> order.give(scene.keyswap, scene.spec));
                Waiting.untilWaitingFor(scene.keyswap, command, "a lock held by " + reader.name());
                scene.writers.awaitCommits(5);
                reader.commit();
                resultOf(command);
                scene.assertDone(order);
            }
            scene.writers.stopAndCheck();
        }
    }

    @Test
    void aReaderDoesNotStopTheRetriesOfAStepThatLetsReadersIn() {
        try (TestDatabase database = TestDatabase.create();
                OpenTransaction reader = new OpenTransaction(database);
                OpenTransaction writer = new OpenTransaction(database)) {
            database.execute(KeyChange.SERIAL.schema(10));
            Keyswap elsewhere = Keyswap.using(database.dataSource());
            Keyswap keyswap = elsewhere.with(Settings.defaults()
                    .listener(Steps.once(
                            "before Install the triggers that fill the shadow columns of public.parents", () -> {
                                reader.begin("select from parents");
                                writer.begin("update parents set updates = 1");
                            })));
            CompletableFuture<Outcome> run = inBackground(() -> keyswap.run(KeyChange.SERIAL.spec(), Stage.PREPARE));
            Waiting.untilWaitingFor(elsewhere, run, "a lock held by " + writer.name());
            writer.commit();
            assertThat(resultOf(run).changed()).isTrue();
            reader.commit();
        }
    }

    @Test
    void aCopyIsPreparedBehindAWriterWhileAReaderStays() {
        try (Scene scene = new Scene(Variant.COPIED);
                OpenTransaction reader = new OpenTransaction(scene.database).begin("select from parents");
                OpenTransaction writer =
                        new OpenTransaction(scene.database).begin("lock parents in row exclusive mode")) {
            CompletableFuture<Outcome> run = inBackground(() -> scene.keyswap.run(scene.spec, Stage.PREPARE));
            Waiting.untilWaitingFor(scene.keyswap, run, "a lock held by " + writer.name());
            writer.commit();
            assertThat(resultOf(run).changed()).isTrue();
            reader.commit();
            scene.writers.stopAndCheck();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"columns", "copy"})
    void swapsFiftyTablesWhileClientsLockThemInBothOrders(String strategy) {
        try (TestDatabase database = TestDatabase.create()) {
            database.execute("create table t0 (id serial primary key, client int, writes int default 0);"
                    + "insert into t0 (client) select generate_series(0, 3)");
            for (int table = 1; table < TABLES; table++) {
                database.execute(
                        "create table t%d (t0 int references t0, client int, writes int default 0);".formatted(table)
                                + "insert into t%d select id, client from t0".formatted(table));
            }
            try (Keyswap keyswap = Keyswap.connect(database.url(), Map.of())) {
                keyswap.run(Spec.table("t0").to("bigint").strategy(strategy), Stage.VERIFY);
                AtomicBoolean stop = new AtomicBoolean();
                List<CompletableFuture<Integer>> clients = IntStream.range(0, 4)
                        .mapToObj(client -> inBackground(() -> writeAllTables(database, client, stop)))
                        .toList();
                try {
                    Waiting.untilFound(database, "select from t0 having min(writes) > 0");
                    keyswap.cutover("t0");
                    if (Coverage.ALL) {
                        keyswap.rollback("t0");
                        keyswap.cutover("t0");
                    }
                } finally {
                    stop.set(true);
                }
                List<String> commits = new ArrayList<>();
                clients.forEach(client -> commits.add(resultOf(client) + " bigint"));
                assertThat(database.column("select writes || ' ' || pg_typeof(t0) from t49 order by client"))
                        .isEqualTo(commits);
            }
        }
    }

    @Test
    void aRolesTimeoutsBreakNoStep() {
        try (TestDatabase database = TestDatabase.create();
                OpenTransaction report = new OpenTransaction(database.superuserDataSource())) {
            database.execute(KeyChange.SERIAL.schema(1000));
            database.executeAsSuperuser(TIMEOUTS + """
                    create function dawdle() returns event_trigger language plpgsql as $$
                    begin
                      perform pg_sleep(1.1) where current_query() ~ 'CREATE TABLE control';
                    end $$;
                    create event trigger dawdle on ddl_command_end execute function dawdle()""");
            Steps steps = new Steps(point -> {
                if (point.equals("before Backfill public.parents")) {
                    Waiting.pass(Duration.ofMillis(1100));
                } else if (point.equals("before Build an index like parents_pkey on the new columns")) {
                    report.begin("select 1");
                }
            });
            try (Keyswap keyswap = Keyswap.connect(database.url(), Map.of())) {
                CompletableFuture<Outcome> run = inBackground(() ->
                        keyswap.with(Settings.defaults().listener(steps)).run(KeyChange.SERIAL.spec(), Stage.CUTOVER));
                try (Session watcher = Session.open(database.superuserDataSource())) {
                    Waiting.until(() -> run.isDone()
                            || watcher.holds(
                                    "exists (select from pg_locks where waitstart < now() - interval '1.1 s')"));
                }
                report.commit();
                resultOf(run);
                assertThat(keyswap.status(TABLE).orElseThrow().state()).isEqualTo(State.SWAPPED);
            }
        }
    }

    @Test
    void aRolesTimeoutsBreakNoStepOfACopy() {
        try (TestDatabase database = TestDatabase.create()) {
            // The build of this index takes longer than the timeouts.
            database.execute(KeyChange.SERIAL.schema(1000) + """
                    create function dawdle(tag bigint) returns bigint immutable language plpgsql as $$
                    begin
                      perform pg_sleep(1.1) where tag = 1000;
                      return tag;
                    end $$;
                    create index on parents (dawdle(tag))""");
            database.executeAsSuperuser(TIMEOUTS);
            Steps steps = Steps.once("after ", () -> Waiting.pass(Duration.ofMillis(1100)));
            try (Keyswap keyswap = Keyswap.connect(database.url(), Map.of())) {
                keyswap.with(Settings.defaults().listener(steps))
                        .run(KeyChange.SERIAL.spec().strategy("copy"), Stage.CUTOVER);
                assertThat(keyswap.status(TABLE).orElseThrow().state()).isEqualTo(State.SWAPPED);
            }
        }
    }

    /** A command may make its helpers before it asks for a lock. */
    private static Set<String> usersDefinitions(Scene scene) {
        Set<String> facts = scene.database.definitions();
        facts.removeIf(fact -> fact.startsWith("function keyswap.") || fact.matches("schema id\\$.*"));
        return facts;
    }

    /** Gives the number of commits, and fails at the first error. */
    private static int writeAllTables(TestDatabase database, int client, AtomicBoolean stop) {
        int commits = 0;
        try (Session session = Session.open(database.dataSource())) {
            for (; !stop.get(); commits++) {
                session.execute("begin");
                for (int turn = 0; turn < TABLES; turn++) {
                    session.execute("update t%d set writes = writes + 1 where client = %d"
                            .formatted(client % 2 == 0 ? turn : TABLES - 1 - turn, client));
                }
                session.execute("commit");
                LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(LONGEST_REST.toNanos()));
            }
        }
        return commits;
    }
}
