package io.keyswap.execute.backfill;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;

/** Hands out a table's pages in windows, and knows up to which page all are done. Workers share it. */
final class Windows {
    static final int PAGES = 512;

    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long PATIENT_RETRY_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final long end;
    private final NavigableSet<Long> open = new TreeSet<>();
    private final Deque<Window> postponed = new ArrayDeque<>();
    private long next;
    private long lastRetry = System.nanoTime();
    private long lastFinished = System.nanoTime();

    Windows(long next, long end) {
        this.next = next;
        this.end = end;
    }

    /** New pages come first. Those with locked rows get a turn now and then, so that the saved position moves on. */
    synchronized Optional<Window> take() {
        long now = System.nanoTime();
        Window waiting = postponed.peekFirst();
        if (waiting != null
                && (next >= end ? now - waiting.postponedAt() > RETRY_NANOS : now - lastRetry > PATIENT_RETRY_NANOS)) {
            lastRetry = now;
            return Optional.of(postponed.removeFirst());
        }
        if (next >= end) {
            return Optional.empty();
        }
        Window window = new Window(next, Math.min(end, next + PAGES) - 1);
        open.add(next);
        next = window.last() + 1;
        return Optional.of(window);
    }

    long end() {
        return end;
    }

    synchronized void passed(long updatedRows) {
        if (updatedRows > 0) {
            lastFinished = System.nanoTime();
        }
    }

    synchronized void postpone(Window window) {
        window.postpone();
        postponed.addLast(window);
    }

    synchronized void finish(Window window) {
        open.remove(window.first());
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
}
