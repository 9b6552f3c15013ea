package io.keyswap.strategy.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.keyswap.model.Finding;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Settings;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.testing.Journeys;
import io.keyswap.testing.TestDatabase;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Deploys that leave little trace in the catalog, or that a copy could stand in the way of. */
@Tag("slow")
class DeploysTest extends CopyTest {
    private static final String SCHEMA = """
            create function inner_form(text) returns text immutable language plpgsql as 'begin return lower($1); end';
            create function form(text) returns text immutable language plpgsql as 'begin return public.inner_form($1); end';
            create table orders (id %s primary key, a int, b int constraint positive check (b > 0), name text, during int4range,
              constraint no_clash exclude using gist (during with =));
            comment on constraint positive on orders is 'old'; create index by_form on orders (form(name));
            insert into orders select n, 1, 2, ' Name' || n, int4range(n, n + 1) from generate_series(1, 50) n;
            create table lines (order_id %1$s references orders, part int, name text) partition by list (part);
            create table lines_1 partition of lines for values in (1); create table lines_rest partition of lines default;
            create index on lines (name); insert into lines select n, 1 + n %% 2, 'same' from generate_series(1, 50) n;
            """;

    @ParameterizedTest
    @ValueSource(strings = {"""
                alter table orders rename a to was; alter table orders add a int; insert into orders (id, was, a) values (70, 7, 700);
                alter table orders drop a; alter table orders rename was to a;
                delete from lines where order_id > 2; create unique index on lines (part, name)""", """
                alter table orders rename a to c; alter table orders rename b to a; alter table orders rename c to b;
                insert into orders (id, a, b) values (70, 7, 700);
                alter table orders rename a to c; alter table orders rename b to a; alter table orders rename c to b;
                update lines set part = 1 where part = 2; create table lines_2 partition of lines for values in (2)""", """
                create or replace function inner_form(text) returns text immutable language plpgsql as 'begin return lower(trim($1)); end';
                reindex index by_form; reindex index lines_1_name_idx; comment on constraint positive on orders is null;
                alter table orders drop constraint no_clash, add constraint no_clash exclude using gist (during with &&)"""})
    void neitherSwapMissesADeploy(String deploy) {
        String lookUp = "select count(*) from orders where form(name) = 'name7'";
        database.set("enable_seqscan = off");
        for (Stage stage : List.of(Stage.VERIFY, Stage.CUTOVER)) {
            try (TestDatabase twin = TestDatabase.create()) {
                database.execute("drop table if exists lines, orders; drop function if exists form, inner_form;"
                        + SCHEMA.formatted("int"));
                twin.execute(SCHEMA.formatted(stage == Stage.CUTOVER ? "int" : "bigint"));
                keyswap.run(SPEC, stage);
                Stream.of(database, twin).forEach(one -> one.execute(deploy));

                if (swap(keyswap).status().state() == State.SWAPPED) {
                    keyswap.finish("orders", Finish.PLAIN);
                } else {
                    keyswap.abort("orders");
                }

                Journeys.assertSame("from " + stage, database.fingerprint(), twin.fingerprint());
                assertThat(database.value(lookUp)).isEqualTo(twin.value(lookUp));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"create unique index late on orders (id), early late orders_pkey", "drop index early, orders_pkey"})
    void aDeployJustBeforeTheSwapIsTakenIn(String deploy, String indexes) {
        database.execute(ORDERS + "create index early on orders (v)");
        keyswap.run(SPEC, Stage.VERIFY);
        database.execute("update orders set v = 1");
        AtomicBoolean first = new AtomicBoolean(true);

        keyswap.with(Settings.defaults().listener(new Listener() {
                    @Override
                    public void stepStarted(String step) {
                        if (step.startsWith("Wait for") && first.getAndSet(false)) {
                            database.execute(deploy);
                        }
                    }
                }))
                .cutover("orders");

        assertThat(
                        database.value(
                                "select string_agg(indexname, ' ' order by indexname) from pg_indexes where tablename = 'orders'"))
                .isEqualTo(indexes);
    }

    @Test
    void aChangeOfAColumnsSettingsCostsAComparisonAndNoCopy() {
        database.execute(ORDERS);
        keyswap.run(SPEC, Stage.CUTOVER);
        database.execute("alter table orders alter v drop default, alter v set statistics 7");
        assertThat(keyswap.status("orders").orElseThrow().summary()).contains("compared");

        watched().rollback("orders");

        assertThat(steps)
                .contains("Compare public.orders with its copy")
                .noneMatch(step -> step.startsWith("Copy the"));
    }

    @Test
    void aUniqueIndexMayFollowTheDeletionOfDuplicatesThatWereCopied() {
        database.execute(ORDERS);
        keyswap.run(SPEC, Stage.BACKFILL);
        database.execute("delete from orders where id > 1; create unique index on orders (v)");

        keyswap.run(SPEC, Stage.CUTOVER);

        assertThat(database.column("select id from orders")).containsExactly("1");
    }

    @Test
    void aReplacedFunctionChangesNoStoredValue() {
        String function =
                "create or replace function levy(int) returns int immutable language sql as 'select $1 / %d';";
        database.execute(function.formatted(10) + """
                create table orders (id serial primary key, note text, net int, levy int generated always as (levy(net)) stored);
                insert into orders (net) values (100), (100)""");
        keyswap.run(SPEC, Stage.VERIFY);
        database.execute(function.formatted(4) + "update orders set note = 'x' where id = 1");

        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.cutover("orders"))
                .hasMessageContaining("orders.levy");

        database.execute("update orders set net = net where id = 1");
        keyswap.cutover("orders");
        assertThat(database.column("select levy from orders order by id")).containsExactly("25", "10");
        keyswap.rollback("orders");
        assertThat(database.column("select levy from orders order by id")).containsExactly("25", "10");
    }

