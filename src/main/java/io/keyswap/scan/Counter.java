package io.keyswap.scan;

/**
 * A row of {@code sql/scan/sequences.sql}.
 *
 * @param end the last value that it can give
 */
record Counter(
        long oid,
        String name,
        String type,
        boolean ascending,
        long start,
        boolean cycle,
        long end,
        boolean readable,
        boolean usable) {
    /** Where its range begins: at zero, unless it was started on the far side of zero to gain room. */
    long origin() {
        return ascending ? Math.min(start, 0) : Math.max(start, 0);
    }

    boolean endsBefore(long limit) {
        return ascending ? end < limit : end > limit;
    }

    boolean canRunOut() {
        return !cycle && endsBefore(ascending ? Long.MAX_VALUE : -Long.MAX_VALUE);
    }
}
