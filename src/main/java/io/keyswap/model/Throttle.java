package io.keyswap.model;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Limits on the backfill's pace. Null leaves a limit as it is, and zero removes it.
 *
 * @param maxLag the backfill waits while a replica's replay is further behind than this
 * @param walBytesPerSecond counts all WAL that the server writes, the application's too
 */
public record Throttle(
        @Nullable Duration maxLag,
        @Nullable Long walBytesPerSecond,
        @Nullable Long rowsPerSecond) {
    public static final Throttle UNCHANGED = new Throttle(null, null, null);

    public Throttle {
        if ((maxLag != null && maxLag.isNegative())
                || (walBytesPerSecond != null && walBytesPerSecond < 0)
                || (rowsPerSecond != null && rowsPerSecond < 0)) {
            throw KeyswapException.usage("A throttle limit cannot be negative. Give 0 to remove a limit.");
        }
    }
}
