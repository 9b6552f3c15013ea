package io.keyswap.catalog;

import org.jspecify.annotations.Nullable;

/** A CHECK constraint. */
public record Check(
        long oid,
        String name,
        long table,
        String expression,
        boolean valid,
        boolean enforced,
        boolean noInherit,
        boolean inherited,
        boolean local,
        @Nullable String comment) {}
