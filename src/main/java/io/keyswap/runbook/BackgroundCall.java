package io.keyswap.runbook;

import io.keyswap.model.Finding;
import io.keyswap.model.Listener;
import io.keyswap.model.Outcome;
import io.keyswap.model.Progress;
import io.keyswap.runbook.shell.StopSignal;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Pattern;

/** A cutover or rollback on a thread of its own. It can validate for hours after its commit, and nothing waits for that. */
final class BackgroundCall {
    private static final Pattern COMMITTED = Pattern.compile("The (cutover|rollback) is committed and");

    private final StopSignal own = new StopSignal();
    private final CompletableFuture<Boolean> committed = new CompletableFuture<>();
    private final CompletableFuture<Outcome> outcome;

    BackgroundCall(TargetConnection connection, Function<TargetConnection, Outcome> work) {
        outcome = CompletableFuture.supplyAsync(
                () -> connection.stop().cancelling(own::request, () -> {
                    try (TargetConnection copy = connection.copy(own, Relay::new)) {
                        return work.apply(copy);
                    }
                }),
                task -> new Thread(task, "keyswap-background-call").start());
        outcome.whenComplete((result, error) -> committed.complete(false));
    }

    /** Returns once the rollback has committed, or has found nothing to swap. Throws what kept it from that. */
    static BackgroundCall rollBack(TargetConnection connection, String table) {
        BackgroundCall call = new BackgroundCall(connection, copy -> copy.call(keyswap -> keyswap.rollback(table)));
        if (!call.committed.join()) {
            call.outcome();
        }
        return call;
    }

    /** True at the commit, false at an end without one, and empty when the time is up. */
    Optional<Boolean> awaitCommit(Duration time) {
        return committed
                .thenApply(Optional::of)
                .completeOnTimeout(Optional.empty(), time.toMillis(), TimeUnit.MILLISECONDS)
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
        outcome.handle((result, error) -> true).join();
    }

    /** Passes all on and listens for the commit. A call that was cancelled need not complain of it. */
    private final class Relay implements Listener {
        private final Listener listener;

        Relay(Listener listener) {
            this.listener = listener;
        }

        @Override
        public void stepStarted(String step) {
            listener.stepStarted(step);
        }

        @Override
        public void progress(Progress progress) {
            listener.progress(progress);
        }

        @Override
        public void stepFinished(String step) {
            listener.stepFinished(step);
        }

        @Override
        public void warning(Finding finding) {
            listener.warning(finding);
        }

        @Override
        public void notice(String message) {
            boolean isCommit = COMMITTED.matcher(message).lookingAt();
            if (isCommit || !own.isRequested()) {
                listener.notice(message);
            }
            if (isCommit) {
                committed.complete(true);
            }
        }
    }
}
