package io.keyswap.catalog;

import org.jspecify.annotations.Nullable;

/**
 * An extended statistics object.
 *
 * @param definition all between its name and FROM in CREATE STATISTICS
 */
public record Statistics(
        long oid,
        long table,
        String schema,
        String name,
        String definition,
        int target,
        String owner,
        boolean owned,
        @Nullable String comment) {}
