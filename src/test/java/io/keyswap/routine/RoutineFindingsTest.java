package io.keyswap.routine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.keyswap.model.Finding;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What plan says of the statements in routines and rules, held against what a migration does to them. */
class RoutineFindingsTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("orders").to("bigint");
    private static final Set<String> CODES =
            Set.of("whole-row", "natural-join", "narrow-argument", "serialized-row", "column-order", "select-star");

    private record Example(String name, String expected, String form, String text) {
        String create() {
            String function = "create function %s() %s as $body$ %s $body$;";
            String guarded = "begin if current_setting('test.example', true) = '%s' then %s; end if; return null; end";
            return switch (form) {
                case "row", "statement" ->
                    function.formatted(name, "returns trigger language plpgsql", guarded.formatted(name, text))
                            + "create trigger %1$s after insert on orders %2$s execute function %1$s('log')"
                                    .formatted(
                                            name,
                                            form.equals("row") ? "for each row" : "referencing new table as changed");
                case "block" ->
                    function.formatted(name, "returns text language plpgsql", "begin " + text + "; return null; end");
                default -> function.formatted(name, form, text);
            };
        }

        String call() {
            return switch (form) {
                case "row", "statement" -> "insert into orders (id, total, note) values (3, 30, 'three') returning 1";
                case "block" -> "select " + name + "()";
                default ->
                    "select jsonb_agg(to_jsonb(r) - 'newid' - 'oldid' order by to_jsonb(r) -> 'id') from " + name
                            + "() r";
            };
        }
    }

    @BeforeEach
    void createTables() {
        database.execute("""
                create table orders (id int primary key, total int, note text);
                create table lines (quantity int, order_id int references orders);
                create table shipments (order_id int references orders, carrier text);
                create table flagged (order_id int references orders);
                create table log (id int, total int, note text);
                create table stock (like orders);
                insert into orders values (1, 10, 'b'), (2, 20, 'a');
                insert into stock values (4, 40, 'four');
                insert into lines values (5, 1);
                insert into flagged values (1);
                insert into shipments values (1, 'post')""");
    }

    @Test
    void namesJustTheRoutinesThatAMigrationDisturbs() throws IOException {
        database.execute("""
                create table stamped (like orders, action text);
                create extension hstore;
                create schema elsewhere;
                create table elsewhere.orders (like orders);
                create view listing as select * from orders;
                create domain small as int;
                create function all_orders() returns setof orders language sql as 'select * from orders';
                create function total_of(orders) returns int language sql as 'select $1.total';
                create function narrow(int) returns int language sql as 'select 1';
                create function many(variadic int[]) returns int language sql as 'select 1';
                create function listed(ids int[]) returns int language sql as 'select 1';
                create function wide(bigint[]) returns int language sql as 'select 1';
                create function positive(small, other text default '') returns int language sql as 'select 1';
                create function overloaded(int) returns int language sql as 'select 1';
                create function overloaded(numeric) returns int language sql as 'select 1';
                create procedure noted(int) language sql as 'select 1';
                create function outcome(example text, call text) returns text language plpgsql as $$
                declare result text;
                begin
                  perform set_config('test.example', example, true);
                  execute call into result;
                  raise 'ok % % % %', result, array(select l from log l), array(select s from stamped s), array(select (id, total, note) from orders order by id);
                exception when others then return sqlerrm;
                end $$""");
        List<Example> examples = examples();
        database.execute(examples.stream().map(Example::create).collect(Collectors.joining(";\n")));
        Plan plan = keyswap.plan(WIDEN);
        List<String> before = outcomes(examples);
        List<List<String>> later = new ArrayList<>();
        for (Stage stage : List.of(Stage.PREPARE, Stage.CUTOVER)) {
            keyswap.run(WIDEN.allow("whole-row").allow("natural-join").allow("narrow-argument"), stage);
            later.add(outcomes(examples));
        }
        keyswap.finish("orders", Finish.PLAIN);
        later.add(outcomes(examples));

        SoftAssertions.assertSoftly(
                softly -> IntStream.range(0, examples.size()).forEach(index -> {
                    Example example = examples.get(index);
                    Set<String> seen = new HashSet<>(List.of(before.get(index)));
                    later.forEach(outcomes -> seen.add(outcomes.get(index)));
                    softly.assertThat(before.get(index)).as(example.text()).startsWith("ok");
                    softly.assertThat(said(plan, "function public." + example.name() + "()"))
                            .as(example.text())
                            .isEqualTo(example.expected());
                    softly.assertThat(seen.size() > 1)
                            .as("%s gave %s", example.text(), seen)
                            .isEqualTo(!List.of("-", "select-star").contains(example.expected()));
                }));
    }

    @Test
    void followsARowIntoTheRoutinesThatItIsPassedTo() {
        database.execute("""
                create function store(target text, given anyelement) returns void language plpgsql
                  as $$ begin execute format('insert into %I select $1.*', target) using given; end $$;
                create function relay(given record) returns void language plpgsql as $$ begin perform store('log', given); end $$;
                create function keep() returns trigger language plpgsql as 'begin perform relay(new); return null; end';
                create trigger keep after insert on orders for each row execute function keep();
                create function archive(orders) returns void language sql as 'insert into log select ($1).*';
                create function empty(name text) returns void language plpgsql as $$ begin execute 'insert into log table ' || name; end $$;
                create function nightly() returns void language sql as $$ select empty('orders') $$;
                create function unused(given anyelement) returns void language plpgsql as 'begin insert into log select given.*; end';
                create function resting() returns trigger language plpgsql as 'begin insert into log select new.*; return null; end';
                create trigger resting after insert on orders for each row execute function resting();
                alter table orders disable trigger resting""");

        assertThat(keyswap.plan(WIDEN).findings())
                .filteredOn(finding -> finding.code().equals("whole-row"))
                .extracting(Finding::object, Finding::severity)
                .containsExactlyInAnyOrder(
                        tuple("function public.store(text,anyelement)", Finding.Severity.HAZARD),
                        tuple("function public.archive(public.orders)", Finding.Severity.HAZARD),
                        tuple("function public.empty(text)", Finding.Severity.HAZARD),
                        tuple("function public.resting()", Finding.Severity.WARNING));
    }

    @Test
    void rulesHaveTheirStarsExpandedButCanPassOnWholeRows() {
        database.execute("""
                create function store(given anyelement) returns void language plpgsql as 'begin insert into log select given.*; end';
                create rule spread as on insert to orders do also insert into log select new.*;
                create rule whole as on delete to shipments do also (select store(old); insert into log (note) values (to_json(old)));
                create view documents as select id, to_jsonb(o) from orders o""");

        Plan plan = keyswap.plan(WIDEN);

        assertThat(said(plan, "rule spread on public.orders")).isEqualTo("-");
        assertThat(said(plan, "rule whole on public.shipments")).isEqualTo("serialized-row");
        assertThat(said(plan, "function public.store(anyelement)")).isEqualTo("whole-row!");
        assertThat(said(plan, "view public.documents")).isEqualTo("serialized-row");
        keyswap.run(WIDEN.allow("whole-row"), Stage.CUTOVER);
        database.execute("insert into orders (id, total, note) values (3, 30, 'three')");
        assertThat(database.value("select log::text from log")).isEqualTo("(3,30,three)");
    }

    @Test
    void namesEachObjectThatTestsAWholeRowForNull() {
        database.execute("""
                create function all_orders() returns setof orders language sql as 'select * from orders';
                create function nothing() returns trigger language plpgsql as 'begin return new; end';
                create function stamp() returns trigger language plpgsql
                  as 'begin if new is not null then new.note := ''whole''; end if; return new; end';
                create trigger stamp before insert on orders for each row execute function stamp();
                create trigger whole before update on orders for each row when (old is not null) execute function nothing();
                create trigger differs before update on orders for each row when (old is distinct from new) execute function nothing();
                create view complete as select total from orders o where o is not null;
                create view called as select total from all_orders() o where o is not null;
                create view present as select total from orders o where not (o is null) and row(o.*) is not null;
                create policy own on orders using (orders is not null);
                create policy other on log with check (exists (select from lines l where l is not null));
                create rule noted as on delete to shipments where old is not null do also insert into log values (1);
                create rule counted as on insert to stock do also select count(*) from orders o where o is not null;
                create function bound(o orders) returns boolean return o is not null;
                create function atomic() returns bigint begin atomic select count(*) from lines l where l is not null; end""");

        assertThat(keyswap.plan(WIDEN).blockers())
                .allSatisfy(finding -> assertThat(finding.code()).isEqualTo("whole-row"))
                .extracting(Finding::object)
                .containsExactlyInAnyOrder(
                        "function public.stamp()",
                        "trigger whole on public.orders",
                        "view public.complete",
                        "view public.called",
                        "policy own on public.orders",
                        "policy other on public.log",
                        "rule noted on public.shipments",
                        "rule counted on public.stock",
                        "function public.bound(public.orders)",
                        "function public.atomic()");
        assertThat(keyswap.plan(WIDEN.strategy("copy")).findings())
                .extracting(Finding::code)
                .doesNotContain("whole-row");
        keyswap.run(WIDEN.allow("whole-row"), Stage.PREPARE);
        assertThat(
                        database.value(
                                "select concat_ws(' ', (select count(*) from complete), (select count(*) from present), atomic())"))
                .isEqualTo("0 2 0");
    }

    @Test
    void aNarrowCallAnywhereBelowATriggerIsAHazardWithEitherStrategy() {
        database.execute("""
                create function reindex(int[]) returns void language sql as '';
                create function relay(given anyarray) returns void language plpgsql as 'begin perform reindex(given); end';
                create function refresh(int) returns void language sql as 'select reindex(array_agg(id)) from orders where total = $1';
                create function nightly() returns void language sql as 'select reindex(array(select id from orders))';
                create function added() returns trigger language plpgsql
                  as 'begin perform relay(array[new.id]), refresh(new.total); return null; end';
                create trigger added after insert on orders for each row execute function added()""");

        for (String strategy : List.of("columns", "copy")) {
            Plan plan = keyswap.plan(WIDEN.strategy(strategy));
            assertThat(said(plan, "function public.relay(anyarray)")).isEqualTo("narrow-argument!");
            assertThat(said(plan, "function public.refresh(integer)")).isEqualTo("narrow-argument!");
            assertThat(said(plan, "function public.nightly()")).isEqualTo("narrow-argument");
        }
    }

    @Test
    void leavesAloneWhatGainsTheSameColumnsOrBelongsToANamesake() {
        database.execute("""
                create table lines_2030 () inherits (lines);
                create function route() returns trigger language plpgsql
                  as $$ begin execute format('insert into %I values ($1.*)', 'lines_' || new.quantity) using new; return null; end $$;
                create trigger route before insert on lines for each row execute function route();
                create function move() returns void language sql as 'insert into lines_2030 select * from only lines';
                create function misfit() returns void language plpgsql as 'begin insert into lines select * from shipments; end';
                create schema tenant;
                create table tenant.orders (like orders);
                create function tenant.archive() returns void language plpgsql as 'begin insert into log table orders; end'""");

        Plan plan = keyswap.plan(WIDEN);

        assertThat(said(plan, "function public.route()")).isEqualTo("whole-row");
        assertThat(plan.blockers()).extracting(Finding::object).containsExactly("function public.misfit()");
    }

    @Test
    void readsWhatPgStatStatementsHasSeen() {
        database.executeAsSuperuser("create extension pg_stat_statements; select pg_stat_statements_reset()");
        database.execute("create view listing as select * from orders");
        keyswap.run(WIDEN, Stage.CUTOVER);
        keyswap.verify("orders");
        keyswap.rollback("orders");
        keyswap.abort("orders");
        assertThat(said(keyswap.plan(WIDEN), "pg_stat_statements"))
                .as("keyswap's own statements")
                .isEqualTo("-");
        database.execute("""
                insert into log select * from orders where id = 1;
                select count(*) from lines natural join shipments;
                select row_to_json(o), make_interval(days => id) from orders o;
                create temp table scratch (like orders);
                insert into scratch select * from orders""");

        Plan plan = keyswap.plan(WIDEN);

        assertThat(said(plan, "pg_stat_statements").split(" "))
                .containsExactlyInAnyOrder("whole-row!", "natural-join!", "serialized-row", "narrow-argument");
        assertThat(plan.blockers())
                .flatExtracting(Finding::evidence)
                .containsExactlyInAnyOrder(
                        "insert into log select * from orders where id = $1",
                        "select count(*) from lines natural join shipments");
    }

    @Test
    void aPublicIdDisturbsOnlyWhatCountsColumns() {
        database.execute("""
                create function archive() returns void language plpgsql as 'begin insert into log table orders; end';
                create function fetched() returns void language plpgsql
                  as 'declare a int; b int; r log; begin select * into a, b from orders; select * into r from orders; end'""");

        assertThat(keyswap.plan(Spec.table("orders").addColumn("public_id").generate("uuid7"))
                        .blockers())
                .extracting(Finding::object)
                .containsExactly("function public.archive()");
    }

    @Test
    void aLateHazardStopsTheCutoverButNoWayOut() {
        String hazard =
                "create or replace function late() returns void language plpgsql as 'begin insert into log table orders; end'";
        keyswap.run(WIDEN, Stage.CUTOVER);
        database.execute(hazard);
        keyswap.rollback("orders");
        assertThatThrownBy(() -> keyswap.cutover("orders"))
                .isInstanceOf(KeyswapException.class)
                .hasMessageContaining("public.late()");
        keyswap.abort("orders");

        database.execute("drop function late");
        keyswap.run(WIDEN, Stage.CUTOVER);
        database.execute(hazard);
        keyswap.finish("orders", Finish.PLAIN);
        assertThat(database.value("select pg_typeof(id) from orders limit 1")).isEqualTo("bigint");
    }

    @Test
    void readsBodiesThatAreCutShortAnywhere() throws IOException {
        List<String> statements = new ArrayList<>(List.of("set check_function_bodies = off"));
        String create = "create function f%d(o orders) returns orders language plpgsql as $body$ %s $body$";
        for (Example example : examples()) {
            for (int end = statements.size() % 7; end < example.text().length(); end += 7) {
                statements.add(
                        create.formatted(statements.size(), example.text().substring(0, end)));
            }
        }
        statements.add(create.formatted(0, "return " + "(select ".repeat(5000) + "; insert into log table orders"));
        statements.add("create function whole() returns void language sql as ')]; insert into log table orders'");
        database.execute(String.join(";\n", statements));

        assertThat(said(keyswap.plan(WIDEN), "function public.whole()")).isEqualTo("whole-row!");
    }

    private List<Example> examples() throws IOException {
        try (InputStream file = requireNonNull(getClass().getResourceAsStream("routine-examples.txt"))) {
            int version = database.majorVersion();
            List<Example> examples = new ArrayList<>();
            new String(file.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                    .filter(line -> version >= 15 || !line.contains("merge into"))
                    .filter(line -> version >= 18 || !line.contains("returning with"))
                    .map(line -> line.split(" \\| ", 3))
                    .forEach(parts ->
                            examples.add(new Example("example_" + examples.size(), parts[0], parts[1], parts[2])));
            return examples;
        }
    }

    private List<String> outcomes(List<Example> examples) {
        return database.column(examples.stream()
                .map(example -> "select outcome('%s', $$%s$$)".formatted(example.name(), example.call()))
                .collect(Collectors.joining(" union all ")));
    }

    private static String said(Plan plan, String object) {
        List<String> codes = plan.findings().stream()
                .filter(finding -> finding.object().equals(object) && CODES.contains(finding.code()))
                .map(finding -> finding.code() + (finding.severity() == Finding.Severity.HAZARD ? "!" : ""))
                .toList();
        return codes.isEmpty() ? "-" : String.join(" ", codes);
    }
}
