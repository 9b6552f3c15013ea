package io.keyswap.faults;

import static io.keyswap.testing.MigrationTest.assertEnds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.keyswap.Keyswap;
import io.keyswap.db.Session;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.Throttle;
import io.keyswap.testing.Cluster;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A report on a standby must not read the rows as they were before the backfill. */
class StandbyTest {
    private static final Spec WIDEN = Spec.table("orders").to("bigint");

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anOldSnapshotOnAStandbyIsWaitedForAndNamed(boolean throughSlot, @TempDir Path folder) throws IOException {
        try (Cluster cluster = Cluster.start(folder)) {
            TestDatabase database = cluster.createDatabase();
            database.execute(
                    "create table orders (id serial primary key); insert into orders select generate_series(1, 100)");
            cluster.addStandby();
            Keyswap keyswap = Keyswap.using(database.dataSource());
            assertThat(keyswap.plan(WIDEN).findings()).extracting(Finding::code).contains("standby-feedback");
            if (throughSlot) {
                database.executeAsSuperuser("select pg_create_physical_replication_slot('reports')");
                cluster.executeOnStandby("alter system set primary_slot_name = reports");
            }
            cluster.executeOnStandby("alter system set hot_standby_feedback = on");
            cluster.executeOnStandby("alter system set wal_receiver_status_interval = 1");
            cluster.executeOnStandby("select pg_reload_conf()");

            try (Session report = Session.open(cluster.standbyDataSource())) {
                report.execute("begin isolation level repeatable read; select 1");
                await().until(() -> database.value(
                                throughSlot
                                        ? "select count(xmin) from pg_replication_slots"
                                        : "select count(backend_xmin) from pg_stat_replication")
                        .equals("1"));
                assertEnds(KeyswapException.Kind.BUSY, () -> keyswap.with(
                                        Settings.defaults().lockWait(Duration.ofSeconds(1)))
                                .run(WIDEN, Stage.CUTOVER))
                        .hasMessageContaining("a query on the standby");
            }

            assertThat(keyswap.run(WIDEN, Stage.CUTOVER).changed()).isTrue();
        }
    }

    @Test
    void aLimitOnLagThatCannotBeMeasuredStopsTheBackfill() {
        try (TestDatabase database = TestDatabase.create()) {
            database.execute(
                    "create table orders (id serial primary key); insert into orders select generate_series(1, 100)");
            Keyswap.using(database.dataSource(
                            database.createLogin("monitor", "noinherit in role app_owner, pg_monitor")))
                    .with(Settings.defaults().throttle(new Throttle(Duration.ofSeconds(1), null, null)))
                    .run(WIDEN, Stage.PREPARE);

            assertEnds(KeyswapException.Kind.FAILED, () -> Keyswap.using(database.dataSource())
                            .run(WIDEN, Stage.BACKFILL))
                    .hasMessageContaining("pg_monitor");
        }
    }
}
