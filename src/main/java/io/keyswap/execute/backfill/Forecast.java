package io.keyswap.execute.backfill;

import io.keyswap.command.Monitor;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Estimates how long a backfill has to go. Pages are a poor measure of that: the passes over one take ever fewer rows,
 * and a row of the first pass costs several of a later one. Workers share it.
 */
final class Forecast {
    /** Reading a page for a pass costs about as much as updating this many rows on it. */
    private static final double ROWS_FOR_PAGE = 3;

    /** How much dearer the first pass is taken to be, until a later one has been timed. */
    private static final double FIRST_PASS_FACTOR = 2;

    /** The weight of the newest window in what is expected of the pages that have not been looked at. */
    private static final double NEWEST = 0.25;

    /** Rows to update, and visits to pages. */
    record Amount(double rows, double pages) {
        static final Amount NONE = new Amount(0, 0);

        Amount plus(Amount other, double times) {
            return new Amount(rows + times * other.rows, pages + times * other.pages);
        }

        double units() {
            return rows + ROWS_FOR_PAGE * pages;
        }
    }

    /** The work of first passes, and that of later ones. */
    record Load(Amount first, Amount later) {
        static final Load NONE = new Load(Amount.NONE, Amount.NONE);

        static Load of(boolean firstPass, Amount amount) {
            return firstPass ? new Load(amount, Amount.NONE) : new Load(Amount.NONE, amount);
        }

        Load plus(Load other, double times) {
            return new Load(first.plus(other.first, times), later.plus(other.later, times));
        }

        double units() {
            return first.units() + later.units();
        }
    }

    private final double fractionAtStart;
    private final int workers;
    private final Map<Window, Load> open = new HashMap<>();
    private long unseenPages;
    private @Nullable Load perPage;
    private Load done = Load.NONE;
    private double firstSeconds;
    private double laterSeconds;
    private double expectedSoFar;
    private long rowLimit;
    private double fraction;

    Forecast(long nextPage, long endPage, int workers) {
        fractionAtStart = (double) nextPage / Math.max(1, endPage);
        unseenPages = endPage - nextPage;
        this.workers = workers;
    }

    /** Only the worker that has a window may pass it. */
    synchronized void scheduled(Window window) {
        long pages = window.last() - window.first() + 1;
        Load load = window.loadLeft();
        if (open.put(window, load) == null) {
            unseenPages -= pages;
            Load earlier = perPage;
            perPage = earlier == null
                    ? Load.NONE.plus(load, 1.0 / pages)
                    : earlier.plus(earlier, -NEWEST).plus(load, NEWEST / pages);
        }
    }

    /** @param rowsPerSecond the limit that is in force, or 0 */
    synchronized void passed(Window window, Load batch, long nanos, long rowsPerSecond) {
        rowLimit = rowsPerSecond;
        done = done.plus(batch, 1);
        if (batch.first().pages() > 0) {
            firstSeconds += nanos / 1e9;
        } else {
            laterSeconds += nanos / 1e9;
        }
        expectedSoFar += seconds(batch);
        if (window.hadAllPasses()) {
            open.remove(window);
        } else {
            open.put(window, window.loadLeft());
        }
    }

    /** The monitor holds these seconds against the clock, which takes in every other reason to wait. */
    synchronized Monitor.Measure measure() {
        Load left = Load.NONE.plus(Objects.requireNonNullElse(perPage, Load.NONE), unseenPages);
        for (Load load : open.values()) {
            left = left.plus(load, 1);
        }
        double share = done.units() / Math.max(1, done.units() + left.units());
        fraction = Math.max(fraction, fractionAtStart + (1 - fractionAtStart) * share);
        return new Monitor.Measure(
                fraction, Math.round(done.first().rows() + done.later().rows()), expectedSoFar, seconds(left));
    }

    private double seconds(Load load) {
        double first = firstSeconds / Math.max(1, done.first().units());
        double later = laterSeconds == 0
                ? first / FIRST_PASS_FACTOR
                : laterSeconds / done.later().units();
        return seconds(load.first(), first) + seconds(load.later(), later);
    }

    private double seconds(Amount amount, double secondsPerUnit) {
        return Math.max(amount.units() * secondsPerUnit / workers, rowLimit == 0 ? 0 : amount.rows() / rowLimit);
    }
}
