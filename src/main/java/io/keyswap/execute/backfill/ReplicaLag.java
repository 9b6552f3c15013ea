package io.keyswap.execute.backfill;

import io.keyswap.db.Roles;
import io.keyswap.db.Session;
import io.keyswap.model.KeyswapException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How far the slowest replica's replay is behind. A receiver that never replays, such as pg_receivewal, is no replica. */
public final class ReplicaLag {
    private static final int MAX_SAMPLES = 100_000;
    /** The role with which this login sees replicas' positions. Without one they are null, which would read as no lag. */
    private static final String READER =
            "SELECT CASE WHEN pg_has_role('pg_read_all_stats', 'USAGE') THEN current_setting('role')"
                    + " WHEN pg_has_role(session_user, 'pg_read_all_stats', 'USAGE') THEN 'none'"
                    + " WHEN " + Roles.mayBecome("'pg_read_all_stats'") + " THEN 'pg_read_all_stats' END";

    private record Reading(long position, @Nullable Long replayed, double seconds) {}

    private record Sample(long position, long nanos) {}

    private final Deque<Sample> unreplayed = new ArrayDeque<>();
    private boolean sawReplica;

    public static void requireVisible(Session session) {
        if (session.value(READER).isEmpty()) {
            throw KeyswapException.refused(
                    "Refused: --max-lag needs to read pg_stat_replication, which this role may not.\n"
                            + "Nothing was changed. Have pg_monitor granted to it, or throttle with --max-wal-rate.");
        }
    }

    /**
     * The server's own figure stands still while a replica does, so the age of what it has not replayed counts too.
     * Empty once every replica has disconnected.
     */
    Optional<Duration> measure(Session session) {
        String role = session.value(READER)
                .orElseThrow(
                        () -> KeyswapException.failed(
                                "Stopped: this migration has a limit on replica lag, and this role may not read pg_stat_replication to keep it.\n"
                                        + "No data is lost. Have pg_monitor granted to it, or lift the limit with keyswap throttle and --max-lag 0s."));
        Reading now = session.discarding(() -> {
            session.column("SELECT set_config('role', ?, true)", role);
            return session.row(Reading.class, """
                    SELECT pg_current_wal_flush_lsn() - '0/0' AS position, min(replay_lsn - '0/0') AS replayed,
                           coalesce(max(extract(epoch FROM replay_lag)), 0) AS seconds
                    FROM pg_stat_replication WHERE replay_lsn IS NOT NULL""");
        });
        Long replayed = now.replayed();
        if (replayed == null) {
            return sawReplica ? Optional.empty() : Optional.of(Duration.ZERO);
        }
        sawReplica = true;
        if (unreplayed.size() < MAX_SAMPLES) {
            unreplayed.addLast(new Sample(now.position(), System.nanoTime()));
        }
        while (!unreplayed.isEmpty() && unreplayed.getFirst().position() <= replayed) {
            unreplayed.removeFirst();
        }
        return Optional.of(
                unreplayed.isEmpty()
                        ? Duration.ZERO
                        : Duration.ofNanos(Math.max(
                                System.nanoTime() - unreplayed.getFirst().nanos(), (long) (now.seconds() * 1e9))));
    }
}
