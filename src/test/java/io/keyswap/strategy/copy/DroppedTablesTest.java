package io.keyswap.strategy.copy;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Finish;
import io.keyswap.model.Stage;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A table that is dropped or rebuilt during a migration leaves nothing behind without a word. */
@Tag("slow")
class DroppedTablesTest extends CopyTest {
    private static final String LINES =
            "create table lines (order_id int references orders); insert into lines values (1);";

    @ParameterizedTest
    @ValueSource(strings = {"copy", "columns"})
    void statusTellsOfADroppedKeyTableAndAbortClearsUp(String strategy) {
        database.execute(ORDERS + LINES);
        keyswap.run(SPEC.strategy(strategy), Stage.CUTOVER);
        database.execute("drop table orders cascade");

        assertThat(watched().status()).isEmpty();
        assertThat(notices).singleElement().asString().endsWith("keyswap abort public.orders");
        assertThat(keyswap.abort("public.orders").changed()).isTrue();

        assertThat(database.value("select to_jsonb(lines) from lines")).isEqualTo("{\"order_id\": 1}");
        assertNoHelpers();
    }

    @ParameterizedTest
    @ValueSource(strings = {"copy", "columns"})
    void aTableThatIsMadeAgainCanBeMigratedAgain(String strategy) {
        database.execute(ORDERS);
        keyswap.run(SPEC.strategy(strategy), Stage.CUTOVER);
        database.execute("drop table orders;" + ORDERS);

        watched().run(SPEC.strategy(strategy), Stage.CUTOVER);
        keyswap.finish("orders", Finish.PLAIN);

        assertThat(notices).anyMatch(notice -> notice.contains("was dropped during its migration"));
        assertNoHelpers();
    }

    @ParameterizedTest
    @ValueSource(strings = {"copy", "columns"})
    void aMigrationOfSeveralKeysGoesOnWithoutItsFirst(String strategy) {
        database.execute(ORDERS + "create table users (id serial primary key); insert into users default values");
        keyswap.run(SPEC.strategy(strategy).alongWith(List.of("users")), Stage.CUTOVER);
        database.execute("drop table orders; insert into users default values");

        keyswap.rollback("users");
        keyswap.cutover("users");
        keyswap.rollback("users");
        keyswap.abort("users");

        assertThat(database.column("select pg_typeof(id) from users")).containsExactly("integer", "integer");
        assertNoHelpers();
    }

    @ParameterizedTest
    @CsvSource({"copy, public.lines was dropped", "columns, public.lines.oldorder_id"})
    void finalizeTellsOfATableThatWasRebuilt(String strategy, String words) {
        database.execute(ORDERS + LINES);
        keyswap.run(SPEC.strategy(strategy), Stage.CUTOVER);
        database.execute(
                "create table next (like lines including all); drop table lines; alter table next rename to lines");

        notices.add(watched().finish("orders", Finish.PLAIN).message());

        assertThat(notices).anyMatch(notice -> notice.contains(words));
    }

    private void assertNoHelpers() {
        assertThat(database.column("""
                        select name from (select relname from pg_class union all select proname from pg_proc
                          union all select nspname from pg_namespace union all select tgname from pg_trigger) found (name)
                        where name like '%id$%'""")).isEmpty();
    }
}
