package io.keyswap.faults;

import static io.keyswap.faults.Waiting.inBackground;
import static io.keyswap.faults.Waiting.resultOf;
import static io.keyswap.model.KeyswapException.Kind.FAILED;
import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static io.keyswap.testing.KeyChange.TABLE;
import static io.keyswap.testing.MigrationTest.assertEnds;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.Keyswap;
import io.keyswap.model.Event;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.Stage;
import io.keyswap.model.Status;
import io.keyswap.model.Throttle;
import io.keyswap.testing.Cluster;
import io.keyswap.testing.KeyChange;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Steers a run from another connection, as another terminal would. */
class ControlTest {
    private static final int ROWS = 20_000;
    private static final String UNFILLED = "select count(*) from parents where newid is null";

    @Test
    void pauseResumeAndThrottleReachARunningBackfillAndStatusSaysWhyItWaits() {
        try (TestDatabase database = TestDatabase.create()) {
            database.execute(KeyChange.SERIAL.schema(ROWS));
            Keyswap elsewhere = Keyswap.using(database.dataSource());
            Steps steps = Steps.heard();
            CompletableFuture<Outcome> run = start(database, steps, new Throttle(null, null, 200L));

            Waiting.untilWaitingFor(elsewhere, run, "the limit of 200 rows a second");
            Waiting.until(() -> steps.reports.stream()
                    .anyMatch(report -> report.timeLeft() != null
                            && report.rowsPerSecond() != null
                            && report.rowsPerSecond() > 0
                            && report.rowsPerSecond() < 400));

            elsewhere.pause(TABLE);
            Waiting.untilWaitingFor(elsewhere, run, "keyswap resume");
            elsewhere.throttle(TABLE, new Throttle(null, null, 0L));
            assertStandsStill(database);
            Status status = elsewhere.status(TABLE).orElseThrow();
            assertThat(status.running() && status.paused()).isTrue();
            assertThat(status.nextCommand()).isEqualTo("resume public.parents");

            elsewhere.throttle(TABLE, new Throttle(null, 1000L, null));
            elsewhere.resume(TABLE);
            Waiting.untilWaitingFor(elsewhere, run, "the WAL rate");
            elsewhere.throttle(TABLE, new Throttle(null, 0L, null));
            resultOf(run);
            assertThat(database.value(UNFILLED)).isEqualTo("0");
            assertThat(elsewhere.status(TABLE).orElseThrow().running()).isFalse();
            assertThat(elsewhere.history(TABLE))
                    .extracting(Event::action)
                    .containsSubsequence("pause", "throttle", "throttle", "resume", "throttle", "backfill");
        }
    }

    @Test
    void theBackfillWaitsForAStandbyThatFallsBehind(@TempDir Path folder) throws IOException {
        try (Cluster cluster = Cluster.start(folder)) {
            cluster.addStandby();
            TestDatabase database = cluster.createDatabase();
            database.execute(KeyChange.SERIAL.schema(ROWS));
            Keyswap elsewhere = Keyswap.using(database.dataSource());
            Throttle limits = new Throttle(Duration.ofMillis(500), null, 200L);
            assertEnds(REFUSED, () -> resultOf(start(database, Steps.heard(), limits)))
                    .hasMessageContaining("pg_monitor");

            database.executeAsSuperuser("grant pg_monitor to app_owner");
            cluster.executeOnStandby("select pg_wal_replay_pause()");
            CompletableFuture<Outcome> run = start(database, Steps.heard(), limits);
            Waiting.untilWaitingFor(elsewhere, run, "a replica that is");
            elsewhere.throttle(TABLE, new Throttle(null, null, 0L));
            assertStandsStill(database);

            cluster.executeOnStandby("select pg_wal_replay_resume()");
            resultOf(run);
            assertThat(database.value(UNFILLED)).isEqualTo("0");
        }
    }

    @Test
    void cancelStopsABackfillWhichTheNextRunTakesUp() {
        try (Scene scene = new Scene(Variant.PLAIN)) {
            Keyswap keyswap = Keyswap.using(scene.database.dataSource())
                    .with(Settings.defaults().throttle(new Throttle(null, null, 50L)));
            CompletableFuture<Outcome> run = inBackground(() -> Order.RUN.give(keyswap, scene.spec));
            Waiting.untilWaitingFor(scene.keyswap, run, "rows a second");
            keyswap.cancel();
            assertEnds(FAILED, () -> resultOf(run)).hasMessageStartingWith("Stopped");
            assertThat(scene.keyswap.status(TABLE).orElseThrow().running()).isFalse();

            scene.keyswap.throttle(TABLE, new Throttle(null, null, 0L));
            scene.complete(Order.RUN);
            scene.writers.stopAndCheck();
        }
    }

    private static CompletableFuture<Outcome> start(TestDatabase database, Steps steps, Throttle limits) {
        return inBackground(() -> Keyswap.using(database.dataSource())
                .with(Settings.defaults().workers(2).listener(steps).throttle(limits))
                .run(KeyChange.SERIAL.spec(), Stage.BACKFILL));
    }

    private static void assertStandsStill(TestDatabase database) {
        Waiting.untilFound(database, "select from pg_locks where relation = 'parents'::regclass having count(*) = 0");
        String unfilled = database.value(UNFILLED);
        Waiting.pass(Duration.ofMillis(600));
        assertThat(database.value(UNFILLED)).isEqualTo(unfilled).isNotEqualTo("0");
    }
}
