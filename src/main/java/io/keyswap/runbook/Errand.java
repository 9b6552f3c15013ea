package io.keyswap.runbook;

import io.keyswap.model.Outcome;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** A call of the public API that runs beside the caller's own work. */
final class Errand {
    private final Stop own = new Stop();
    private final CompletableFuture<Outcome> outcome;

    Errand(Site site, Function<Site, Outcome> work) {
        outcome = CompletableFuture.supplyAsync(
                () -> site.stop().cancelling(own::request, () -> {
                    try (Site twin = site.twin(own)) {
                        return work.apply(twin);
                    }
                }),
                task -> new Thread(task, "keyswap-errand").start());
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
