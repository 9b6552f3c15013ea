package io.keyswap.command;

import io.keyswap.db.Session;
import io.keyswap.model.KeyswapException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The switch by which any thread stops a command. It stays set. */
public final class Stop {
    private final CountDownLatch requested = new CountDownLatch(1);
    private final Set<Session> sessions = ConcurrentHashMap.newKeySet();
    private final Set<Thread> callers = new HashSet<>();

    /** Cancels the statements that are running. Commands end at their next step. */
    public void request() {
        requested.countDown();
        sessions.forEach(Session::cancel);
        synchronized (callers) {
            callers.forEach(Thread::interrupt);
        }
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

    public void check() {
        if (isRequested()) {
            throw stopped();
        }
    }

    public void sleep(Duration time) {
        try {
            if (requested.await(time.toNanos(), TimeUnit.NANOSECONDS)) {
                throw stopped();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw stopped();
        }
    }

    /** Calls the application's code, which a stop interrupts. */
    public <T> T interrupting(String what, Callable<T> call) {
        synchronized (callers) {
            check();
            callers.add(Thread.currentThread());
        }
        try {
            return call.call();
        } catch (Exception failure) {
            check();
            String reason = failure instanceof IOException ? failure.getMessage() : failure.toString();
            throw KeyswapException.failed(
                    what + " failed: " + reason
                            + "\nNo data is lost. Correct the cause and run the same command again.",
                    failure);
        } finally {
            synchronized (callers) {
                callers.remove(Thread.currentThread());
                if (isRequested()) {
                    // Left set, the flag would keep the command from giving its connections back.
                    Thread.interrupted();
                }
            }
        }
    }

    public static KeyswapException stopped() {
        return KeyswapException.failed("Stopped. Nothing is lost, and the same command goes on from here.");
    }
}
