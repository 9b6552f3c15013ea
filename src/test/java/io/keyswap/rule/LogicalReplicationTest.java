package io.keyswap.rule;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.Keyswap;
import io.keyswap.model.Finding;
import io.keyswap.model.Finish;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import io.keyswap.testing.TestDatabase;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Follows runbooks/logical-replication.md with a real subscriber. The table of lines has no key. */
@Tag("slow")
class LogicalReplicationTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("orders").to("bigint");
    private static final String NAMED = "table orders, lines";
    private static final String SCHEMA = "tables in schema public";
    private static final String ROWS = """
            select concat_ws(' ', id, round) from orders union all select concat_ws(' ', order_id, round, word) from lines order by 1""";

    private final TestDatabase subscriber = TestDatabase.create();
    private final Keyswap downstream = Keyswap.using(subscriber.dataSource());
    private final String slot = subscriber.name();
    private int round;

    @AfterEach
    void unsubscribe() {
        subscriber.executeAsSuperuser("drop subscription if exists feed");
        subscriber.close();
    }

    @ParameterizedTest
    @CsvSource({"bigint, '" + NAMED + "'", "uuid, " + SCHEMA})
    void aPublisherWithShadowsGoesThereAndBackAndThere(String type, String published) {
        subscribe(published, "false");
        Spec spec = type.equals("uuid") ? WIDEN.to(type).generate("uuid7") : WIDEN;
        assertThat(keyswap.plan(spec).blockers())
                .extracting(Finding::text)
                .anyMatch(text -> text.contains("public.lines is in publication feed with REPLICA IDENTITY FULL"))
                .anyMatch(text -> text.contains("binary"));

        subscriber.execute("alter table orders add newid %1$s; alter table lines add neworder_id %1$s".formatted(type));
        keyswap.run(spec.allow("publication"), Stage.VERIFY);
        writeAndCompare();
        keyswap.cutover("orders");
        swapSubscriber("old", "new");
        keyswap.rollback("orders");
        swapSubscriber("new", "old");
        keyswap.cutover("orders");
        swapSubscriber("old", "new");
        keyswap.finish("orders", Finish.PLAIN);
        subscriber.execute("alter table orders drop oldid; alter table lines drop oldorder_id");
        writeAndCompare();
    }

    @ParameterizedTest
    @ValueSource(strings = {NAMED, SCHEMA})
    void aPublisherWithCopiesNeverStopsItsWidenedSubscriber(String published) {
        subscribe(published, "false");
        subscriber.execute("alter table orders alter id type bigint; alter table lines alter order_id type bigint");

        thereAndBackAndThere(keyswap, WIDEN.strategy("copy").allow("publication"));

        database.execute("select setval('orders_id_seq', 3000000000)");
        writeAndCompare();
    }

    @Test
    void aSubscriberWithKeysKeepsRunningOnceItIsNotBinary() {
        subscribe(NAMED, "true");
        List.of(database, subscriber)
                .forEach(side -> side.execute("alter table lines add primary key (order_id, word)"));
        assertEnds(REFUSED, () -> downstream.run(WIDEN.allow("subscription"), Stage.VERIFY))
                .hasMessageContaining("ALTER SUBSCRIPTION \"feed\" SET (binary = false)");
        subscriber.executeAsSuperuser("alter subscription feed set (binary = false)");
        assertEnds(REFUSED, () -> downstream.run(WIDEN.strategy("copy"), Stage.VERIFY))
                .hasMessageContaining("is written by a subscription");

        thereAndBackAndThere(downstream, WIDEN);
    }

    @Test
    void aSubscriberWithoutAKeyLosesNothingWhileItIsDisabled() {
        subscribe(NAMED, "false");
        assertEnds(REFUSED, () -> downstream.run(WIDEN, Stage.VERIFY))
                .hasMessageContainingAll("public.lines has no primary key", "--allow subscription");

        subscriber.executeAsSuperuser("alter subscription feed disable");
        await().atMost(Duration.ofMinutes(1)).until(() -> "f"
                .equals(database.value("select active from pg_replication_slots where slot_name = '" + slot + "'")));
        downstream.run(WIDEN.allow("subscription"), Stage.CUTOVER);
        write();
        downstream.finish("orders", Finish.PLAIN);
        subscriber.executeAsSuperuser("alter subscription feed enable");

        compare();
    }

    private void subscribe(String published, String binary) {
        assumeTrue(!published.equals(SCHEMA) || database.majorVersion() >= 15);
        List.of(database, subscriber).forEach(side -> side.execute("""
                create table orders (id serial primary key, round int);
                create table lines (order_id int not null constraint link references orders, round int, word text);
                alter table lines replica identity full"""));
        // Within one server, CREATE SUBSCRIPTION would wait for itself while it makes the slot.
        database.executeAsSuperuser("create publication feed for " + published
                + "; select pg_create_logical_replication_slot('" + slot + "', 'pgoutput')");
        if (published.equals(NAMED)) {
            database.executeAsSuperuser("alter publication feed owner to app_owner");
        }
        subscriber.executeAsSuperuser("""
                create subscription feed connection 'host=127.0.0.1 port=%s user=postgres dbname=%s' publication feed
                with (create_slot = false, slot_name = %s, copy_data = false, binary = %s)""".formatted(database.value("show port"), database.name(), slot, binary));
        writeAndCompare();
    }

    private void thereAndBackAndThere(Keyswap side, Spec spec) {
        List.<Runnable>of(
                        () -> side.run(spec, Stage.VERIFY),
                        () -> side.cutover("orders"),
                        () -> side.rollback("orders"),
                        () -> side.cutover("orders"),
                        () -> side.finish("orders", Finish.PLAIN))
                .forEach(command -> {
                    command.run();
                    writeAndCompare();
                });
    }

    /** Steps 5 to 7. The subscriber stops at the first write, which has a column that it lacks. */
    private void swapSubscriber(String retired, String incoming) {
        subscriber.execute("create unique index orders_next_key on orders (" + incoming + "id)");
        write();
        subscriber.execute("""
                begin;
                alter table lines drop constraint link;
                alter table orders drop constraint orders_pkey;
                alter table orders alter id drop not null, alter id drop default;
                alter table orders rename id to %1$sid;
                alter table orders rename %2$sid to id;
                alter table orders add constraint orders_pkey primary key using index orders_next_key;
                alter table lines alter order_id drop not null;
                alter table lines rename order_id to %1$sorder_id;
                alter table lines rename %2$sorder_id to order_id;
                alter table lines add constraint link foreign key (order_id) references orders not valid;
                commit""".formatted(retired, incoming));
        compare();
    }

    private void writeAndCompare() {
        write();
        compare();
    }

    /** Each round updates and deletes rows of the earlier ones. */
    private void write() {
        database.execute("""
                begin;
                update orders set round = -%1$d;
                delete from lines where word = 'short-lived';
                update lines set round = %1$d;
                insert into orders (round) values (%1$d);
                insert into lines (order_id, round, word)
                select id, round, unnest('{lasting, short-lived}'::text[]) from orders where round = %1$d;
                commit""".formatted(++round));
    }

    private void compare() {
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> assertThat(subscriber.column(ROWS)).isEqualTo(database.column(ROWS)));
    }
}
