package io.keyswap.survey;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Finish;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Event triggers that act on every new table, and so on keyswap's. */
class EventTriggersTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("notes").to("bigint");
    private static final String AUDIT =
            "create trigger audited after update on %1$s for each row execute function public.audited()";

    @BeforeEach
    void createNotes() {
        database.execute("""
                create table notes (id serial primary key, tenant int);
                create function audited() returns trigger language plpgsql as 'begin return null; end';
                create trigger audited after update on notes for each row execute function audited();
                create policy own on notes using (id > 0);
                create publication feed;
                insert into notes default values""");
        database.executeAsSuperuser("""
                create table ddl_log (tag text);
                create function watch() returns event_trigger language plpgsql security definer
                    as $$ begin notify pgrst, 'reload schema'; insert into public.ddl_log values (tg_tag); end $$;
                create event trigger watch on ddl_command_end execute function watch();
                create event trigger watch_drops on sql_drop execute function watch()""");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            create policy shut on %1$s using (false)                              | adds policy shut
            alter table %1$s enable row level security, force row level security  | forces row security
            alter table %1$s add changed_by text                                  | adds the column changed_by
            alter publication feed add table %1$s                                 | in publication feed
            alter table %1$s owner to app_reader                                  | gives the table to app_reader
            revoke delete on %1$s from app_owner                                  | revokes DELETE
            """)
    void whatOneDoesToTheLedgerIsRefusedBeforeAnyChange(String statement, String deed) {
        onNewTables("schema_name = 'keyswap'", statement);
        Set<String> before = database.fingerprint();

        assertEnds(REFUSED, () -> keyswap.run(WIDEN, Stage.VERIFY))
                .hasMessageContainingAll("Event trigger equip would act on keyswap's ledger", deed);
        assertThat(database.fingerprint()).isEqualTo(before);
    }

    @ParameterizedTest
    @ValueSource(strings = {"schema_name = 'keyswap'", "schema_name = 'pg_temp'", "schema_name ~ 'trial'"})
    void anErrorIsBlamedOnItsTrigger(String which) {
        onNewTables(which, "do $do$ begin raise 'ask first'; end $do$;");

        assertEnds(REFUSED, () -> keyswap.run(WIDEN, Stage.VERIFY))
                .hasMessageContainingAll("Event trigger equip would", "ask first")
                .hasMessageNotContaining("other type");
    }

    @Test
    void oneThatGivesAwayTheTablesOfATrialIsNamed() {
        onNewTables("schema_name ~ 'trial'", "alter table %1$s owner to app_reader");

        assertEnds(REFUSED, () -> keyswap.run(WIDEN, Stage.VERIFY))
                .hasMessageContainingAll("Event trigger equip would", "gives the table to app_reader");
    }

    @Test
    void oneThatForbidsDroppingTablesIsFoundBeforeItStopsFinalize() {
        database.executeAsSuperuser("""
                create function protect() returns event_trigger language plpgsql as $$ begin raise 'no drops'; end $$;
                create event trigger protect on sql_drop when tag in ('DROP TABLE') execute function protect()""");

        assertEnds(REFUSED, () -> keyswap.run(WIDEN, Stage.VERIFY))
                .hasMessageContainingAll("Event trigger protect would", "no drops");
    }

    @Test
    void oneThatSparesTheLedgerStopsOnlyACopy() {
        onNewTables(
                "schema_name not in ('keyswap', 'pg_temp') and exists (select from pg_attribute where attrelid = objid and attname = 'tenant')",
                AUDIT
                        + "; create policy own on %1$s using (true); alter table %1$s add extra int; grant select on %1$s to app_reader");

        assertEnds(REFUSED, () -> keyswap.run(WIDEN.strategy("copy"), Stage.VERIFY))
                .hasMessageContainingAll(
                        "Event trigger equip would act on the copies", "adds trigger audited", "to app_reader");
        thereAndBack(WIDEN);
    }

    @ParameterizedTest
    @ValueSource(strings = {"columns", "copy"})
    void harmlessOnesStopNothing(String strategy) {
        database.execute("alter default privileges grant select on tables to app_reader");
        onNewTables(
                "schema_name in ('public', 'keyswap')",
                "alter table %1$s enable row level security; grant insert on %1$s to app_reader");

        thereAndBack(WIDEN.strategy(strategy));
    }

    private void thereAndBack(Spec spec) {
        keyswap.run(spec, Stage.CUTOVER);
        database.execute("insert into notes default values");
        keyswap.rollback("notes");
        keyswap.cutover("notes");
        keyswap.finish("notes", Finish.PLAIN);
        assertThat(database.value("select count(*) || ' ' || pg_typeof(min(id)) from notes"))
                .isEqualTo("2 bigint");
    }

    /** @param statements has the table's name at each {@code %1$s} */
    private void onNewTables(String which, String statements) {
        database.executeAsSuperuser("""
                create function equip() returns event_trigger language plpgsql security definer as $$
                declare made text;
                begin
                  for made in select object_identity from pg_event_trigger_ddl_commands() where object_type = 'table' and %s loop
                    execute format($sql$%s$sql$, made);
                  end loop;
                end $$;
                create event trigger equip on ddl_command_end when tag in ('CREATE TABLE') execute function equip()""".formatted(which, statements));
    }
}
