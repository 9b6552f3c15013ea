package io.keyswap.rehearsal;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a rehearsal went.
 *
 * @param problems what was not as it should be; empty when the rehearsal passed
 * @param changes the schema after finalize, against the original
 * @param notCopied what the copy lacked, and so was not rehearsed
 * @param estimate null when the life cycle did not reach its end
 */
public record RehearsalReport(
        String table,
        List<Sample> samples,
        List<Phase> phases,
        List<String> problems,
        List<Change> changes,
        List<String> notCopied,
        @Nullable Estimate estimate) {
    /** @param rows the server's estimate for the real table */
    public record Sample(String table, long rows, long copied) {}

    /** A stage or command that ran on the copy. */
    public record Phase(
            String name, Duration time, @Nullable Double lockHeldMillis) {}

    /** The lines of an object's definition that differ. */
    public record Change(String object, List<String> removed, List<String> added) {}

    /**
     * What the real migration needs.
     *
     * @param time until READY; null when the sample is empty and the real tables are not
     */
    public record Estimate(@Nullable Duration time, long extraDiskBytes, long walBytes) {}
}
