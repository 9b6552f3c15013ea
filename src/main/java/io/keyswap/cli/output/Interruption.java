package io.keyswap.cli.output;

import io.keyswap.model.KeyswapException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/** Turns Ctrl-C and SIGTERM into a clean stop, with the command's own message and exit code. */
public final class Interruption {
    private static final int PATIENCE_SECONDS = 10;

    private final List<Runnable> actions = new ArrayList<>();
    private boolean requested;

    /** Adds something to do on a stop, and does it now if the stop has come already. */
    public void onStop(Runnable action) {
        synchronized (this) {
            actions.add(action);
            if (!requested) {
                return;
            }
        }
        action.run();
    }

    public void stop() {
        List<Runnable> due;
        synchronized (this) {
            requested = true;
            due = List.copyOf(actions);
        }
        due.forEach(Runnable::run);
    }

    /** Runs the process's one command, and holds the JVM's shutdown until that has ended. */
    public int guard(IntSupplier command, Consumer<String> messages) {
        CompletableFuture<Integer> exitCode = new CompletableFuture<>();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> shutDown(exitCode, messages), "keyswap-shutdown"));
        exitCode.complete(command.getAsInt());
        return exitCode.join();
    }

    private void shutDown(CompletableFuture<Integer> exitCode, Consumer<String> messages) {
        // With nothing to stop, halting would only cut other shutdown hooks short.
        if (exitCode.isDone() || !hasActions()) {
            return;
        }
        // A cancel request can hang on a dead network, and must not use up the wait.
        new Thread(this::stop, "keyswap-stop").start();
        int code = exitCode.completeOnTimeout(-1, PATIENCE_SECONDS, TimeUnit.SECONDS)
                .join();
        if (code < 0) {
            messages.accept("Stopped without an answer from the server. Run keyswap status to see where the migration"
                    + " stands; the same command continues it.");
        }
        // Only halt can set the exit code once a signal has begun the shutdown.
        Runtime.getRuntime().halt(code < 0 ? KeyswapException.Kind.FAILED.exitCode() : code);
    }

    private synchronized boolean hasActions() {
        return !actions.isEmpty();
    }
}
