package io.keyswap.strategy.column;

import io.keyswap.db.Tokens;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.strategy.KeyWidths;

/** Estimates the disk and the WAL that shadow columns need. docs/benchmark.md holds the estimates against a run. */
record ColumnCost(Job job) {
    /** Page passes move about this share of the rows to make room for the rest. */
    private static final double MOVED_ROWS = 0.07;

    long disk() {
        return indexBytes()
                + job.leaves().stream()
                        .mapToLong(table -> Math.round(MOVED_ROWS * (table.bytes() + table.indexBytes()))
                                + table.rows()
                                        * job.twinsOn(table).stream()
                                                .mapToInt(new KeyWidths(job)::fresh)
                                                .sum())
                        .sum();
    }

    /** Each page is logged whole, each row is locked and written again, and a checkpoint has some pages logged twice. */
    long wal() {
        return indexBytes()
                + job.leaves().stream()
                        .mapToLong(table -> 2 * table.bytes() + table.indexBytes() / 2 + 100 * table.rows())
                        .sum();
    }

    /** Each index on the key is built on the new columns. A unique one is built on the old columns too, for a rollback. */
    private long indexBytes() {
        KeyWidths widths = new KeyWidths(job);
        return job.leaves().stream()
                .flatMapToLong(table -> job.catalog().indexesOn(table).stream()
                        .filter(index -> job.twinsOn(table).stream()
                                .map(Twin::name)
                                .anyMatch(Tokens.of(index.definition())::mentions))
                        .mapToLong(
                                index -> widths.rebuilt(table, index) + (index.backsConstraint() ? index.bytes() : 0)))
                .sum();
    }
}
