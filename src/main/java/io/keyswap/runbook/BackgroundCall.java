package io.keyswap.runbook;

import io.keyswap.model.Outcome;
import io.keyswap.runbook.shell.StopSignal;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** A call of the public API that runs beside the caller's own work. */
final class BackgroundCall {
    private final StopSignal own = new StopSignal();
    private final CompletableFuture<Outcome> outcome;

    BackgroundCall(TargetConnection connection, Function<TargetConnection, Outcome> work) {
        outcome = CompletableFuture.supplyAsync(
                () -> connection.stop().cancelling(own::request, () -> {
                    try (TargetConnection copy = connection.copy(own)) {
                        return work.apply(copy);
                    }
                }),
                task -> new Thread(task, "keyswap-background-call").start());
    }

    boolean endsWithin(Duration time) {
        return ended().completeOnTimeout(false, time.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    /** Waits for the end, and throws what the call threw. */
    Outcome outcome() {
        try {
            return outcome.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Returns once the call has let go of the migration. */
    void cancel() {
        own.request();
        ended().join();
    }

    private CompletableFuture<Boolean> ended() {
        return outcome.handle((result, error) -> true);
    }
}
