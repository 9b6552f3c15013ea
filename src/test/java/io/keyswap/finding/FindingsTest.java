package io.keyswap.finding;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Finding;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.testing.MigrationTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What plan warns of, with its evidence, and what it keeps quiet about. */
class FindingsTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("orders").to("bigint");

    @Test
    void theManualHasOneRowForEachCodeAndNoOther() throws IOException {
        List<String> listed = Pattern.compile("(?m)^\\| `([a-z-]+)` \\|")
                .matcher(Files.readString(Path.of("docs/findings.md")))
                .results()
                .map(row -> row.group(1))
                .toList();

        assertThat(listed)
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(Code.values()).map(Code::word).toList());
    }

    @Test
    void namesFunctionsThatAssumeTheOldType() {
        database.execute("""
                create function next_number() returns integer language sql as 'select 1';
                create table orders (id int primary key default next_number(), total numeric);
                create function total_of(wanted integer) returns numeric language sql as 'select total from orders where id = wanted';
                create function newest() returns bigint language plpgsql as $$
                declare
                  latest int4;
                begin
                  select max(id) into latest from orders;
                  return latest;
                end $$;
                create function careful(wanted bigint) returns numeric language sql as 'select total from orders where id = wanted';
                create function unrelated(id integer) returns integer language sql as 'select id';
                create function listing() returns setof orders language sql as 'select * from orders'""");

        Plan plan = keyswap.plan(WIDEN);

        assertThat(having(plan, "function"))
                .extracting(Finding::object)
                .containsExactly(
                        "function public.newest()",
                        "function public.next_number()",
                        "function public.total_of(integer)");
        assertThat(evidence(plan, "function"))
                .contains("latest int4;", "select max(id) into latest from orders;", "(wanted integer)");
        assertThat(having(plan, "row-type")).extracting(Finding::object).containsExactly("function public.listing()");
        assertThat(plan.blockers()).isEmpty();
    }

    @Test
    void findsStatementsThatGoByPositionAndLikelyReferences() {
        // Once other tests have filled its table, it evicts the newest statements first.
        database.executeAsSuperuser("create extension pg_stat_statements; select pg_stat_statements_reset()");
        database.execute("""
                create table orders (id int primary key, total int);
                create table orders_archive (order_id int, total int);
                create table "Clicks" ("orderId" smallint, order_id text);
                create table lines (order_id int references orders);
                insert into orders values (1, 1);
                insert into orders (total, id) values (2, 2), (3, 3);
                insert into orders_archive values (1, 1);
                select * from orders where id = 1;
                select count(*) from orders;
                select * from orders_archive""");

        Plan plan = keyswap.plan(WIDEN);

        assertThat(evidence(plan, "column-order")).containsExactly("insert into orders values ($1, $2)");
        assertThat(evidence(plan, "select-star")).containsExactly("select * from orders where id = $1");
        assertThat(having(plan, "likely-reference"))
                .extracting(Finding::advice)
                .containsExactly(
                        "If it does, add --reference public.orders_archive.order_id.",
                        "If it does, add --reference 'public.\"Clicks\".\"orderId\"'.");
        assertThat(having(plan, "resources")).singleElement().asString().contains("of disk", "of WAL");
    }

    @Test
    void stopsOnlyForATriggerThatSpreadsItsRowOverAnotherTable() {
        database.execute("create table orders (id bigint primary key); create table lines (id int references orders)");
        List<String> bodies = List.of(
                "insert into history values (now(), new.*)",
                "INSERT INTO audit.history SELECT (OLD).*",
                "execute format(''insert into %I select ($1).*'', tg_table_name || ''_log'') using new",
                "insert into history values (to_jsonb(new.*), row(old.*))",
                "/* insert into history select new.* */ null");
        for (int number = 0; number < bodies.size(); number++) {
            database.execute("""
                    create function f%1$d() returns trigger language plpgsql as 'begin %2$s; end';
                    create trigger t%1$d after update on lines for each row execute function f%1$d()""".formatted(number, bodies.get(number)));
        }

        assertThat(having(keyswap.plan(WIDEN), "whole-row"))
                .extracting(finding -> finding.severity() + " " + finding.object())
                .containsExactly(
                        "HAZARD function public.f0()", "HAZARD function public.f1()", "HAZARD function public.f2()");
        assertThat(keyswap.plan(WIDEN.allow("whole-row")).blockers()).isEmpty();
    }

    @Test
    void dropsTheCastsThatPostgresAddedAndWarnsOfThoseThatStay() {
        database.execute("""
                create table orders (id varchar(40) primary key);
                create table lines (order_id varchar(40) references orders);
                create view joined as select o.id from orders o join lines l on l.order_id = o.id;
                create view pinned as select id from orders where id = 'ord_1';
                create policy own on lines using (order_id = current_setting('app.order'))""");

        Plan plan = keyswap.plan(Spec.table("orders").to("uuid").stripPrefix("ord_"));

        assertThat(having(plan, "cast"))
                .extracting(Finding::object)
                .containsExactly("view public.pinned", "policy own on public.lines");
        assertThat(plan.stages().toString()).contains("ON ((l.order_id = o.id))");
    }

    private static List<Finding> having(Plan plan, String code) {
        return plan.findings().stream()
                .filter(finding -> finding.code().equals(code))
                .toList();
    }

    private static List<String> evidence(Plan plan, String code) {
        return having(plan, code).stream()
                .flatMap(finding -> finding.evidence().stream())
                .toList();
    }
}
