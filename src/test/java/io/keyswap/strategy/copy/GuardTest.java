package io.keyswap.strategy.copy;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.db.Session;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The table that is not live is keyswap's alone, and a difference in it has consequences. */
class GuardTest extends CopyTest {
    @Test
    void itTakesNoWriteButKeyswaps() {
        database.execute(ORDERS);
        for (Stage stage : List.of(Stage.PREPARE, Stage.VERIFY, Stage.CUTOVER)) {
            keyswap.run(SPEC, stage);
            for (String write :
                    List.of("insert into %s values (0, 0)", "update %s set v = 1", "delete from %s", "truncate %s")) {
                assertRetryable(() -> database.execute(write.formatted(copy())));
            }
            assertRetryable(
                    () -> database.executeAsSuperuser("set session_replication_role = replica; delete from " + copy()));
        }
    }

    @Test
    void aRoutineThatWaitedBehindASwapFailsInAWayThatClientsRetry() {
        database.execute(ORDERS + """
                grant select, update on orders to app_reader;
                create function pay() returns int language sql begin atomic update orders set v = v + 1 where id = 1 returning v; end""");
        keyswap.run(SPEC, Stage.VERIFY);
        try (Session application = Session.open(database.dataSource("app_reader"))) {
            for (String paid : List.of("1", "2")) {
                assertRetryable(behindSwap(() -> application.value("select pay()"))::join);

                assertThat(application.value("select pay()")).contains(paid);
            }
        }
    }

    @Test
    void aFunctionThatASwapDropsIsNamedInThePlan() {
        database.execute(ORDERS + "create function all_orders() returns setof orders language sql as 'table orders'");

        assertThat(keyswap.plan(SPEC).findings())
                .anyMatch(finding ->
                        finding.code().equals("row-type") && finding.object().contains("all_orders"));
    }

    @Test
    void itHasNoneOfTheUsersNamesAndKeepsNoRole() {
        String names = """
                select name from (select relname, relnamespace from pg_class union all select conname, connamespace from pg_constraint
                  union all select tgname, relnamespace from pg_trigger join pg_class c on c.oid = tgrelid where not tgisinternal
                  union all select polname, relnamespace from pg_policy join pg_class c on c.oid = polrelid) found (name, place)
                where place::regnamespace::text like '"id$%' and name not like 'id$%'""";
        database.execute(ORDERS + """
                alter table orders add constraint small check (v < 9), add unique (id, v) deferrable; create index by_v on orders (v);
                create trigger quiet before update on orders for each row execute function suppress_redundant_updates_trigger();
                create table notes (order_id int references orders); alter table notes enable row level security""");
        for (Stage stage : List.of(Stage.VERIFY, Stage.CUTOVER)) {
            String role = database.createLogin("lease", "");
            database.execute(
                    "grant select on notes to %1$s; grant update (v) on orders to %1$s; create policy own on notes to %1$s using (true)"
                            .formatted(role));
            keyswap.run(SPEC, stage);

            assertThat(database.column(names)).isEmpty();
            database.executeAsSuperuser(
                    "drop policy own on notes; revoke all on orders, notes from %1$s; drop role %1$s".formatted(role));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"VERIFY", "CUTOVER"})
    void aCopyThatWasWrittenIsNotSwappedInAndItsRowsAreKept(Stage stage) {
        database.execute(ORDERS);
        keyswap.run(SPEC, stage);
        pastTheGuard("update %s set id = 777 where id = 7");

        swap(watched());

        assertThat(database.value("select sum(id) from orders")).isEqualTo("5050");
        assertThat(keptRows()).containsExactly("{\"v\": \"0\", \"id\": \"777\"}");
    }

    @Test
    void whatVerifyFindsStopsTheCopyFromGoingLive() {
        database.execute(ORDERS);
        keyswap.run(SPEC, Stage.VERIFY);
        // As a fault of keyswap's own would, this leaves no trace in the catalog.
        database.execute("set keyswap.writer = on; delete from " + copy() + " where id = 7");

        assertThat(keyswap.verify("orders").inStep()).isFalse();
        keyswap.cutover("orders");

        assertThat(database.value("select count(*) from orders")).isEqualTo("100");
    }

    @Test
    void finalizeComparesBeforeItDropsAnything() {
        database.execute(ORDERS);
        keyswap.run(SPEC, Stage.CUTOVER);
        database.execute("update orders set v = 1 where id > 10");
        database.execute("set keyswap.writer = on; insert into " + copy() + " values (777, 5)");

        assertEnds(KeyswapException.Kind.REFUSED, () -> watched().finish("orders", Finish.PLAIN))
                .hasMessageContaining("kept_row");
        assertThat(keyswap.status("orders").orElseThrow().state()).isEqualTo(State.SWAPPED);

        keyswap.finish("orders", Finish.PLAIN);
        assertThat(keptRows()).containsExactly("{\"v\": \"5\", \"id\": \"777\"}");
    }

    @Test
    void aCopyThatIsOutOfDateAndWasWrittenHasItsRowsKeptToo() {
        database.execute(ORDERS);
        keyswap.run(SPEC, Stage.CUTOVER);
        pastTheGuard("insert into %s values (777, 5)");
        database.execute("alter table orders add note text");

        watched().rollback("orders");

        assertThat(keptRows()).containsExactly("{\"v\": \"5\", \"id\": \"777\"}");
    }

    /** By the query that the notice gives. */
    private List<String> keptRows() {
        String query = notices.stream()
                .filter(notice -> notice.contains("See them with: "))
                .findFirst()
                .orElseThrow()
                .replaceFirst(".*See them with: ", "");
        return database.column("select content from (" + query + ") kept");
    }
}
