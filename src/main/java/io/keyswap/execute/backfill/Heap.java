package io.keyswap.execute.backfill;

import java.time.Duration;

/** The pages of one backfill, and how a worker's statements get to them. */
interface Heap {
    /** @param nanos how long the rows were locked */
    record Batch(long rows, long nanos) {}

    /** How long a batch should take. The application may have to wait that long for one of its rows. */
    Duration aim();

    /** The number that a query of the pages gives, or 0. */
    long number(String query);

    /** Commits an update. It has no rows if it met a lock, and is to be tried later. */
    Batch commit(String update);
}
