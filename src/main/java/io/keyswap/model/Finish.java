package io.keyswap.model;

import org.jspecify.annotations.Nullable;

/**
 * How to finalize a migration.
 *
 * @param keepOldAs the name under which the key's table keeps its old key, or null to drop it
 * @param oldSchemaUnused whether the schema of views that shows the old key may be dropped
 */
public record Finish(@Nullable String keepOldAs, boolean oldSchemaUnused) {
    public static final Finish PLAIN = new Finish(null, false);
}
