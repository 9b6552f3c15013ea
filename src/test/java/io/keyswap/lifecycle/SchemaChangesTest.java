package io.keyswap.lifecycle;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static io.keyswap.testing.Journeys.assertSame;
import static io.keyswap.testing.Journeys.loosely;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Event;
import io.keyswap.model.Finish;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import io.keyswap.testing.TestDatabase;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The schema goes on changing during a migration that takes days. */
class SchemaChangesTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("orders").to("bigint");

    /** {@code KEY} stands for the key's type. */
    private static final String SCHEMA = """
            create table orders (id KEY primary key, total int default 0);
            create table lines (order_id KEY not null references orders, year int) partition by list (year);
            create table lines_1 partition of lines for values in (1);
            create index on lines (order_id);
            create table doomed (order_id KEY references orders);
            create table slimmed (order_id KEY references orders, note text);
            create table notes (order_id KEY references orders);
            create unique index regretted on notes (order_id);
            create function count_it() returns trigger language plpgsql as 'begin new.total := new.total + 1; return new; end';
            insert into orders (id) select generate_series(1, 200);
            insert into lines select id, 1 from orders;
            """;

    /** Each change is followed by writes, which must work before keyswap has seen it. */
    private static final String CHANGES = """
            create index by_parity on orders ((id % 2));
            alter table orders add check (id > 0);
            create view large as select id, total from orders where id > 100;
            create materialized view counts as select order_id, count(*) from lines group by 1;
            create table lines_2 partition of lines for values in (2);
            create table old_notes () inherits (notes);
            create trigger count_it before update on orders for each row execute function count_it();
            create trigger "~~ last" before update of id on orders for each row execute function count_it();
            create policy small on notes using (order_id < 10);
            drop index regretted;
            drop table doomed;
            alter table slimmed drop order_id cascade;
            alter table orders rename to purchases;
            alter table purchases rename id to number;
            alter table lines rename order_id to purchase;
            alter index orders_pkey rename to purchases_pkey;
            create schema moved;
            alter table notes set schema moved;
            insert into purchases (number) values (500);
            update purchases set number = 501 where number = 500;
            insert into lines (purchase, year) values (501, 1), (501, 2);
            insert into old_notes (order_id) values (7);
            insert into slimmed (note) values ('still works');
            refresh materialized view counts;
            """;

    private static final String NEW_CHILD = """
            create table refunds (purchase KEY primary key references purchases);
            insert into refunds (purchase) select generate_series(1, 50);
            """;

    enum Ending {
        FINALIZE,
        ABORT
    }

    @ParameterizedTest
    @EnumSource
    void takesInWhatChangedBeforeCutover(Ending ending) {
        database.execute(SCHEMA.replace("KEY", "int"));
        keyswap.run(WIDEN, Stage.VERIFY);
        database.execute(CHANGES + NEW_CHILD.replace("KEY", "int"));

        if (ending == Ending.FINALIZE) {
            keyswap.cutover("purchases");
        }

        assertEndsAsIfBuilt(ending, SCHEMA + CHANGES + NEW_CHILD);
        assertThat(keyswap.history("purchases").stream().map(Event::detail))
                .contains(
                        "Table public.orders was renamed to public.purchases. The migration goes on.",
                        "Column public.purchases.id was renamed to number. The migration goes on.");
    }

    @ParameterizedTest
    @EnumSource
    void takesInWhatChangedAfterCutover(Ending ending) {
        database.execute(SCHEMA.replace("KEY", "int"));
        keyswap.run(WIDEN, Stage.CUTOVER);
        String child = NEW_CHILD.replace("KEY", "bigint");
        database.execute(CHANGES + child);

        if (ending == Ending.ABORT) {
            keyswap.rollback("purchases");
        }

        assertEndsAsIfBuilt(ending, SCHEMA + CHANGES + child);
    }

    @Test
    void aPartitionMayBeDetachedAndAttachedAgainAroundACommand() {
        database.execute(SCHEMA.replace("KEY", "int"));
        keyswap.run(WIDEN, Stage.PREPARE);
        for (Stage stage : List.of(Stage.VERIFY, Stage.CUTOVER)) {
            database.execute("alter table lines detach partition lines_1");
            keyswap.run(WIDEN, stage);
            database.execute("alter table lines attach partition lines_1 for values in (1)");

            if (stage == Stage.VERIFY) {
                keyswap.cutover("orders");
            } else {
                keyswap.rollback("orders");
            }

            database.execute(
                    "insert into lines (order_id, year) values (1, 1); update lines set order_id = 2 where order_id = 1");
            assertThat(keyswap.verify("orders").inStep()).isTrue();
        }
    }

    @Test
    void stopsByNameAtWhatItCannotTakeIn() {
        database.execute("create table orders (id int primary key); insert into orders values (1)");
        keyswap.run(WIDEN, Stage.VERIFY);
        database.execute("""
                create function newest() returns bigint language sql return (select max(id) from orders);
                create view everything as select * from orders""");

        assertEnds(REFUSED, () -> keyswap.cutover("orders"))
                .hasMessageContainingAll("public.newest()", "public.everything", "SELECT *");
        assertEnds(REFUSED, () -> keyswap.abort("orders")).hasMessageContaining("public.everything");

        database.execute("drop function newest; drop view everything");
        keyswap.cutover("orders");
        database.execute("create index on_the_retired on orders (oldid)");

        assertEnds(REFUSED, () -> keyswap.finish("orders", Finish.PLAIN)).hasMessageContaining("on_the_retired");
    }

    @Test
    void aRenameKeepsAConvertedKeyInStep() {
        database.execute("""
                create table orders (id text primary key);
                create table lines (order_id text references orders)""");
        keyswap.run(Spec.table("orders").to("uuid").stripPrefix("ord_"), Stage.CUTOVER);
        database.execute("""
                alter table orders rename id to code;
                alter table lines rename order_id to "Order";
                alter table orders rename to purchases;
                insert into purchases (code) values ('00000000-0000-4000-8000-000000000001');
                insert into lines ("Order") values ('00000000-0000-4000-8000-000000000001')""");

        assertThat(keyswap.verify("purchases").inStep()).isTrue();
        keyswap.rollback("purchases");

        assertThat(database.column("select \"Order\" from lines join purchases on code = \"Order\""))
                .isEqualTo(List.of("ord_00000000-0000-4000-8000-000000000001"));
    }

    private void assertEndsAsIfBuilt(Ending ending, String script) {
        if (ending == Ending.FINALIZE) {
            keyswap.finish("purchases", Finish.PLAIN);
        } else {
            keyswap.abort("purchases");
        }
        try (TestDatabase direct = TestDatabase.create()) {
            direct.execute(script.replace("KEY", ending == Ending.FINALIZE ? "bigint" : "int"));
            assertSame("at the end", facts(database), facts(direct));
        }
    }

    /** An index that was built before a rename keeps the earlier column names, and its twin does not. */
    private static Set<String> facts(TestDatabase source) {
        return loosely(source.fingerprint()).stream()
                .map(fact -> fact.startsWith("index") ? fact.replaceFirst("columns=\\[.*?]", "") : fact)
                .collect(Collectors.toSet());
    }
}
