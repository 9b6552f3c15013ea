package io.keyswap.faults;

import static io.keyswap.faults.Waiting.inBackground;
import static io.keyswap.faults.Waiting.resultOf;
import static io.keyswap.model.KeyswapException.Kind.FAILED;
import static io.keyswap.testing.KeyChange.TABLE;
import static io.keyswap.testing.MigrationTest.assertEnds;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.Keyswap;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.State;
import io.keyswap.model.Throttle;
import io.keyswap.testing.Cluster;
import io.keyswap.testing.Relay;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The network or the server fails under a command. */
@Tag("slow")
class OutageTest {
    private record Moment(Order order, String point) {}

    /** In the order of a life cycle, after a first run. */
    private static final List<Moment> MOMENTS = List.of(
            new Moment(Order.ABORT, "after Drop the new (columns|tables)"),
            new Moment(Order.RUN, "after (Backfill|Copy the rows of) public.parents"),
            new Moment(Order.CUTOVER, "before Swap"),
            new Moment(Order.ROLLBACK, "after Swap"),
            new Moment(Order.CUTOVER, "after Swap"),
            new Moment(Order.FINALIZE, "after Drop the old (columns|tables)"));

    static List<Variant> variants() {
        return Variant.covered(Variant.GENERATED);
    }

    @ParameterizedTest
    @MethodSource("variants")
    void aSwapWhoseCommitIsCutOffIsDoneWholeOrNotAtAll(Variant variant) {
        try (Scene scene = new Scene(variant)) {
            scene.complete(Order.RUN);
            for (Order order : List.of(Order.CUTOVER, Order.ROLLBACK)) {
                State before = scene.state().orElseThrow();
                cutCommit(scene, order, Relay.Fate.LOST);
                assertThat(scene.state()).contains(before);
                cutCommit(scene, order, Relay.Fate.STALLED);
                assertThat(scene.state()).contains(before);
                cutCommit(scene, order, Relay.Fate.UNANSWERED);
                Waiting.until(() -> scene.state().orElseThrow() == order.goal());
                scene.complete(order);
            }
            scene.complete(Order.ABORT);
            scene.writers.stopAndCheck();
        }
    }

    @ParameterizedTest
    @MethodSource("variants")
    void theSameCommandFinishesAfterTheServerCrashed(Variant variant, @TempDir Path folder) throws IOException {
        try (Cluster cluster = Cluster.start(folder);
                Scene scene = new Scene(cluster.createDatabase(), variant, 5000)) {
            failInBackfill(scene, cluster::crashAndRestart);
            for (Moment moment : Coverage.ALL ? MOMENTS : MOMENTS.subList(4, 6)) {
                failAt(scene, moment, cluster::crashAndRestart);
            }
            scene.writers.stopAndCheckAfterOutage();
        }
    }

    @ParameterizedTest
    @MethodSource("variants")
    void theSameCommandFinishesOnThePromotedStandby(Variant variant, @TempDir Path folder) throws IOException {
        try (Cluster cluster = Cluster.start(folder)) {
            cluster.addStandby();
            try (Scene scene = new Scene(cluster.createDatabase(), variant, 5000)) {
                failInBackfill(scene, cluster::failOver);
                for (Moment moment : Coverage.ALL ? MOMENTS : List.<Moment>of()) {
                    cluster.addStandby();
                    scene.reconnect();
                    failAt(scene, moment, cluster::failOver);
                }
                scene.writers.stopAndCheckAfterOutage();
            }
        }
    }

    private static void cutCommit(Scene scene, Order order, Relay.Fate fate) {
        AtomicBoolean swapping = new AtomicBoolean();
        AtomicBoolean struck = new AtomicBoolean();
        CompletableFuture<Outcome> command;
        try (Relay relay = Relay.to(scene.database)) {
            relay.decideBy(message -> swapping.get() && message.contains("COMMIT") && !struck.getAndSet(true)
                    ? fate
                    : Relay.Fate.DELIVERED);
            Keyswap keyswap = Keyswap.using(relay.dataSource(scene.database))
                    .with(Settings.defaults().listener(Steps.once("before Swap", () -> swapping.set(true))));
            command = inBackground(() -> order.give(keyswap, scene.spec));
            Waiting.until(() -> command.isDone() || (struck.get() && fate == Relay.Fate.STALLED));
            // However long the network hangs, the server must not sit on the swap's locks.
            scene.writers.awaitCommits(20);
        }
        assertEnds(FAILED, () -> resultOf(command)).hasMessageContainingAll("connection was lost", "keyswap status");
    }

    /** Batches commit without waiting for the disk, so the last of them may be lost. */
    private static void failInBackfill(Scene scene, Runnable fault) {
        Keyswap slow = scene.keyswap.with(Settings.defaults().workers(2).throttle(new Throttle(null, null, 1000L)));
        CompletableFuture<Outcome> run = inBackground(() -> Order.RUN.give(slow, scene.spec));
        Waiting.untilWaitingFor(scene.keyswap, run, "rows a second");
        fault.run();
        assertEnds(FAILED, () -> resultOf(run));
        scene.reconnect();
        scene.keyswap.throttle(TABLE, new Throttle(null, null, 0L));
        Steps steps = Steps.heard();
        Order.RUN.give(scene.heardBy(steps), scene.spec);
        assertThat(steps.notices).noneMatch(notice -> notice.contains("out of step"));
        scene.assertDone(Order.RUN);
    }

    private static void failAt(Scene scene, Moment moment, Runnable fault) {
        Keyswap doomed = scene.heardBy(Steps.once(moment.point(), fault));
        assertEnds(FAILED, () -> moment.order().give(doomed, scene.spec)).hasMessageContaining("connection was lost");
        scene.reconnect();
        scene.complete(moment.order());
        scene.writers.awaitCommits(5);
    }
}
