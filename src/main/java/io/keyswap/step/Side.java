package io.keyswap.step;

import java.util.Locale;

/** One of a column's two forms. Cutover makes NEW live, and rollback OLD. */
public enum Side {
    OLD,
    NEW;

    public Side other() {
        return this == OLD ? NEW : OLD;
    }

    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
