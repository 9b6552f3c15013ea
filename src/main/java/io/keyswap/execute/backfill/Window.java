package io.keyswap.execute.backfill;

import java.util.List;
import java.util.OptionalInt;

/** A range of pages on its way through its passes. One worker has it at a time. */
final class Window {
    private final long first;
    private final long last;
    private List<Integer> limits = List.of();
    private int pass;
    private long next;
    private long rowsInPass;
    private long postponedAt;

    Window(long first, long last) {
        this.first = first;
        this.last = last;
        next = first;
    }

    long first() {
        return first;
    }

    long last() {
        return last;
    }

    /** The page at which the current pass goes on. */
    long next() {
        return next;
    }

    boolean isNew() {
        return isInFirstPass() && next == first;
    }

    boolean isInFirstPass() {
        return pass == 0;
    }

    void schedule(List<Integer> rowsPerPage) {
        limits = rowsPerPage;
    }

    /** The rows to take from each page in this pass. The last pass takes all that are left. */
    OptionalInt limit() {
        return pass < limits.size() ? OptionalInt.of(limits.get(pass)) : OptionalInt.empty();
    }

    /** Moves past a batch, and gives its share of the window's work, in pages. */
    double advance(long pages, long rows) {
        double share = pass <= limits.size() ? (double) pages / (limits.size() + 1) : 0;
        next += pages;
        rowsInPass += rows;
        if (next > last) {
            // An empty pass means that an earlier run was here.
            int skipped = rowsInPass == 0 ? Math.max(0, limits.size() - pass) : 0;
            share += (double) skipped * (last - first + 1) / (limits.size() + 1);
            pass += 1 + skipped;
            next = first;
            rowsInPass = 0;
        }
        return share;
    }

    boolean isBetweenPasses() {
        return next == first;
    }

    boolean hadAllPasses() {
        return pass > limits.size();
    }

    void postpone() {
        postponedAt = System.nanoTime();
    }

    long postponedAt() {
        return postponedAt;
    }
}
