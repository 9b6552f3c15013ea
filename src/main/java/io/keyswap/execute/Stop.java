package io.keyswap.execute;

import io.keyswap.db.Session;
import io.keyswap.model.KeyswapException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The switch by which any thread stops a command. It stays set. */
public final class Stop {
    private final CountDownLatch requested = new CountDownLatch(1);
    private final Set<Session> sessions = ConcurrentHashMap.newKeySet();

    /** Cancels the statements that are running. Commands end at their next step. */
    public void request() {
        requested.countDown();
        sessions.forEach(Session::cancel);
    }

    boolean isRequested() {
        return requested.getCount() == 0;
    }

    void watch(Session session) {
        sessions.add(session);
    }

    void forget(Session session) {
        sessions.remove(session);
    }

    void check() {
        if (isRequested()) {
            throw stopped();
        }
    }

    void sleep(Duration time) {
        try {
            if (requested.await(time.toNanos(), TimeUnit.NANOSECONDS)) {
                throw stopped();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw stopped();
        }
    }

    static KeyswapException stopped() {
        return KeyswapException.failed("Stopped. Nothing is lost, and the same command goes on from here.");
    }
}
