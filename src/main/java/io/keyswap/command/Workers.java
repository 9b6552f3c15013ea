package io.keyswap.command;

import io.keyswap.db.Session;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs work on several threads, each with a connection of its own. */
public record Workers(Command command, int count) {
    private static final long TICK_MILLIS = 1000;

    /**
     * Returns once all have ended, and throws the first failure.
     *
     * @param tick called once a second meanwhile, on this thread
     * @param halt tells the others to end, after a failure
     */
    public void run(Consumer<Session> work, Runnable tick, Runnable halt) {
        AtomicReference<@Nullable RuntimeException> failure = new AtomicReference<>();
        CountDownLatch ended = new CountDownLatch(count);
        for (int number = 0; number < count; number++) {
            Runnable worker = () -> {
                try {
                    Session session = command.connect();
                    try {
                        work.accept(session);
                    } finally {
                        command.release(session);
                    }
                } catch (RuntimeException problem) {
                    failure.compareAndSet(null, problem);
                    halt.run();
                } finally {
                    ended.countDown();
                }
            };
            new Thread(worker, "keyswap-worker-" + number).start();
        }
        try {
            while (!ended.await(TICK_MILLIS, TimeUnit.MILLISECONDS)) {
                tick.run();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Stop.stopped();
        } finally {
            halt.run();
        }
        RuntimeException problem = failure.get();
        if (problem != null) {
            throw problem;
        }
    }
}
