package io.keyswap.strategy.copy;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.cli.output.PlanText;
import io.keyswap.db.Session;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Plan;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.Journeys;
import io.keyswap.testing.MigrationTest;
import io.keyswap.testing.TestDatabase;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the application does to its tables while they have copies, in either direction. */
class ChangesUnderCopyTest extends MigrationTest {
    private static final Spec SPEC = Spec.table("orders").to("bigint").strategy("copy");
    private static final String SCHEMA = """
            create table orders (id %1$s primary key, note text);
            create table lines (order_id %1$s references orders, part int, amount int) partition by list (part);
            create table lines_1 partition of lines for values in (1);
            create table lines_2 partition of lines for values in (2);
            insert into orders select n, 'first' from generate_series(1, 50) n;
            insert into lines select n, 1 + n %% 2, n from generate_series(1, 50) n;
            """;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "alter table orders add extra int default 7, alter note type varchar(9); create unique index on orders (id, extra)",
                "alter table orders rename note to remark; alter table lines drop amount",
                "truncate lines; alter table orders disable trigger user; insert into orders values (900); alter table orders enable trigger user",
                "alter table lines detach partition lines_2; drop table lines_2; create table lines_3 partition of lines for values in (2)"
            })
    void neitherSwapMissesAChangeOrAWrite(String change) {
        for (boolean afterCutover : List.of(false, true)) {
            try (TestDatabase twin = TestDatabase.create()) {
                database.execute("drop table if exists lines, orders;" + SCHEMA.formatted("int"));
                twin.execute(SCHEMA.formatted(afterCutover ? "int" : "bigint"));
                keyswap.run(SPEC, afterCutover ? Stage.CUTOVER : Stage.VERIFY);
                for (TestDatabase one : List.of(database, twin)) {
                    one.execute(change);
                    one.execute(
                            "insert into orders values (100); insert into lines values (100, 1), (100, 2); delete from lines where order_id = 4");
                }
                if (afterCutover) {
                    keyswap.rollback("orders");
                    keyswap.abort("orders");
                } else {
                    keyswap.cutover("orders");
                    keyswap.finish("orders", Finish.PLAIN);
                }
                Journeys.assertSame("after " + change, database.fingerprint(), twin.fingerprint());
            }
        }
    }

    @Test
    void statusShowsTheBacklogOfABulkWriteUntilItIsApplied() {
        database.execute(SCHEMA.formatted("int"));
        keyswap.run(SPEC, Stage.VERIFY);
        database.execute("insert into orders select generate_series(101, 1132)");
        assertThat(keyswap.status("orders").orElseThrow().summary()).contains("1,000 writes wait in the log");

        keyswap.cutover("orders");
        assertThat(keyswap.status("orders").orElseThrow().summary()).doesNotContain("log");
        assertThat(database.value("select count(*) from orders")).isEqualTo("1082");
    }

    @Test
    void aCopyThatDiffersIsFoundInAStepThatIsShown() {
        database.execute(SCHEMA.formatted("int") + "drop table lines");
        keyswap.run(SPEC, Stage.INDEX);
        database.execute("set keyswap.writer = on; update "
                + database.value("select standby from "
                        + database.value("select oid::regclass from pg_class where relname like 'id$%tables'"))
                + " set note = 'wrong' where id = 7");
        List<String> steps = new ArrayList<>();

        keyswap.with(Settings.defaults().listener(new Listener() {
                    @Override
                    public void stepStarted(String step) {
                        steps.add(step);
                    }
                }))
                .run(SPEC, Stage.CUTOVER);

        assertThat(steps)
                .containsSubsequence(
                        "Compare public.orders with its copy",
                        "Compare public.orders with its copy, row by row",
                        "Copy the rows of public.orders",
                        "Compare public.orders with its copy",
                        "Swap to the new key");
        assertThat(database.column("select distinct note from orders")).containsExactly("first");
    }

    @Test
    void aSnapshotThatIsOlderThanASwapSeesItsOwnRows() {
        database.execute(SCHEMA.formatted("int"));
        keyswap.run(SPEC, Stage.VERIFY);
        for (Runnable swap : List.<Runnable>of(() -> keyswap.cutover("orders"), () -> keyswap.rollback("orders"))) {
            String query = "select count(*) || ' ' || max(note) from orders";
            String before = database.value(query);
            try (Session report = Session.open(database.dataSource())) {
                report.execute("begin isolation level repeatable read; select 1");
                database.execute(
                        "update orders set note = note || '!' where id = 1; insert into orders select max(id) + 1 from orders");
                swap.run();
                assertThat(report.value(query)).contains(before);
            }
        }
    }

    @Test
    void aSnapshotThatIsOlderThanTheCopyHoldsUpTheCutover() {
        database.execute(SCHEMA.formatted("int") + "drop table lines");
        try (Session report = Session.open(database.dataSource())) {
            report.execute("begin isolation level repeatable read; select 1");
            assertEnds(KeyswapException.Kind.BUSY, () -> keyswap.with(
                            Settings.defaults().lockWait(Duration.ofSeconds(1)))
                    .run(SPEC, Stage.CUTOVER));
            assertThat(report.value("select count(*) from orders")).contains("50");
        }
    }

    @Test
    void aKeyThatOutgrowsTheOldTypeIsAcceptedAndStopsTheRollback() {
        database.execute(SCHEMA.formatted("int"));
        keyswap.run(SPEC, Stage.CUTOVER);
        database.execute("insert into orders values (5000000000)");
        assertThat(keyswap.status("orders").orElseThrow().rollbackPossible()).isFalse();
        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.rollback("orders"))
                .hasMessageContaining("5000000000");

        database.execute("delete from orders where id = 5000000000");
        assertThat(keyswap.rollback("orders").changed()).isTrue();
    }

    @Test
    void thePlanComparesTheStrategiesAndRecommendsOne() {
        database.execute(SCHEMA.formatted("int"));
        Plan plan = keyswap.plan(Spec.table("orders").to("bigint"));
        assertThat(PlanText.of(plan, Settings.defaults(), false))
                .containsPattern("columns +2.*\\n +copy +1")
                .contains("Recommended here: --strategy copy");
    }
}
