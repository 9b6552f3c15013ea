package io.keyswap.command;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.Keyswap;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.testing.Journeys;
import io.keyswap.testing.MigrationTest;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No setting of the role or the database changes the result. */
class SettingsTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("event").to("bigint");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "quote_all_identifiers = on",
                "search_path = keyswap, public, compat, pg_catalog",
                "default_transaction_read_only = on",
                "intervalstyle = sql_standard",
                "extra_float_digits = -10",
                "array_nulls = off",
                "transform_null_equals = on",
                "xmloption = document",
                "plpgsql.extra_errors = 'all'"
            })
    void definitionsComeBackAsTheyWere(String setting) {
        database.execute("""
                create table event (id serial primary key, note text, check (id * 0.123456789012::float8 >= 0));
                create view shown as select id, upper(note), concat(note, note), note = null as unknown, '{NULL}'::text[] as nulls,
                  '-1 day +2 hours'::interval as span, '0.123456789012345'::float8 as ratio from event;
                create schema compat;
                create function compat.upper(text) returns text return 'other';
                create function compat.concat(text, text) returns text return 'other'""");
        Set<String> before = database.fingerprint();
        database.set(setting);
        Keyswap configured = Keyswap.using(database.dataSource());

        configured.run(WIDEN, Stage.CUTOVER);
        configured.rollback("event");
        configured.abort("event");

        database.executeAsSuperuser(
                "set default_transaction_read_only = off; alter database " + database.name() + " reset all");
        Journeys.assertSame("after abort", database.fingerprint(), before);
    }

    @Test
    void aDefinitionThatWouldCallAnotherFunctionIsRefused() {
        database.execute("""
                create table event (id serial primary key, tags text[], check (id > cardinality(tags)));
                create function public.cardinality(text[]) returns int immutable return 0""");

        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.run(WIDEN, Stage.VERIFY))
                .hasMessageContaining("public.cardinality");
    }

    @Test
    void generatedTimesAndConversionsAreTheSameForEveryWriter() {
        database.execute("""
                create table event (id int primary key, at timestamp);
                create table days (id text primary key)""");
        keyswap.run(Spec.table("event").generate("uuid7").timeFrom("at"), Stage.VERIFY);
        keyswap.run(Spec.table("days").to("date").using("id::date").reverse("to_char(id, 'MM/DD/YYYY')"), Stage.VERIFY);

        database.execute("""
                insert into event values (1, '2020-01-01');
                set timezone = 'Asia/Tokyo';
                set datestyle = 'ISO, DMY';
                insert into event values (2, '2020-01-01');
                insert into days values ('01/02/2020')""");

        assertThat(database.column("select distinct left(newid::text, 13) from event"))
                .hasSize(1);
        assertThat(database.value("select newid from days")).isEqualTo("2020-01-02");
    }

    @Test
    void aSwapThatWouldFailShowsBeforeReady() {
        database.execute("create table event (id serial primary key); create view shown as select id from event");
        database.executeAsSuperuser("""
                create function no_renames() returns event_trigger language plpgsql as $$
                begin
                  if exists (select from pg_attribute where attrelid = 'event'::regclass and attname = 'id' and attlen = 8) then
                    raise 'columns may not be renamed here';
                  end if;
                end $$;
                create event trigger no_renames on ddl_command_end execute function no_renames()""");

        assertEnds(KeyswapException.Kind.FAILED, () -> keyswap.run(WIDEN, Stage.VERIFY))
                .hasMessageContainingAll("Try the swap", "columns may not be renamed here");

        assertThat(keyswap.status("event").orElseThrow().state()).isEqualTo(State.INDEXED);
    }

    @Test
    void aTriggerThatCannotBeMadeAgainIsRefusedBeforeAnyChange() {
        database.execute("""
                create table event (id serial primary key, path text[]);
                create function bump() returns trigger language plpgsql as 'begin return new; end';
                create trigger bump before update on event for each row when (old.* is distinct from new.*) execute function bump();
                alter table event add depth int generated always as (cardinality(path)) stored""");

        for (Spec spec :
                List.of(WIDEN, Spec.table("event").addColumn("public_id").generate("uuid4"))) {
            assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.run(spec, Stage.VERIFY))
                    .hasMessageContaining("bump");
        }
    }
}
