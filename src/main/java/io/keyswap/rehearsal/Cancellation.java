package io.keyswap.rehearsal;

import io.keyswap.model.KeyswapException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Lets another thread stop whatever the rehearsal is doing. */
final class Cancellation {
    private final Set<Runnable> actions = ConcurrentHashMap.newKeySet();
    private volatile boolean requested;

    void request() {
        requested = true;
        actions.forEach(Runnable::run);
    }

    void check() {
        if (requested) {
            throw KeyswapException.failed("Stopped. The rehearsal changed nothing.");
        }
    }

    /** Does work that the given action interrupts. Whatever error that causes is reported as the stop that it is. */
    <T> T during(Runnable interrupt, Supplier<T> work) {
        actions.add(interrupt);
        try {
            check();
            return work.get();
        } catch (RuntimeException failure) {
            check();
            throw failure;
        } finally {
            actions.remove(interrupt);
        }
    }
}
