package io.keyswap.runbook.shell;

import io.keyswap.model.KeyswapException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** The switch that ends every wait, statement and child process of a runbook. Any thread may use it. */
public final class StopSignal {
    private final CompletableFuture<Boolean> signal = new CompletableFuture<>();
    private final Set<Runnable> actions = ConcurrentHashMap.newKeySet();

    public void request() {
        signal.complete(true);
        actions.forEach(Runnable::run);
    }

    public boolean isRequested() {
        return signal.isDone();
    }

    public void check() {
        if (isRequested()) {
            throw KeyswapException.failed("Stopped. The same command continues from here.");
        }
    }

    /** Completes when the time is up, or sooner on a stop. */
    public CompletableFuture<?> after(Duration pause) {
        return CompletableFuture.anyOf(
                signal,
                new CompletableFuture<Boolean>().completeOnTimeout(false, pause.toMillis(), TimeUnit.MILLISECONDS));
    }

    public void sleep(Duration pause) {
        after(pause).join();
        check();
    }

    /** Does work that {@code cancel} ends if a stop comes meanwhile. */
    public <T> T cancelling(Runnable cancel, Supplier<T> work) {
        actions.add(cancel);
        try {
            check();
            return work.get();
        } finally {
            actions.remove(cancel);
        }
    }
}
