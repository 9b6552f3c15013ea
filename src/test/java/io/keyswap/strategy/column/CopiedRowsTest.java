package io.keyswap.strategy.column;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A value that was copied into a shadow decides nothing, and one that came by position is kept. */
class CopiedRowsTest extends MigrationTest {
    private static final String SCHEMA = """
            create table lists (id %s primary key, name text);
            create table tasks (list_id int references lists, title text);
            insert into lists (name) values ('inbox'), ('work');
            insert into tasks values (2, 'first');
            """;

    @ParameterizedTest
    @CsvSource({
        "serial, , false",
        "serial, , true",
        "serial, uuid7, false",
        "serial, uuid7, true",
        "serial, uuid5:oid, false",
        "int generated always as identity, , false",
        "int generated always as identity, uuid7, false"
    })
    void aCopyGetsItsOwnKeyAndItsOwnParentInEveryStage(String key, @Nullable String format, boolean views) {
        database.execute(SCHEMA.formatted(key));
        Spec plain = format == null
                ? Spec.table("lists").to("bigint")
                : Spec.table("lists").generate(format);
        Spec spec = views ? plain.oldSchema("v1").newSchema("v2") : plain;

        for (Stage stage : List.of(Stage.BACKFILL, Stage.VERIFY, Stage.CUTOVER)) {
            keyswap.run(spec, stage);
            copyRows();
        }
        keyswap.rollback("lists");
        copyRows();

        assertThat(database.column("select name || ' ' || count(*) from lists group by name order by 1"))
                .containsExactly("copy 4", "inbox 1", "work 1");
        assertThat(database.column(
                        "select distinct concat(title, ' ', name) from tasks left join lists on id = list_id"))
                .containsExactlyInAnyOrder("first work", "moved inbox", "orphan ");
        assertThat(keyswap.verify("lists").inStep()).isTrue();
    }

    @Test
    void aClientThatKnowsNoRowMarkIsToldByItsColumnList() {
        database.execute(SCHEMA.formatted("serial"));
        keyswap.run(Spec.table("lists").to("bigint"), Stage.CUTOVER);

        database.execute("""
                insert into lists ("oldid", name) values (1, 'copy') on conflict (id) do update set name = excluded.name;
                insert into lists values (50, 'oldid') returning oldid""");

        assertThat(database.column("select id || name from lists order by id"))
                .containsExactly("1inbox", "2work", "3copy", "50oldid");
    }

    @Test
    void aNullByPositionIsNotTheDefault() {
        database.execute(
                SCHEMA.formatted("serial") + "alter table tasks alter list_id set default 1; delete from tasks");
        keyswap.run(Spec.table("lists").to("bigint"), Stage.CUTOVER);

        database.execute("""
                insert into tasks values (null, 'a'), (default, 'b'), (2, 'c');
                insert into tasks (title) values ('d');
                insert into tasks (list_id, title) values (null, 'e'), (2, 'f')""");

        assertThat(database.column("select concat(title, list_id) from tasks order by 1"))
                .containsExactly("a", "b1", "c2", "d1", "e", "f2");
        assertThat(keyswap.verify("lists").inStep()).isTrue();
    }

    @Test
    void aStaleRowThatIsSavedWholeKeepsItsParent() {
        database.execute(SCHEMA.formatted("serial"));
        keyswap.run(Spec.table("lists").to("bigint").oldSchema("v1").newSchema("v2"), Stage.VERIFY);

        database.execute("update tasks set list_id = 2, title = 'saved', newlist_id = null, keyswap_row = true");

        assertThat(database.value("select list_id || ' ' || newlist_id from tasks"))
                .isEqualTo("2 2");
    }

    private void copyRows() {
        String columns = database.value(
                "select string_agg(attname, ', ') from pg_attribute"
                        + " where attrelid = 'lists'::regclass and attnum > 0 and not attisdropped and attname not in ('id', 'name')");
        database.execute("""
                insert into lists (name, %1$s) select 'copy', %1$s from lists where name = 'work'
                  on conflict (id) do update set name = excluded.name;
                insert into tasks select (jsonb_populate_record(t, '{"title": "orphan", "list_id": null}')).* from tasks t where title = 'first';
                do $$ declare task tasks; begin
                  select * into task from tasks where title = 'first';
                  task.title := 'moved';
                  task.list_id := (select id from lists where name = 'inbox');
                  insert into tasks select task.*;
                end $$""".formatted(columns));
    }
}
