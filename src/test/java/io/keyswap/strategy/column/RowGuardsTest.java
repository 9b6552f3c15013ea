package io.keyswap.strategy.column;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.Status;
import io.keyswap.testing.Journeys;
import io.keyswap.testing.MigrationTest;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** keyswap's helpers fail no write, and no write slips past them. */
class RowGuardsTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("orders").to("bigint");
    private static final String SCHEMA = """
            create table orders (id serial primary key, parent int references orders, name text, constraint small check (id < 900));
            create unique index on orders (name) where parent is null;
            create statistics together on id, name from orders;
            create table lines (order_id int not null references orders, year int) partition by list (year);
            create table lines_1 partition of lines for values in (1);
            insert into orders (name) select generate_series(1, 3);
            insert into lines values (1, 1);
            """;

    @ParameterizedTest
    @CsvSource({"VERIFY,", "CUTOVER,", "VERIFY, uuid7", "CUTOVER, uuid7"})
    void theApplicationsOwnChangesGoOn(Stage stage, @Nullable String format) {
        database.execute(SCHEMA + (format == null ? "" : "alter table orders drop constraint small"));
        keyswap.run(format == null ? WIDEN : Spec.table("orders").generate(format), stage);

        database.execute("""
                create temp table staged (like orders including all);
                insert into staged (name) values ('staged');
                create table lines_2 (like lines_1 including all);
                insert into lines_2 (order_id, year) select id, 2 from orders where name = '2';
                alter table lines attach partition lines_2 for values in (2);
                alter table lines detach partition lines_1;
                insert into lines_1 (order_id, year) select id, 1 from orders where name = '1';
                alter table lines attach partition lines_1 for values in (1);
                alter table lines alter order_id drop not null;
                insert into lines (year) values (1);
                alter table orders disable trigger user;
                update orders set parent = (select id from orders where name = '1') where name = '3';
                alter table orders enable trigger user""");
        if (format == null) {
            database.execute(
                    "alter table orders drop constraint small; insert into orders (id, name) values (1000, 'large')");
        }

        Outcome swapped = stage == Stage.VERIFY ? keyswap.cutover("orders") : keyswap.rollback("orders");

        assertThat(swapped.changed()).isTrue();
        assertThat(database.column("select concat(year, name) from lines left join orders on id = order_id order by 1"))
                .containsExactly("1", "11", "11", "22");
        assertThat(database.column("select p.name from orders o join orders p on p.id = o.parent"))
                .containsExactly("1");
    }

    @Test
    void aValueThatDoesNotConvertIsAcceptedWhenReadyAndStopsTheCutover() {
        database.execute("create table orders (id text primary key)");
        keyswap.run(Spec.table("orders").to("uuid"), Stage.VERIFY);

        database.execute("insert into orders values ('no uuid')");

        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.cutover("orders"))
                .hasMessageContaining("no uuid");
    }

    @ParameterizedTest
    @CsvSource({"false,", "true,", "false, base62:12", "true, uuid7"})
    void aRollbackReadsNoTableBeforeItSwaps(boolean views, @Nullable String format) {
        database.execute(
                SCHEMA + "alter table orders drop constraint small" + (format == null ? ", add check (id > 0)" : ""));
        Spec spec = format == null ? WIDEN : Spec.table("orders").generate(format);
        keyswap.run(views ? spec.oldSchema("v1").newSchema("v2") : spec, Stage.CUTOVER);
        List<String> steps = new ArrayList<>();

        keyswap.with(Settings.defaults().listener(new Listener() {
                    @Override
                    public void stepStarted(String step) {
                        steps.add(step);
                    }
                }))
                .rollback("orders");

        assertThat(steps.stream().takeWhile(step -> !step.startsWith("Swap back")))
                .noneMatch(step ->
                        step.matches("(Look|Verify|Validate|Build|Compare|Analyze|Wait|Repair|Add|Install) .*"));
    }

    @Test
    void aSwapSetsNotNullWithoutReadingATable() {
        database.execute(
                "create table orders (id serial primary key); insert into orders select generate_series(1, 100)");
        keyswap.run(WIDEN, Stage.VERIFY);
        database.executeAsSuperuser("""
                create table scans (seen bigint);
                grant insert on scans to public;
                create function count_scans() returns event_trigger language plpgsql as $$
                begin
                  if current_setting('keyswap.proving', true) = 'not null' then
                    insert into scans select pg_stat_get_xact_numscans('orders'::regclass);
                  end if;
                end $$;
                create event trigger before_ddl on ddl_command_start execute function count_scans();
                create event trigger after_ddl on ddl_command_end execute function count_scans();
                grant select, delete on scans to public""");

        keyswap.cutover("orders");
        assertThat(database.column("select distinct seen from scans")).hasSize(1);
        database.execute("delete from scans");
        keyswap.rollback("orders");
        assertThat(database.column("select distinct seen from scans")).hasSize(1);
    }

    @Test
    void keysThatAreTooLargeDoNotCollideInTheOldIndexes() {
        database.execute(SCHEMA + "alter table orders drop constraint small");
        keyswap.run(WIDEN, Stage.CUTOVER);

        database.execute("""
                insert into orders (id, name) values (5000000000, 'large');
                insert into orders (parent, name) values (5000000000, '1')""");

        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.rollback("orders"))
                .hasMessageContainingAll("public.orders.id", "public.orders.parent");
        Status status = keyswap.status("orders").orElseThrow();
        assertThat(status.rollbackPossible()).isFalse();
        assertThat(status.summary()).contains("public.orders.id has the key 5000000000");
        database.execute("delete from orders where id > 1000 or parent > 1000");
        assertThat(keyswap.status("orders").orElseThrow().rollbackPossible()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"smallserial", "smallint generated always as identity"})
    void insertsGoOnWhenTheOldKeysRunOut(String key) {
        database.execute("create table orders (id " + key
                + " primary key); create table lines (order_id smallint references orders);"
                + "select setval('orders_id_seq', 32765)");
        Set<String> before = database.definitions();
        keyswap.run(Spec.table("orders").generate("uuid7"), Stage.CUTOVER);

        database.execute(
                "insert into orders select from generate_series(1, 5); insert into lines (order_id) select id from orders");

        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.rollback("orders"))
                .hasMessageContaining("3 of 5 values");
        database.execute("delete from lines where oldorder_id is null; delete from orders where oldid is null");
        keyswap.rollback("orders");
        keyswap.abort("orders");
        assertThat(database.column("select order_id from lines order by 1")).containsExactly("32766", "32767");
        Journeys.assertSame("after abort", database.definitions(), before);
    }
}
