package io.keyswap.execute.backfill;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Session;
import java.time.Duration;
import java.util.Map;

/**
 * The pages of a table on the server that keyswap is connected to.
 *
 * @param asPlanned a statement that fails if the table is no longer as the backfill was planned for
 */
record TableHeap(Session session, Relation table, String asPlanned) implements Heap {
    TableHeap {
        session.set(
                Map.of("synchronous_commit", "off", "enable_seqscan", "off", "max_parallel_workers_per_gather", "0"));
    }

    @Override
    public Duration aim() {
        return Duration.ofMillis(25);
    }

    @Override
    public long number(String query) {
        return session.number(query);
    }

    @Override
    public Batch commit(String update) {
        long started = System.nanoTime();
        long rows = BatchTransaction.commit(session, table, asPlanned, update);
        return new Batch(rows, System.nanoTime() - started);
    }
}
