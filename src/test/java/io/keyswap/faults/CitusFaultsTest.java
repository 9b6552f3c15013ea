package io.keyswap.faults;

import static io.keyswap.model.KeyswapException.Kind.BUSY;
import static io.keyswap.model.KeyswapException.Kind.FAILED;
import static io.keyswap.testing.MigrationTest.assertEnds;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.Keyswap;
import io.keyswap.model.Finish;
import io.keyswap.model.Listener;
import io.keyswap.model.Progress;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.model.Throttle;
import io.keyswap.testing.CitusMigrationTest;
import io.keyswap.testing.Relay;
import io.keyswap.testing.Tenants;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** After each fault the same command finishes the job, and no acknowledged write is lost. */
class CitusFaultsTest extends CitusMigrationTest {
    private static final int ROWS = 2000;
    private static final String FINISHED_SHARDS =
            "select id from keyswap.backfill where id ~ 'shard' and next_page >= end_page";

    @BeforeEach
    void createTables() {
        database.execute(Tenants.schema("serial", "int", ROWS));
    }

    @Test
    void keyswapIsKilled() {
        try (Tenants tenants = Tenants.start(database)) {
            try (Relay relay = Relay.to(database)) {
                assertEnds(FAILED, () -> runWith(relay.dataSource(database), relay::cut));
            }

            killAt("CREATE UNIQUE INDEX CONCURRENTLY", Order.RUN);

            Order.RUN.give(keyswap, WIDEN);
            killAt("RENAME", Order.CUTOVER);
            finish(tenants);
            tenants.stopAndCheck();
        }
    }

    @Test
    void aWorkerIsDownDuringTheBackfillAndDuringTheSwap() {
        List<Runnable> restarts = new CopyOnWriteArrayList<>();
        try (Tenants tenants = Tenants.start(database)) {
            try {
                assertEnds(FAILED, () -> runWith(database.dataSource(), () -> restarts.add(cluster.crashWorker())))
                        .hasMessageContaining("Backfill");
                restarts.remove(0).run();
                Order.RUN.give(keyswap, WIDEN);

                CompletableFuture<?> cutover;
                // The swap has altered the shards by the time that it comes to the ledger, where it has to wait.
                try (OpenTransaction holder = new OpenTransaction(database)) {
                    Listener holding = Steps.once(
                            "before Swap to", () -> holder.begin("select from keyswap.migration for no key update"));
                    Keyswap patient = keyswap.with(
                            SETTINGS.lockTimeout(Duration.ofSeconds(30)).listener(holding));
                    cutover = CompletableFuture.runAsync(() -> assertEnds(FAILED, () -> patient.cutover(ORDERS))
                            .hasMessageContaining("Swap to the new key"));
                    Awaitility.await()
                            .atMost(Duration.ofMinutes(1))
                            .until(() -> cutover.isDone()
                                    || !database.column(
                                                    "select pid from pg_stat_activity where wait_event = 'transactionid' and query ~ '^BEGIN'")
                                            .isEmpty());
                    restarts.add(cluster.crashWorker());
                }
                cutover.join();
            } finally {
                restarts.forEach(Runnable::run);
            }
            assertThat(keyswap.status(ORDERS).orElseThrow().state()).isEqualTo(State.READY);
            finish(tenants);
            tenants.stopAndCheckAfterOutage();
        }
    }

    @Test
    void aShardMovesDuringTheBackfillAndAfterTheCutover() {
        try (Tenants tenants = Tenants.start(database)) {
            runWith(database.dataSource(), () -> cluster.moveLastShard(ORDERS));
            keyswap.cutover(ORDERS);
            cluster.moveLastShard(ORDERS);
            tenants.awaitCommits(20);
            keyswap.rollback(ORDERS);
            finish(tenants);
            tenants.stopAndCheck();
        }
    }

    @Test
    void aLockOnAWorkerMakesKeyswapGiveWay() {
        String shard = cluster.shardOnWorker(ORDERS);
        try (Tenants tenants = Tenants.start(database);
                OpenTransaction reader = new OpenTransaction(cluster.worker()).begin("select from " + shard)) {
            assertEnds(BUSY, () -> keyswap.with(SETTINGS.lockWait(Duration.ofSeconds(1)))
                    .run(WIDEN, Stage.PREPARE));
            tenants.stopAndCheck();
            reader.commit();
        }
    }

    /** Runs with a slow backfill, and acts once the ledger says that a shard is done. */
    private void runWith(DataSource source, Runnable fault) {
        AtomicBoolean struck = new AtomicBoolean();
        Listener listener = new Listener() {
            @Override
            public void progress(Progress progress) {

                if (progress.step().startsWith("Backfill")
                        && !database.column(FINISHED_SHARDS).isEmpty()
                        && !struck.getAndSet(true)) {
                    fault.run();
                    keyswap.throttle(ORDERS, new Throttle(null, null, 0L));
                }
            }
        };
        Keyswap.using(source)
                .with(SETTINGS.throttle(new Throttle(null, null, ROWS / 6L)).listener(listener))
                .run(WIDEN, Stage.VERIFY);
        assertThat(struck).isTrue();
    }

    /** The server gets the message that has these words, and keyswap never hears the answer. */
    private void killAt(String words, Order order) {
        try (Relay relay = Relay.to(database)) {
            relay.decideBy(message -> message.contains(words) ? Relay.Fate.UNANSWERED : Relay.Fate.DELIVERED);
            assertEnds(FAILED, () -> order.give(Keyswap.using(relay.dataSource(database)), WIDEN));
        }
    }

    private void finish(Tenants tenants) {
        keyswap.cutover(ORDERS);
        tenants.awaitCommits(6);
        assertThat(keyswap.verify(ORDERS).inStep()).isTrue();
        keyswap.finish(ORDERS, Finish.PLAIN);
        assertThat(database.value("select pg_typeof(order_id) from items limit 1"))
                .isEqualTo("bigint");
        assertThat(cluster.helpers()).isEmpty();
    }
}
