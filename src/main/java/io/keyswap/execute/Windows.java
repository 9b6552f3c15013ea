package io.keyswap.execute;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;

/** Hands out a table's pages in windows, and knows up to which page all are done. Workers share it. */
final class Windows {
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long PATIENT_RETRY_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** A range of pages, and the limits of the passes that it has yet to get. */
    static final class Window {
        private final long first;
        private final long last;
        private final Deque<Integer> limits = new ArrayDeque<>();
        private int passes;
        private long postponedAt;
        private double pagesCounted;

        Window(long first, long last) {
            this.first = first;
            this.last = last;
        }

        long first() {
            return first;
        }

        long last() {
            return last;
        }

        long pages() {
            return last - first + 1;
        }

        Deque<Integer> limits() {
            return limits;
        }

        void schedule(List<Integer> planned) {
            limits.addAll(planned);
        }

        /** Counts a pass, and says whether it is the first. */
        boolean beginPass() {
            return passes++ == 0;
        }
    }

    private final long end;
    private final NavigableSet<Long> open = new TreeSet<>();
    private final Deque<Window> postponed = new ArrayDeque<>();
    private long next;
    private long lastRetry = System.nanoTime();
    private long lastFinished = System.nanoTime();
    private double pagesDone;
    private long rows;

    Windows(long next, long end) {
        this.next = next;
        this.end = end;
        pagesDone = next;
    }

    /** New pages come first. Those with locked rows get a turn now and then, so that the saved position moves on. */
    synchronized Optional<Window> take(long pages) {
        long now = System.nanoTime();
        Window waiting = postponed.peekFirst();
        if (waiting != null
                && (next >= end ? now - waiting.postponedAt > RETRY_NANOS : now - lastRetry > PATIENT_RETRY_NANOS)) {
            lastRetry = now;
            return Optional.of(postponed.removeFirst());
        }
        if (next >= end) {
            return Optional.empty();
        }
        Window window = new Window(next, Math.min(end, next + pages) - 1);
        open.add(next);
        next = window.last + 1;
        return Optional.of(window);
    }

    long end() {
        return end;
    }

    synchronized void passed(Window window, long updatedRows) {
        double share = (window.pages() - window.pagesCounted) / (window.limits.size() + 1);
        window.pagesCounted += share;
        pagesDone += share;
        rows += updatedRows;
        if (updatedRows > 0) {
            lastFinished = System.nanoTime();
        }
    }

    synchronized void postpone(Window window) {
        window.postponedAt = System.nanoTime();
        postponed.addLast(window);
    }

    synchronized void finish(Window window) {
        open.remove(window.first);
        lastFinished = System.nanoTime();
    }

    synchronized boolean hasPostponed() {
        return !postponed.isEmpty();
    }

    synchronized Duration sinceProgress() {
        return Duration.ofNanos(System.nanoTime() - lastFinished);
    }

    synchronized long firstOpenPage() {
        return open.isEmpty() ? next : open.first();
    }

    synchronized Monitor.Measure measure() {
        return new Monitor.Measure(Math.min(1, pagesDone / Math.max(1, end)), rows);
    }
}
