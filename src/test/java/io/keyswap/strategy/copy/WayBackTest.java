package io.keyswap.strategy.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Stage;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A rollback succeeds, whatever has happened since cutover. */
@Tag("slow")
class WayBackTest extends CopyTest {
    private static final String NUMBERED = """
            create table %1$s (%2$s, n serial, number text);
            create function number_%1$s() returns trigger language plpgsql as
              $$ begin update %1$s set number = 'no. ' || n where n = new.n; return null; end $$;
            create index on %1$s (n); create trigger assign after insert on %1$s for each row execute function number_%1$s();
            """;

    @Test
    void underWritesThatCannotGoStraightToTheCopy() {
        database.execute(NUMBERED.formatted("orders", "id serial primary key")
                + NUMBERED.formatted("events", "order_id int references orders") + """
                create table places (order_id int references orders, place int, primary key (place) deferrable);
                insert into orders default values; insert into places select 1, generate_series(1, 40)""");
        keyswap.run(SPEC, Stage.CUTOVER);

        List<Long> done = rollBackUnder(
                "insert into orders default values",
                "insert into events (order_id) values (1), (1)",
                "update places set place = place % 40 + 1");

        assertThat(database.value("select count(*) - 1 from orders where number = 'no. ' || n"))
                .isEqualTo(done.get(0).toString());
        assertThat(database.value("select count(*) / 2 from events where number = 'no. ' || n"))
                .isEqualTo(done.get(1).toString());
        assertThat(keyswap.verify("orders").inStep()).isTrue();
    }

    @Test
    void underRepeatableReadWritersOfOneRow() {
        database.execute(ORDERS);
        keyswap.run(SPEC, Stage.CUTOVER);
        database.execute("update orders set v = 0");
        String write = "begin isolation level repeatable read; update orders set v = v + 1 where id = 100; commit";

        List<Long> done = rollBackUnder(write, write);

        assertThat(database.value("select sum(v) from orders")).isEqualTo(String.valueOf(done.get(0) + done.get(1)));
    }

    @Test
    void underBulkWritesToATableOfAnotherOwner() {
        String heir = database.createLogin("heir", "");
        database.executeAsSuperuser("grant %1$s to app_owner; grant create on schema public to %1$s".formatted(heir));
        database.execute(ORDERS + "create table lines (n serial primary key, order_id int references orders)");
        keyswap.run(SPEC, Stage.VERIFY);
        database.execute("alter table orders owner to " + heir);
        keyswap.cutover("orders");

        List<Long> done = rollBackUnder("insert into lines (order_id) select generate_series(1, 40)");

        assertThat(database.value("select count(*) / 40 from lines"))
                .isEqualTo(done.get(0).toString());
    }

    @Test
    void afterAChangeOfOwnerAndANewPublicationOfAllTables() {
        String heir = database.createLogin("heir", "");
        database.executeAsSuperuser("grant %1$s to app_owner; grant create on schema public to %1$s".formatted(heir));
        database.execute(ORDERS
                + "create table events (order_id int references orders); alter table events replica identity full");
        keyswap.run(SPEC, Stage.CUTOVER);
        database.execute("insert into events select id from orders; alter table orders owner to " + heir);
        database.executeAsSuperuser("set client_min_messages = error; create publication connector for all tables");
        database.execute(
                "update orders set v = 1; delete from events where order_id > 10; alter table orders add note text");

        keyswap.rollback("orders");
        keyswap.abort("orders");

        assertThat(database.value("select sum(v) || ' ' || (select count(*) from events) from orders"))
                .isEqualTo("100 10");
        assertThat(database.column("select distinct relowner::regrole from pg_class where relname like 'orders%'"))
                .containsExactly(heir);
    }

    @ParameterizedTest
    @ValueSource(strings = {"copy", "columns"})
    void whileAnotherSessionHasTemporaryViews(String strategy) {
        database.execute(ORDERS + "create view open_orders as select id from orders");
        keyswap.run(SPEC.strategy(strategy), Stage.CUTOVER);
        try (Session analyst = session()) {
            analyst.execute(
                    "create temp view mine as select id from orders; create temp view above as table open_orders");

            watched().rollback("orders");

            database.execute("insert into orders default values");
            assertThat(analyst.value("select count(id) from mine")).contains("101");
            assertThat(notices)
                    .filteredOn(notice -> notice.contains("temporary view"))
                    .hasSize(2);
            assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.abort("orders"))
                    .hasMessageContaining("mine");
            analyst.execute("drop view mine");
        }
        keyswap.abort("orders");
        assertThat(database.value("select count(*) from open_orders")).isEqualTo("101");
    }

    @ParameterizedTest
    @ValueSource(strings = {"select 1", "alter table orders add note text"})
    void withACheckThatOldRowsNoLongerMeet(String deploy) {
        database.execute(checked());
        keyswap.run(SPEC, Stage.CUTOVER);
        database.execute(
                "insert into orders (v) select 1 from generate_series(1, 100); update clock set now = 5;" + deploy);

        watched().rollback("orders");

        assertThat(database.value("select count(*) from orders")).isEqualTo("100");
        assertThat(notices).anyMatch(notice -> notice.contains("fresh") && notice.contains("NOT VALID"));
        assertThatThrownBy(() -> database.execute("insert into orders (v) values (1)"))
                .hasMessageContaining("fresh");
        keyswap.cutover("orders");
        keyswap.finish("orders", Finish.PLAIN);
        assertThat(database.column(
                        "select conname from pg_constraint where conrelid = 'orders'::regclass and contype = 'c'"))
                .containsExactly("fresh");
    }

    @Test
    void theSameCheckStopsACutoverByItsName() {
        database.execute(checked());
        keyswap.run(SPEC, Stage.VERIFY);
        database.execute("insert into orders (v) select 1 from generate_series(1, 100); update clock set now = 5");

        assertThatThrownBy(() -> keyswap.cutover("orders")).hasMessageContaining("its constraint fresh");
    }

    private static String checked() {
        return """
                create table clock as select 0 as now; create function ticks() returns int stable language sql as 'table public.clock';
                create table orders (id serial primary key, v int constraint fresh check (v > ticks()))""";
    }

    /** Rolls back while a client repeats each statement, and gives how often each was acknowledged. */
    private List<Long> rollBackUnder(String... statements) {
        AtomicBoolean going = new AtomicBoolean(true);
        List<CompletableFuture<Long>> clients = Stream.of(statements)
                .map(statement -> inBackground(() -> repeat(statement, going)))
                .toList();
        try {
            until(
                    "(select count(*) from pg_stat_activity where datname = current_database() and application_name = 'client') = "
                            + statements.length);
            keyswap.rollback("orders");
        } finally {
            going.set(false);
        }
        return clients.stream().map(CompletableFuture::join).toList();
    }

    private long repeat(String statement, AtomicBoolean going) {
        long done = 0;
        try (Session client = session()) {
            client.execute("set application_name = client");
            while (going.get()) {
                try {
                    client.execute(statement + "; select pg_sleep(0.002)");
                    done++;
                } catch (SqlFailure failure) {
                    assertThat(failure.is("40001")).as(failure.getMessage()).isTrue();
                    client.execute("rollback");
                }
            }
        }
        return done;
    }
}
