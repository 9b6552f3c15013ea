package io.keyswap.layout;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static io.keyswap.testing.MigrationTest.assertEnds;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.Keyswap;
import io.keyswap.model.Finding;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.Throttle;
import io.keyswap.testing.CitusMigrationTest;
import io.keyswap.testing.Journeys;
import io.keyswap.testing.Tenants;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class CitusTest extends CitusMigrationTest {
    @Test
    void aDistributedKeyGoesThereAndBackAndThereAgainUnderWrites() {
        database.execute(Tenants.schema("serial", "int", 2000) + "analyze orders, items");
        Plan plan = keyswap.plan(WIDEN);
        assertThat(plan.closure()).hasSize(2).allSatisfy(column -> {
            assertThat(column.rows()).isEqualTo(2000);
            assertThat(column.tableBytes()).isGreaterThan(2000 * 24);
            assertThat(column.indexBytes()).isPositive();
        });
        assertThat(plan.findings()).extracting(Finding::code).doesNotContain("orphans");
        assertThat(plan.findings().stream().map(Finding::text))
                .anyMatch(text -> text.contains("citus.enable_unsafe_triggers"));

        try (Tenants tenants = Tenants.start(database)) {
            thereAndBackAndThere(WIDEN, () -> tenants.awaitCommits(6));
            database.execute("select setval('orders_id_seq', 2147483647)");
            tenants.awaitCommits(6);
            keyswap.finish(ORDERS, Finish.PLAIN);
            tenants.stopAndCheck();
        }

        assertThat(Long.valueOf(database.value("select max(order_id) from items")))
                .isGreaterThan(Integer.MAX_VALUE);
        assertThat(Long.valueOf(cluster.worker().value("insert into orders (tenant, tag) values (1, 0) returning id")))
                .as("a key from the worker's own range")
                .isGreaterThan(1L << 48);
        assertThat(cluster.helpers()).isEmpty();
    }

    @Test
    void rowsThatNoLongerMeetTheirRulesAreFoundOnTheShards() {
        String levy = "create or replace function levy(int) returns int immutable language sql as 'select $1 / %d'";
        database.execute(levy.formatted(10) + """
                ;
                set citus.shard_count = 2;
                create table orders (tenant int, id int, net int constraint small check (levy(net) < 20),
                    levy int generated always as (levy(net)) stored, primary key (tenant, id));
                select create_distributed_table('orders', 'tenant');
                insert into orders values (1, 1, 100)""");
        database.execute(levy.formatted(4));
        assertEnds(REFUSED, () -> keyswap.run(WIDEN, Stage.VERIFY))
                .hasMessageContainingAll("public.orders.levy", "valid constraint small");

        database.execute(levy.formatted(10));
        keyswap.run(WIDEN, Stage.PREPARE);
        database.execute(levy.formatted(8));
        assertEnds(KeyswapException.Kind.FAILED, () -> keyswap.run(WIDEN, Stage.VERIFY))
                .hasMessageContaining("1 of 1 values in public.orders.levy");

        database.execute(levy.formatted(10));
        keyswap.run(WIDEN, Stage.CUTOVER);
        assertThat(database.value("select levy from orders")).isEqualTo("10");
    }

    @Test
    void textBecomesUuidUnderWrites() {
        database.execute(Tenants.schema("text default gen_random_uuid()", "text", 500));
        Spec spec = WIDEN.to("uuid");
        database.execute("insert into orders values (1, 'no uuid', 0), (2, upper(md5('a')::uuid::text), -1)");
        database.execute("insert into items select tenant, tag, id from orders where tag < 0");
        assertEnds(REFUSED, () -> keyswap.run(spec, Stage.VERIFY)).hasMessageContainingAll("no uuid", "0CC175B9");
        database.execute("delete from orders where tag < 1");

        try (Tenants tenants = Tenants.start(database)) {
            thereAndBackAndThere(spec, () -> tenants.awaitCommits(6));
            keyswap.finish(ORDERS, Finish.PLAIN);
            tenants.stopAndCheck();
        }

        assertThat(database.value("select pg_typeof(order_id) from items limit 1"))
                .isEqualTo("uuid");
    }

    @Test
    void referenceAndLocalTablesComeBackAsTheyWereOnEveryNode() {
        database.execute("""
                set citus.shard_count = 2;
                set citus.enable_unsafe_triggers = on;
                create table plans (id serial primary key check (id > 0));
                create table offers (plan_id int primary key);
                create table accounts (tenant int primary key, plan_id int not null default 1, updates int default 0);
                select create_reference_table('plans');
                select create_distributed_table('accounts', 'tenant');
                alter table offers add foreign key (plan_id) references plans;
                alter table accounts add foreign key (plan_id) references plans;
                create view paying as select tenant, plan_id from accounts where plan_id > 1;
                create function count_update() returns trigger language plpgsql
                    as 'begin new.updates := old.updates + 1; return new; end';
                create trigger count_update before update on accounts for each row execute function count_update();
                insert into plans select generate_series(1, 50);
                insert into offers select id from plans;
                insert into accounts select id, id from plans""");
        Set<String> original = cluster.definitions();
        Spec spec = Spec.table("plans").to("bigint");

        keyswap.run(spec, Stage.CUTOVER);
        database.execute(
                "insert into plans values (51); insert into offers values (51); insert into accounts values (51, 51)");
        assertThat(cluster.worker().value("select pg_typeof(plan_id) from paying limit 1"))
                .isEqualTo("bigint");
        assertThat(database.value("select pg_typeof(plan_id) from offers limit 1"))
                .isEqualTo("bigint");
        keyswap.rollback("plans");
        keyswap.abort("plans");

        assertThat(database.column(
                        "select conname from pg_constraint where conrelid = 'accounts'::regclass and not convalidated"))
                .isEmpty();
        Journeys.assertSame("after abort", cluster.definitions(), original);
        assertThat(cluster.helpers()).isEmpty();
        assertThat(
                        database.value(
                                "select concat_ws(' ', count(*), sum(updates)) from accounts join offers using (plan_id) where tenant = plan_id"))
                .isEqualTo("51 0");
    }

    @Test
    void aRowThatGoesOutOfStepOnAWorkerIsSeenByBothSwaps() {
        database.execute(Tenants.schema("serial", "int", 100));
        keyswap.run(WIDEN, Stage.VERIFY);
        String shard = cluster.shardOnWorker("items");
        cluster.worker().execute("""
                set citus.enable_manual_changes_to_shards = on;
                begin;
                alter table %1$s disable trigger user;
                update %1$s set neworder_id = -1;
                do $$ declare name text; begin
                    for name in select tgname from pg_trigger where tgrelid = '%1$s'::regclass and not tgisinternal loop
                        execute format('alter table %1$s enable always trigger %%I', name);
                    end loop;
                end $$;
                commit""".formatted(shard));
        assertThat(keyswap.verify(ORDERS).inStep()).isFalse();

        keyswap.cutover(ORDERS);
        assertThat(database.value("select count(*) from items where order_id <> tag"))
                .isEqualTo("0");

        database.execute("insert into orders (tenant, id, tag) values (1, 3000000000, 0)");
        assertEnds(REFUSED, () -> keyswap.rollback(ORDERS)).hasMessageContaining("3000000000");
    }

    @Test
    void whatCannotWorkIsRefusedBeforeAnyChange() {
        database.execute(Tenants.schema("serial", "int", 10) + """
                set citus.shard_count = 1;
                create table events (tenant int, id int, day date) partition by range (day);
                alter table events add primary key (tenant, id, day);
                select create_distributed_table('events', 'tenant');
                create table "Codes" ("Id" serial primary key);
                select create_reference_table('"Codes"');
                create table filled as select 1 as id;
                alter table filled add primary key (id);
                select create_reference_table('filled')""");
        Set<String> original = cluster.definitions();
        Map.of(
                        WIDEN.column("tenant"),
                        "distribution column",
                        Spec.table("\"Codes\"").to("bigint"),
                        "needs double quotes",
                        Spec.table("filled").to("bigint"),
                        "truncate_local_data_after_distributing_table",
                        WIDEN.strategy("copy"),
                        "--strategy copy does not work",
                        WIDEN.to("uuid").generate("uuid7"),
                        "--generate does not work",
                        WIDEN.using("id + 1").reverse("id - 1"),
                        "--using does not work",
                        Spec.table("events").column("id").to("bigint"),
                        "is partitioned")
                .forEach((spec, reason) -> assertEnds(REFUSED, () -> keyswap.run(spec, Stage.VERIFY))
                        .hasMessageContaining(reason));
        Keyswap watchingLag = keyswap.with(SETTINGS.throttle(new Throttle(Duration.ofSeconds(1), null, null)));
        assertEnds(REFUSED, () -> watchingLag.run(WIDEN, Stage.VERIFY)).hasMessageContaining("--max-lag");
        assertEnds(REFUSED, () -> Keyswap.using(cluster.worker().dataSource()).run(WIDEN, Stage.VERIFY))
                .hasMessageContaining("Connect to the coordinator");

        Journeys.assertSame("after the refusals", cluster.definitions(), original);
        assertThat(keyswap.status()).isEmpty();
    }

    @Test
    void aTableThatCitusDoesNotManageIsMigratedOnTheCoordinator() {
        database.execute("""
                create table notes (id serial primary key, parent_id int references notes);
                create view roots as select id from notes where parent_id is null;
                insert into notes default values""");
        database.set("citus.enable_schema_based_sharding = on");
        database.set("citus.use_citus_managed_tables = on");

        keyswap.run(Spec.table("notes").to("bigint"), Stage.CUTOVER);
        keyswap.finish("notes", Finish.PLAIN);

        assertThat(database.value("select pg_typeof(id) from roots")).isEqualTo("bigint");
        assertThat(database.column("select logicalrelid from pg_dist_partition"))
                .isEmpty();
        assertThat(cluster.helpers()).isEmpty();
    }

    private void thereAndBackAndThere(Spec spec, Runnable between) {
        List<Runnable> commands = List.of(
                () -> keyswap.run(spec, Stage.CUTOVER), () -> keyswap.rollback(ORDERS), () -> keyswap.cutover(ORDERS));
        for (Runnable command : commands) {
            command.run();
            between.run();
            assertThat(keyswap.verify(ORDERS).inStep()).isTrue();
        }
    }
}
