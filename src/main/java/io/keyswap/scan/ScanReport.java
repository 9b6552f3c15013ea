package io.keyswap.scan;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a scan found. Names are written as in SQL, and commands are quoted for a POSIX shell.
 *
 * @param integers the fullest first
 * @param uuids the largest saving first
 * @param references the likeliest first
 * @param calls by the name of their routine
 * @param unmeasured keys whose values could not be read
 */
public record ScanReport(
        List<Range> integers,
        List<UuidText> uuids,
        List<LikelyReference> references,
        List<NarrowCall> calls,
        List<Unmeasured> unmeasured) {
    /** What runs out. */
    public enum Kind {
        /** The type of a key, or of another column that a sequence feeds. */
        COLUMN,
        /** The type of a column that is narrower than the key that it refers to. */
        REFERENCE,
        /** A sequence, before any column that it feeds. */
        SEQUENCE
    }

    /**
     * A range of integers that is being used up.
     *
     * @param value the value nearest to the limit; for a reference, the key's
     * @param estimated whether the value comes from statistics and a sample, and so may be too low
     * @param command null where keyswap cannot help, since the column belongs to no primary key
     */
    public record Range(
            Kind kind,
            String name,
            String type,
            long value,
            long limit,
            double percentUsed,
            boolean estimated,
            @Nullable String command) {}

    /**
     * A text key that holds UUIDs.
     *
     * @param matching how many of the sampled values are the prefix and a UUID
     * @param columns the key and the columns that refer to it
     * @param savedBytes an estimate for those columns and their indexes
     */
    public record UuidText(
            String name,
            String type,
            String prefix,
            int sampled,
            int matching,
            int columns,
            long savedBytes,
            String command) {}

    /**
     * A column that seems to hold a key without a foreign key, and that would have to change with it.
     *
     * @param key null for a polymorphic column whose rows do not tell which keys it holds
     * @param flags what to add to the key's command
     */
    public record LikelyReference(
            String name, String type, @Nullable String key, boolean strong, List<String> evidence, String flags) {}

    /**
     * A call that would fail once a key has its new type.
     *
     * @param passes what is passed to what
     */
    public record NarrowCall(String routine, String passes, String statement) {}

    public record Unmeasured(String name, String reason) {}
}
