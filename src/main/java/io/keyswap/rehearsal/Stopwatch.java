package io.keyswap.rehearsal;

import io.keyswap.model.Listener;
import java.time.Duration;

/** Adds up the time spent in steps. It leaves out planning, which does not grow with the table. */
final class Stopwatch implements Listener {
    private long started;
    private long total;

    @Override
    public synchronized void stepStarted(String step) {
        started = System.nanoTime();
    }

    @Override
    public synchronized void stepFinished(String step) {
        total += System.nanoTime() - started;
    }

    /** The time since the last call. */
    synchronized Duration take() {
        Duration taken = Duration.ofNanos(total);
        total = 0;
        return taken;
    }
}
