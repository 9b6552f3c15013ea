package io.keyswap.execute;

import io.keyswap.db.Session;
import io.keyswap.model.KeyswapException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How far the slowest replica's replay is behind. */
final class ReplicaLag {
    private static final int MAX_SAMPLES = 100_000;

    private record Reading(long position, @Nullable Long replayed, double seconds) {}

    private record Sample(long position, long nanos) {}

    private final Deque<Sample> unreplayed = new ArrayDeque<>();

    /** Without this privilege the server shows replicas with no positions, which would read as no lag. */
    static void requireVisible(Session session) {
        if (!session.holds("pg_has_role('pg_read_all_stats', 'USAGE')")) {
            throw KeyswapException.refused(
                    "Refused: --max-lag needs to read pg_stat_replication, which this role may not.\n"
                            + "Nothing was changed. Have pg_monitor granted to it, or throttle with --max-wal-rate.");
        }
    }

    /** The server's own figure stands still while a replica does, so the age of what it has not replayed counts too. */
    Duration measure(Session session) {
        Reading now = session.row(Reading.class, """
                SELECT pg_current_wal_flush_lsn() - '0/0' AS position, min(replay_lsn - '0/0') AS replayed,
                       coalesce(max(extract(epoch FROM replay_lag)), 0) AS seconds
                FROM pg_stat_replication""");
        long replayed = Objects.requireNonNullElse(now.replayed(), Long.MAX_VALUE);
        if (unreplayed.size() < MAX_SAMPLES) {
            unreplayed.addLast(new Sample(now.position(), System.nanoTime()));
        }
        while (!unreplayed.isEmpty() && unreplayed.getFirst().position() <= replayed) {
            unreplayed.removeFirst();
        }
        return unreplayed.isEmpty()
                ? Duration.ZERO
                : Duration.ofNanos(
                        Math.max(System.nanoTime() - unreplayed.getFirst().nanos(), (long) (now.seconds() * 1e9)));
    }
}
