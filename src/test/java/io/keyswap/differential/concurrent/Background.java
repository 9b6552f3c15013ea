package io.keyswap.differential.concurrent;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Runs what may wait for a lock, and waits for it. */
final class Background {
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final Executor NEW_THREAD = task -> new Thread(task, "differential").start();

    private Background() {}

    static CompletableFuture<Void> run(Runnable work) {
        return CompletableFuture.runAsync(work, NEW_THREAD);
    }

    static <T> CompletableFuture<T> call(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, NEW_THREAD);
    }

    /** Throws what the work threw. */
    static <T> T result(CompletableFuture<T> work) {
        until(work::isDone);
        try {
            return work.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Waits until the work has ended, or else a query gives a row. */
    static void untilDoneOrFound(CompletableFuture<?> work, Client watcher, String query) {
        until(() -> work.isDone() || !watcher.must(query).isEmpty());
    }

    private static void until(BooleanSupplier condition) {
        Instant deadline = Instant.now().plus(PATIENCE);
        while (!condition.getAsBoolean()) {
            if (Instant.now().isAfter(deadline)) {
                throw new Fault("something hangs", "It has not ended in " + PATIENCE.toSeconds() + " s.");
            }
            LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
        }
    }
}
