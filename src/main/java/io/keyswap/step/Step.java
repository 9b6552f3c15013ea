package io.keyswap.step;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One unit of a plan. Printing, running and exporting all read these. */
public sealed interface Step permits Ddl, SideBySide, RowCopy, Backfill, ShardBackfill, Scan, SnapshotWait {
    /** The SQLSTATE that keyswap's own checks raise when the database is not as planned. */
    String STALE = "KS001";

    String description();

    /** The table that it concerns, if it is only one. */
    @Nullable
    DurableId table();

    List<Lock> locks();

    /** A SQL condition that holds once it is done, or null if it always runs. */
    @Nullable
    String doneWhen();

    List<String> sql(Duration lockTimeout);
}
