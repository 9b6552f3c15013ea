package io.keyswap.strategy.column;

import io.keyswap.conversion.Format;
import io.keyswap.conversion.IntegerType;
import io.keyswap.db.Tokens;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;

/** Estimates the disk and the WAL that shadow columns need. docs/benchmark.md holds the estimates against a run. */
record ColumnCost(Job job) {
    /** Page passes move about this share of the rows to make room for the rest. */
    private static final double MOVED_ROWS = 0.15;

    long disk() {
        return indexBytes()
                + job.leaves().stream()
                        .mapToLong(table -> Math.round(MOVED_ROWS * (table.bytes() + table.indexBytes()))
                                + table.rows()
                                        * job.twinsOn(table).stream()
                                                .mapToInt(twin -> width(job, twin))
                                                .sum())
                        .sum();
    }

    /** Each page is logged whole, and each row is locked and written again. */
    long wal() {
        return indexBytes()
                + job.leaves().stream()
                        .mapToLong(table -> 2 * table.bytes() + 100 * table.rows())
                        .sum();
    }

    /** About how many bytes a twin adds to a row. */
    static int width(Job job, Twin twin) {
        String type = twin.fresh().type();
        if (IntegerType.of(type).isPresent()) {
            return Long.BYTES;
        }
        int text = job.isPolymorphic(twin)
                ? 36
                : job.spec().generate().map(Format::parse).map(Format::length).orElse(15);
        return type.equals("uuid") ? 16 : (text + Long.BYTES) / Long.BYTES * Long.BYTES;
    }

    private long indexBytes() {
        return job.leaves().stream()
                .flatMap(table -> job.catalog().indexesOn(table).stream().filter(index -> job.twinsOn(table).stream()
                        .map(Twin::name)
                        .anyMatch(Tokens.of(index.definition())::mentions)))
                .mapToLong(index -> index.bytes() * (index.isPrimaryKey() ? 2 : 1))
                .sum();
    }
}
