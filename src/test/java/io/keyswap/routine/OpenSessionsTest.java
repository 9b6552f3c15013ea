package io.keyswap.routine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.keyswap.Keyswap;
import io.keyswap.db.Session;
import io.keyswap.model.Finding;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.ds.PGSimpleDataSource;

/** Sessions that compiled a routine before a swap go on using it. */
class OpenSessionsTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("orders").to("bigint");
    private static final String ORDERS = "create table orders (id int primary key); insert into orders values (1);";
    private static final String LOOP =
            " returns bigint language plpgsql as $$ declare r record; begin for r in %s loop return r.id; end loop; end $$;";

    @Test
    void routinesThatReachTheTableIndirectlyCompileAgain() {
        database.execute(ORDERS + """
                create view recent as select id from orders;
                create function listed() returns setof orders language sql as 'select * from orders';
                create function first(out c refcursor) language plpgsql as 'begin open c for select id from orders; end';
                create function "Relayed Row"() returns record language plpgsql as 'begin return listed(); end';
                create function far() returns bigint language plpgsql as 'declare r record := "Relayed Row"(); begin return r.id; end';
                create function fetched(c refcursor) returns bigint language plpgsql as 'declare r record; begin fetch c into r; return r.id; end';
                create function given(r record) returns bigint language plpgsql as 'begin return r.id; end';
                create function unrelated() returns int language plpgsql as 'declare r record; begin return 1; end';
                create schema keyswap_app;
                create function keyswap_app.called()""" + LOOP.formatted("select * from listed()")
                + "create function viewed()" + LOOP.formatted("table recent")
                + "create function dynamic(t text)" + LOOP.formatted("execute 'table ' || t"));
        String work =
                "select far() + fetched(first()) + given(o) + keyswap_app.called() + viewed() + dynamic('orders') from orders o";
        String version = "select xmin from pg_proc where proname = 'unrelated'";
        String untouched = database.value(version);

        try (Session application = Session.open(database.dataSource())) {
            keyswap.run(WIDEN, Stage.VERIFY);
            assertThat(application.number(work)).isEqualTo(6);
            keyswap.cutover("orders");
            assertThat(application.number(work)).isEqualTo(6);
            keyswap.rollback("orders");
            assertThat(application.number(work)).isEqualTo(6);
        }
        assertThat(database.value(version)).isEqualTo(untouched);
    }

    @Test
    void anotherOwnersRoutineIsNamedWithTheStatementThatMendsIt() {
        database.execute(ORDERS);
        database.executeAsSuperuser(
                "create function theirs()" + LOOP.formatted("select id from orders")
                        + "create function counted() returns bigint language plpgsql as 'begin return (select count(*) from orders); end'");

        List<Finding> warnings = keyswap.plan(WIDEN).findings().stream()
                .filter(finding -> finding.code().equals("open-sessions"))
                .toList();

        assertThat(warnings).extracting(Finding::object).containsExactly("function public.theirs()");
        try (Session application = Session.open(database.dataSource())) {
            keyswap.run(WIDEN, Stage.VERIFY);
            application.execute("select theirs(), counted()");
            keyswap.cutover("orders");
            assertThat(application.number("select counted()")).isEqualTo(1);
            assertThatThrownBy(() -> application.execute("select theirs()")).hasMessageContaining("does not match");
            database.executeAsSuperuser(warnings.get(0).advice().replaceFirst(".*run: ", ""));
            assertThat(application.number("select theirs()")).isEqualTo(1);
        }
    }

    /** Byte 0x9d is no character in either encoding. */
    @ParameterizedTest
    @ValueSource(strings = {"SQL_ASCII", "WIN1252"})
    void bytesThatAreNoTextDoNotStopAMigration(String encoding) {
        PGSimpleDataSource source = (PGSimpleDataSource) database.dataSource();
        source.setDatabaseName(source.getDatabaseName() + "_encoded");
        database.executeAsSuperuser("create database %s owner app_owner encoding '%s' locale 'C' template template0"
                .formatted(source.getDatabaseName(), encoding));
        String create =
                "create function \"f?\"(\"o?\" orders) returns bigint language plpgsql as $f$ begin /* ? */ return $1.id; end $f$";
        String run = "do $$ begin execute replace('%s', '?', E'\\x9d'); end $$";

        try (Session application = Session.open(source);
                Keyswap encoded = Keyswap.using(source)) {
            application.execute(ORDERS + run.formatted(create) + ";" + run.formatted("select \"f?\"(o) from orders o"));
            encoded.run(WIDEN, Stage.CUTOVER);
            application.execute(run.formatted("select \"f?\"(o) from orders o"));
            assertThat(application.value("select pg_typeof(id) from orders")).contains("bigint");
        } finally {
            database.executeAsSuperuser("drop database " + source.getDatabaseName() + " with (force)");
        }
    }
}
