package io.keyswap.strategy.copy;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.Keyswap;
import io.keyswap.db.Session;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Reference;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** The log knows each row exactly, and neither fails nor stalls the application. */
class WriteLogTest extends CopyTest {
    @Test
    void aKeyOfAnyTypeIsFoundWhateverItsWriterHasSet() {
        Map<String, String> keys = Map.of(
                "daterange", "daterange(make_date(2026, 2, 1), make_date(2026, 3, 1))",
                "float8", "0.1::float8 + 0.2",
                "interval", "make_interval(days => -1, hours => 2)",
                "int[]", "'[0:1]={1,2}'",
                "jsonb", "'null'",
                "money", "1234.5",
                "kind", "'work'",
                "some_kind", "'work'",
                "pair", "row('work', 1e-40)::pair");
        database.execute(ORDERS + """
                create type kind as enum ('home', 'work'); create domain some_kind as kind; create type pair as (k kind, f float8)""");
        List<String> types = List.copyOf(new TreeSet<>(keys.keySet()));
        types.forEach(type -> database.execute(
                "create table keyed_%d (order_id int references orders, part %s, v int, primary key (order_id, part))"
                        .formatted(types.indexOf(type), type)));
        keyswap.run(SPEC, Stage.VERIFY);

        types.forEach(type -> database.execute("do $$ begin perform set_config('datestyle', 'SQL, DMY', true);"
                + " set local extra_float_digits = -10; set local intervalstyle = sql_standard;"
                + " insert into keyed_%d select id, %s, 1 from orders; reset datestyle; end $$"
                        .formatted(types.indexOf(type), keys.get(type))));
        watched().cutover("orders");
        types.forEach(type -> database.execute("update keyed_%d set v = 2".formatted(types.indexOf(type))));
        database.execute("alter type kind rename value 'work' to 'office'");
        watched().rollback("orders");

        assertThat(types)
                .allSatisfy(type -> assertThat(database.value("select sum(v) from keyed_" + types.indexOf(type)))
                        .isEqualTo("200"));
        assertThat(steps).noneMatch(step -> step.startsWith("Copy the rows"));
    }

    @Test
    void anEntryThatCannotBeAccountedForHasTheTableCopiedAgain() {
        database.execute(ORDERS);
        keyswap.run(SPEC, Stage.VERIFY);
        database.execute("insert into orders select from generate_series(1, 100)");
        assertRetryable(() -> database.execute("delete from " + log()));
        database.execute("set keyswap.writer = on; update " + log() + " set key_1 = -key_1 where key_1 = 200");

        watched().cutover("orders");

        assertThat(database.value("select count(*) from orders")).isEqualTo("200");
        assertThat(steps).contains("Copy the rows of public.orders");
    }

    @Test
    void aWriteWaitsForALockedLogAsForAnyTable() {
        database.execute(ORDERS);
        keyswap.run(SPEC, Stage.VERIFY);
        try (Session maintenance = session()) {
            maintenance.execute("begin; reindex table " + log());
            CompletableFuture<String> write = inBackground(
                    () -> database.value("with w as (update orders set v = 1 returning 1) select count(*) from w"));
            until(
                    "exists (select from pg_locks where not granted and waitstart < clock_timestamp() - interval '300 ms')");
            maintenance.execute("commit");

            assertThat(write.join()).isEqualTo("100");
        }
    }

    @Test
    void aWriteLeavesItsTransactionsSettingsAsTheyWere() {
        database.execute(ORDERS);
        keyswap.run(SPEC, Stage.VERIFY);
        String copy = copy();
        try (Session application = session()) {
            application.execute("set lock_timeout = '7s'; begin; update orders set v = 1");

            assertThat(application.value("show lock_timeout")).contains("7s");
            assertRetryable(() -> application.execute("delete from " + copy));
        }
    }

    @Test
    void aBulkWriteTakesFewTransactionIdsAlsoAfterARunThatGaveUp() {
        database.execute(ORDERS + "insert into orders select from generate_series(1, 2000)");
        try (Session report = session()) {
            report.execute("begin isolation level repeatable read; select 1");
            assertEnds(KeyswapException.Kind.BUSY, () -> keyswap.with(
                            Settings.defaults().lockWait(Duration.ofSeconds(1)))
                    .run(SPEC, Stage.VERIFY));
        }

        // Other tests share the server's counter, so this counts the ids that wrote the copy.
        database.execute("update orders set v = 1");
        database.execute("begin; set constraints all immediate; update orders set v = 2 where id > 1000; commit");

        assertThat(Integer.valueOf(database.value("select count(distinct xmin::text) from " + copy() + " where v > 0")))
                .isBetween(33, 80);
        keyswap.run(SPEC, Stage.CUTOVER);
        assertThat(database.value("select sum(v) from orders")).isEqualTo("3200");
    }

    @Test
    void entriesThatAreSlowToApplyDoNotHoldTheLockForLong() {
        database.execute(ORDERS + """
                create function slow(n int) returns int immutable language plpgsql as $$
                begin if current_setting('keyswap.writer', true) = 'on' and n > 0 then perform pg_sleep(0.03); end if; return n; end $$;
                create index on orders (slow(v))""");
        keyswap.run(SPEC, Stage.INDEX);
        AtomicBoolean first = new AtomicBoolean(true);
        Keyswap surprised = keyswap.with(Settings.defaults().listener(new Listener() {
            @Override
            public void stepStarted(String step) {
                steps.add(step);
                if (step.startsWith("Apply the last") && first.getAndSet(false)) {
                    database.execute("update orders set v = 1 where id <= 50");
                }
            }
        }));

        surprised.run(SPEC, Stage.CUTOVER);

        assertThat(steps.stream().filter(step -> step.startsWith("Apply the last")))
                .as("the first attempt gave the lock back")
                .hasSizeGreaterThan(1);
        assertThat(database.value("select sum(v) from orders")).isEqualTo("50");
    }

    @Test
    void eachValueKeepsItsOwnSpellingOnTheWayBack() {
        String key = "a0000000-0000-4000-8000-000000000001";
        database.execute("""
                create table tags (id text primary key, v int); insert into tags values ('%1$s');
                create table posts (n int primary key, tag text references tags);
                create table audit (n int primary key, tag text, v int);
                insert into audit select n, case when n %% 2 = 0 then upper('%1$s') else '%1$s' end from generate_series(1, 100) n""".formatted(key));
        keyswap.run(
                Spec.table("tags").to("uuid").strategy("copy").reference(new Reference("audit.tag", null)),
                Stage.CUTOVER);
        database.execute("""
                begin; update audit set v = 1; update tags set v = 1;
                insert into posts values (1, '%1$s'); insert into audit values (101, '%1$s'); commit""".formatted(key));

        keyswap.rollback("tags");

        assertThat(database.column("select id from tags union all select tag from posts"))
                .containsExactly(key, key);
        assertThat(database.column("select distinct n % 2 || tag from audit order by 1"))
                .containsExactly("0" + key.toUpperCase(Locale.ROOT), "1" + key);
    }

    private String log() {
        return database.value("select oid::regclass from pg_class where relkind = 'r' and relname ~ '_log_.*_new$'");
    }
}
