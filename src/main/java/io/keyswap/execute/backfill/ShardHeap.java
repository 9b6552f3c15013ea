package io.keyswap.execute.backfill;

import io.keyswap.db.Json;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.step.Backfill;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The pages of a shard. Only statements and counts pass through the coordinator.
 *
 * @param asPlanned a statement that fails if the shard is no longer as the backfill was planned for
 */
record ShardHeap(Session session, Placement placement, String function, String asPlanned) implements Heap {
    private static final String SERIALIZATION_FAILURE = "40001";
    private static final String SETTINGS = Json.write(new TreeMap<>(Map.of(
            Backfill.SETTING,
            "on",
            "lock_timeout",
            "50",
            "enable_seqscan",
            "off",
            "enable_tidscan",
            "on",
            "jit",
            "off",
            "row_security",
            "off")));

    private record Result(
            long rows,
            long nanos,
            @Nullable String state,
            @Nullable String message) {}

    /** Longer than on one server, since each batch pays for a connection. */
    @Override
    public Duration aim() {
        return Duration.ofMillis(75);
    }

    @Override
    public long number(String query) {
        String answer = placement.ask(session, query);
        return answer.isEmpty() ? 0 : Long.parseLong(answer);
    }

    @Override
    public Batch commit(String update) {
        String call = "SELECT %s(%s, %s, %s)"
                .formatted(function, Sql.literal(SETTINGS), Sql.literal(asPlanned), Sql.literal(update));
        Result result = Json.read(placement.ask(session, call), Result.class);
        if (result.state() != null) {
            SqlFailure failure = placement.failure(result.state(), String.valueOf(result.message()));
            if (!failure.isContention() && !failure.is(SERIALIZATION_FAILURE)) {
                throw failure;
            }
        }
        return new Batch(result.rows(), Math.max(1, result.nanos()));
    }
}
