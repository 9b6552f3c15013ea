package io.keyswap.faults;

import static io.keyswap.faults.Waiting.inBackground;
import static io.keyswap.faults.Waiting.resultOf;
import static io.keyswap.model.KeyswapException.Kind.BUSY;
import static io.keyswap.testing.KeyChange.TABLE;
import static io.keyswap.testing.MigrationTest.assertEnds;

import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.testing.Cluster;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class AutovacuumTest {
    private static final String WORKER =
            "from pg_stat_activity where backend_type = 'autovacuum worker' and query like '%VACUUM%public.parents%'";

    /** The vacuum is made so slow that it would take minutes. */
    @Test
    void getsPastAnOrdinaryVacuumAndWaitsForOneAgainstWraparound(@TempDir Path folder) throws IOException {
        try (Cluster cluster = Cluster.start(folder);
                Scene scene = new Scene(cluster.createDatabase(), Variant.PLAIN, 30_000)) {
            scene.database.execute("alter table parents set (autovacuum_enabled = off)");
            scene.complete(Order.RUN);
            scene.database.execute("""
                    alter table parents set (autovacuum_enabled = on, autovacuum_vacuum_cost_delay = 100,
                      autovacuum_vacuum_cost_limit = 1, autovacuum_vacuum_threshold = 0, autovacuum_vacuum_scale_factor = 0)""");
            Waiting.untilFound(scene.database, "select " + WORKER);
            scene.keyswap
                    .with(Settings.defaults().lockWait(Duration.ofSeconds(10)))
                    .cutover(TABLE);
            scene.assertDone(Order.CUTOVER);

            scene.database.execute("""
                    alter table parents set (autovacuum_enabled = off, autovacuum_freeze_max_age = 100000);
                    set synchronous_commit = off;
                    do $$ begin for n in 0 .. 100000 loop perform pg_current_xact_id(); commit; end loop; end $$""");
            Waiting.untilFound(scene.database, "select " + WORKER + " and query like '%wraparound%'");
            assertEnds(
                            BUSY,
                            () -> Order.FINALIZE.give(
                                    scene.keyswap.with(Settings.defaults().lockWait(Duration.ofSeconds(1))),
                                    scene.spec))
                    .hasMessageContaining("an anti-wraparound vacuum");

            CompletableFuture<Outcome> finalize = inBackground(() -> Order.FINALIZE.give(scene.keyswap, scene.spec));
            Waiting.untilWaitingFor(scene.keyswap, finalize, "an anti-wraparound vacuum");
            scene.writers.awaitCommits(5);
            Waiting.until(() -> {
                scene.database.executeAsSuperuser("select pg_cancel_backend(pid) " + WORKER);
                return finalize.isDone();
            });
            resultOf(finalize);
            scene.writers.stopAndCheck();
        }
    }
}
