package io.keyswap.execute.backfill;

import java.util.List;
import java.util.OptionalInt;

/** A range of pages on its way through its passes. One worker has it at a time. */
final class Window {
    private final long first;
    private final long last;
    private List<Integer> limits = List.of();
    private double pendingOnPage;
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

    /** @param pending how many rows of an average page are to be filled */
    void schedule(List<Integer> rowsPerPage, double pending) {
        limits = rowsPerPage;
        pendingOnPage = pending;
    }

    /** What the rest of the passes are expected to do. */
    Forecast.Load loadLeft() {
        Forecast.Load load = Forecast.Load.NONE;
        double pending = pendingOnPage;
        for (int each = 0; each <= limits.size(); each++) {
            double rows = each < limits.size() ? Math.min(pending, limits.get(each)) : pending;
            pending -= rows;
            if (each == pass || (each > pass && rows > 0)) {
                load = load.plus(
                        Forecast.Load.of(each == 0, new Forecast.Amount(rows, 1)),
                        last + 1 - (each == pass ? next : first));
            }
        }
        return load;
    }

    /** The rows to take from each page in this pass. The last pass takes all that are left. */
    OptionalInt limit() {
        return pass < limits.size() ? OptionalInt.of(limits.get(pass)) : OptionalInt.empty();
    }

    /** Moves past a batch. */
    void advance(long pages, long rows) {
        next += pages;
        rowsInPass += rows;
        if (next > last) {
            // An empty pass means that an earlier run was here.
            int skipped = rowsInPass == 0 ? Math.max(0, limits.size() - pass) : 0;

            pass += 1 + skipped;
            next = first;
            rowsInPass = 0;
        }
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