    @Test
    void aFunctionThatIsReplacedBeforeTheRowsAreCopiedStopsTheRun() {
        String function =
                "create or replace function levy(int) returns int immutable language sql as 'select $1 / %d';";
        database.execute(function.formatted(10) + """
                create table orders (id serial primary key, net int, levy int generated always as (levy(net)) stored);
                insert into orders (net) values (100)""");
        keyswap.run(SPEC, Stage.PREPARE);
        database.execute(function.formatted(4));

        assertThatThrownBy(() -> keyswap.run(SPEC, Stage.CUTOVER)).hasMessageContaining("orders.levy");

        database.execute(function.formatted(10));
        keyswap.run(SPEC, Stage.CUTOVER);
        assertThat(database.column("select levy from orders")).containsExactly("10");
    }

    @ParameterizedTest
    @EnumSource(names = {"VERIFY", "CUTOVER"})
    void oneCommandFreesWhatACopyUses(Stage stage) {
        database.execute(ORDERS + """
                create type tier as enum ('free', 'trial'); create domain email as text;
                create function norm(text) returns text immutable language sql as 'select lower($1)';
                create table plans (order_id int references orders, tier tier, email email, primary key (order_id, tier));
                create index by_email on plans (norm(email)); insert into plans select id, 'free', 'A' from orders""");
        assertThat(keyswap.plan(SPEC).findings())
                .filteredOn(finding -> finding.code().equals("copy-dependency"))
                .singleElement()
                .extracting(Finding::text)
                .asString()
                .contains("tier", "email", "norm", "keyswap drop-copies public.orders");
        keyswap.run(SPEC, stage);
        database.execute("update plans set email = 'a'");

        assertThat(keyswap.dropCopies("orders").message()).contains("copies of public.plans.");
        database.execute("""
                alter domain email add check (value = lower(value)); drop index by_email; drop function norm;
                create type next as enum ('free'); alter table plans alter tier type next using tier::text::next; drop type tier;
                delete from plans where order_id > 40""");
        swap(watched());

        assertThat(database.value("select count(*) from plans")).isEqualTo("40");
        assertThat(steps)
                .filteredOn(step -> step.startsWith("Copy the"))
                .containsExactly("Copy the rows of public.plans");
    }

    @Test
    void aTableWithNoKeyCanBeAlteredAndImitated() {
        database.execute(
                ORDERS
                        + "create table events (order_id int references orders, payload text); insert into events values (1, '{}')");
        keyswap.run(SPEC, Stage.CUTOVER);

        database.execute("""
                create table archive (like events including all);
                alter table events alter payload type json using payload::json; insert into events values (2, '[]')""");
        keyswap.rollback("orders");
        keyswap.abort("orders");

        assertThat(database.column("select payload from events order by order_id"))
                .containsExactly("{}", "[]");
        assertThat(database.column("select indexname from pg_indexes where schemaname = 'public'"))
                .containsExactly("orders_pkey");
    }
}
