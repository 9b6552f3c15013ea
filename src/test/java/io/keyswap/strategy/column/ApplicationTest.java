package io.keyswap.strategy.column;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.keyswap.db.Session;
import io.keyswap.model.Finding;
import io.keyswap.model.Listener;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.testing.Journeys;
import io.keyswap.testing.MigrationTest;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the application's own statements meet at each point of a migration. */
class ApplicationTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("orders").to("bigint");

    @Test
    void theBackfillFiresNoTriggerWhileTheApplicationFiresAll() {
        database.execute("""
                create table orders (id int primary key, revision int default 0);
                create table audit (what text);
                insert into orders select generate_series(1, 500);
                create function revise() returns trigger language plpgsql as 'begin new.revision := old.revision + 1; return new; end';
                create function log() returns trigger language plpgsql as 'begin insert into audit values (tg_level); return null; end';
                create trigger revise before update on orders for each row execute function revise();
                create trigger each_row after update on orders for each row execute function log();
                create trigger each_statement after update on orders execute function log();
                grant all on orders, audit to app_reader""");
        Listener writesWhileMuted = new Listener() {
            @Override
            public void stepStarted(String step) {
                if (step.startsWith("Backfill")) {
                    database.execute("update orders set id = id where id = 1");
                    // The backfill's setting is no way for another role to get past an audit.
                    database.executeAsSuperuser("""
                            set session authorization app_reader;
                            set keyswap.backfill = on;
                            update orders set id = id where id = 2""");
                }
            }
        };

        keyswap.with(Settings.defaults().listener(writesWhileMuted)).run(WIDEN, Stage.VERIFY);

        assertThat(database.column("select id from orders where revision > 0 order by 1"))
                .containsExactly("1", "2");
        assertThat(database.column("select what from audit order by 1"))
                .containsExactly("ROW", "ROW", "STATEMENT", "STATEMENT");
    }

    @Test
    void functionsKeepWorkingOnAConnectionThatWasOpenBeforeTheSwap() {
        database.executeAsSuperuser("""
                create table public.audit (id bigint);
                grant all on public.audit to app_owner;
                create function public.theirs() returns trigger language plpgsql
                  as 'begin insert into audit values (new.order_id); return null; end'""");
        database.execute("""
                create table orders (id serial primary key);
                create table lines (order_id int references orders);
                create view entry as select order_id from lines;
                create function log_row(given anyelement) returns void language plpgsql as 'begin insert into audit values (given.id); end';
                create function ours() returns trigger language plpgsql
                  as 'begin insert into audit values (new.id); perform log_row(new); return new; end';
                create function enter() returns trigger language plpgsql
                  as 'begin insert into lines (order_id) values (new.order_id); return new; end';
                create function newest() returns bigint language plpgsql
                  as 'declare found_row record; begin select * into found_row from orders order by id desc; return found_row.id; end';
                create function oldest() returns bigint language plpgsql
                  as 'declare found_row orders%rowtype; begin select * into found_row from orders order by id; return found_row.id; end';
                create trigger ours before insert on orders for each row execute function ours();
                create trigger theirs after insert on lines for each row execute function theirs();
                create trigger enter instead of insert on entry for each row execute function enter()""");
        String work = "insert into orders default values; insert into entry values (newest()), (oldest())";

        try (Session application = Session.open(database.dataSource())) {
            application.execute(work);
            keyswap.run(WIDEN, Stage.VERIFY);
            application.execute(work);
            keyswap.cutover("orders");
            application.execute(work);
            keyswap.rollback("orders");
            application.execute(work);
        }

        assertThat(database.value("select count(*) || ' ' || sum(id) from audit"))
                .isEqualTo("16 34");
    }

    @Test
    void aValueInsertedByPositionAfterCutoverIsKept() {
        database.execute("""
                create table orders (id serial primary key, note text);
                create table lines (order_id int not null references orders, note text)""");
        keyswap.run(WIDEN, Stage.CUTOVER);

        database.execute("""
                insert into orders values (700, 'given'), (default, 'defaulted');
                insert into lines values (700, 'given')""");

        assertThat(database.column("select id || ' ' || note from orders order by id"))
                .containsExactly("2 defaulted", "700 given");
        assertThat(database.column("select order_id from lines")).containsExactly("700");
        assertThat(database.value("insert into orders values (800, 'both', 900) returning id || ' ' || oldid"))
                .isEqualTo("900 900");
        assertThatThrownBy(() -> database.execute("insert into lines values (999, 'no such order')"))
                .hasMessageContaining("lines_order_id_fkey");
    }

    @Test
    void aWriteThatCannotConvertSucceedsAndStopsTheMigration() {
        database.execute("create table orders (id text primary key default 'ord_' || gen_random_uuid())");
        Spec spec = Spec.table("orders").to("uuid").stripPrefix("ord_");
        keyswap.run(spec, Stage.INDEX);

        database.execute("insert into orders values ('ord_not-a-uuid')");

        assertThatThrownBy(() -> keyswap.run(spec, Stage.CUTOVER)).hasMessageContaining("ord_not-a-uuid");
        database.execute("insert into orders values ('still accepted'); delete from orders");
        assertThat(keyswap.run(spec, Stage.CUTOVER).changed()).isTrue();
    }

    @Test
    void rollbackIsRefusedWhileAValueOrASequenceDoesNotFit() {
        database.execute("""
                create table orders (id serial primary key);
                create table lines (order_id smallint references orders)""");
        keyswap.run(WIDEN, Stage.CUTOVER);
        database.execute("""
                select setval('orders_id_seq', 5000000000);
                insert into orders (id) values (default), (40000);
                insert into lines (order_id) values (40000)""");
        Set<String> before = database.fingerprint();

        assertEnds(REFUSED, () -> keyswap.rollback("orders"))
                .hasMessageContainingAll(
                        "public.orders.id", "5000000001", "public.lines.order_id", "40000", "orders_id_seq");

        Journeys.assertSame("after the refusal", database.fingerprint(), before);
        database.execute("delete from lines; delete from orders where id > 40000; select setval('orders_id_seq', 9)");
        keyswap.rollback("orders");
        assertThat(keyswap.status("orders").orElseThrow().state()).isEqualTo(State.READY);
    }

    @Test
    void thePlannerHasStatisticsFromTheMomentOfTheSwap() {
        database.execute("""
                create table orders (id int primary key, region int) with (autovacuum_enabled = off);
                create table lines (order_id int references orders, year int) partition by list (year);
                create table lines_1 partition of lines default with (autovacuum_enabled = off);
                create index by_shard on orders ((id % 16));
                create statistics together on id, region from orders;
                insert into orders select n, n % 3 from generate_series(1, 300) n;
                insert into lines select id, 1 from orders""");

        keyswap.run(WIDEN, Stage.CUTOVER);

        assertThat(database.column("select tablename || '.' || attname from pg_stats where schemaname = 'public'"))
                .contains("orders.id", "lines.order_id", "lines_1.order_id", "by_shard.expr");
        assertThat(database.column("select statistics_name from pg_stats_ext where n_distinct is not null"))
                .containsExactly("together");
    }

    @Test
    void aRoutineThatIsDeployedMidwayCapturesNoShadow() {
        database.execute(
                "create table orders (id serial primary key); insert into orders select generate_series(1, 3)");
        keyswap.run(WIDEN, Stage.VERIFY);
        database.execute("""
                create function count_either(oldid bigint, newid bigint) returns bigint language sql
                  as 'select count(*) from orders where id in (oldid, newid)'""");

        keyswap.cutover("orders");
        assertThat(database.value("select count_either(1, 2)")).isEqualTo("2");
        keyswap.rollback("orders");
        assertThat(database.value("select count_either(1, 2)")).isEqualTo("2");
    }

    @Test
    void cascadesKeepTheirOrderAlsoBesideAForeignKeyThatStays() {
        database.execute("""
                create table orders (id serial primary key, code int unique);
                create table c (order_id int references orders on delete cascade, year int) partition by list (year);
                create table c_all partition of c default;
                create table b (code int references orders (code) on delete cascade);
                create table a (order_id int references orders on delete cascade);
                create table log (n serial, what text);
                create function note() returns trigger language plpgsql as 'begin insert into log (what) values (tg_table_name); return old; end';
                create trigger note before delete on a for each row execute function note();
                create trigger note before delete on b for each row execute function note();
                create trigger note before delete on c for each row execute function note();
                insert into orders values (1, 1); insert into a values (1); insert into b values (1); insert into c values (1)""");

        keyswap.run(WIDEN, Stage.CUTOVER);
        keyswap.rollback("orders");
        database.execute("delete from orders");

        assertThat(database.column("select what from log order by n")).containsExactly("c_all", "b", "a");
    }

    @ParameterizedTest
    @ValueSource(strings = {"nextval('ids')::integer", "nextval('ids'::text)", "nextval('public.ids'::text)::int"})
    void aDefaultThatHidesItsSequenceIsWidened(String hidden) {
        database.execute("create sequence ids as int; create table orders (id int primary key default " + hidden + ")");

        keyswap.run(WIDEN, Stage.CUTOVER);

        database.execute("select setval('ids', 2147483647)");
        assertThat(database.value("insert into orders default values returning id"))
                .isEqualTo("2147483648");
    }

    @Test
    void aDefaultThatCannotBeWidenedIsWarnedOf() {
        database.execute("""
                create sequence ids as int;
                create function next_id() returns int return nextval('ids');
                create table orders (id int primary key default next_id())""");

        assertThat(keyswap.plan(WIDEN).findings()).extracting(Finding::code).contains("narrow-default");
    }
}
