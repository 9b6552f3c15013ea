package io.keyswap.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.keyswap.db.Session;
import io.keyswap.demo.DemoReport.Phase;
import io.keyswap.demo.DemoReport.Traffic;
import io.keyswap.model.Listener;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoTest {
    @TempDir
    Path temporary;

    private Demo demo;

    @Test
    void losesNothingFailsNoClientAndLeavesNothingBehind() {
        DemoReport report = new Demo(2000, temporary, Duration.ofMillis(100), new Listener() {}).run();

        assertThat(report.phases())
                .extracting(Phase::name)
                .containsExactly("no migration", "run", "cutover", "rollback", "cutover", "finalize");
        assertThat(report.clients()).hasSize(2).allSatisfy(client -> {
            assertThat(client.transactions()).isPositive();
            assertThat(client.errors()).isZero();
            assertThat(client.firstError()).isNull();
        });
        assertThat(report.lostWrites()).isZero();
        assertThat(report.rows())
                .isEqualTo(2
                        * (2000
                                + report.clients().stream()
                                        .mapToLong(Traffic::transactions)
                                        .sum()));
        assertThat(List.of(report.before().type(), report.after().type())).containsExactly("text", "uuid");
        assertThat(temporary).isEmptyDirectory();
    }

    @Test
    void stopsItsServerWhenCancelled() {
        long[] server = new long[1];
        demo = new Demo(10, temporary, Duration.ofMillis(100), new Listener() {
            @Override
            public void stepFinished(String step) {
                server[0] = serverProcess();
                demo.cancel();
            }
        });

        assertThatThrownBy(demo::run).hasMessageStartingWith("Stopped.");
        assertThat(ProcessHandle.of(server[0]).flatMap(process -> process.info().arguments()))
                .isEmpty();
        assertThat(temporary).isEmptyDirectory();
    }

    @Test
    void countsEveryKindOfLostWrite() {
        try (TestDatabase database = TestDatabase.create();
                Session session = Session.open(database.dataSource())) {
            Tracker tracker = new Tracker(session, 3);
            database.execute("""
                    create table trackingevents as select md5(n::text)::uuid id, 0 scans from generate_series(1, 3) n;
                    create table trackingeventdetails as
                      select md5(n::text)::uuid "trackingEventId", n::text body from generate_series(1, 3) n
                    """);
            assertThat(tracker.lostWrites(List.of())).isZero();
            assertThat(tracker.lostWrites(List.of(UUID.randomUUID())))
                    .as("an insert and an update")
                    .isEqualTo(2);

            database.execute("update trackingeventdetails set \"trackingEventId\" = md5('1')::uuid where body = '2'");
            assertThat(tracker.lostWrites(List.of())).as("a wrong link").isOne();
        }
    }

    private long serverProcess() {
        try {
            return Long.parseLong(Files.readAllLines(
                            temporary.toFile().listFiles()[0].toPath().resolve("postmaster.pid"))
                    .get(0));
        } catch (IOException e) {
            throw new AssertionError(e);
        }
    }
}
