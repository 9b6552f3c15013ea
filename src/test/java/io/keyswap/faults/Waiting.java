package io.keyswap.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.keyswap.Keyswap;
import io.keyswap.db.Session;
import io.keyswap.model.Progress;
import io.keyswap.model.Status;
import io.keyswap.testing.KeyChange;
import io.keyswap.testing.TestDatabase;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.awaitility.core.ConditionFactory;

/** Starts commands in the background, and waits for what they do. */
final class Waiting {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private Waiting() {}

    static <T> CompletableFuture<T> inBackground(Supplier<T> command) {
        return CompletableFuture.supplyAsync(command, task -> new Thread(task, "background").start());
    }

    /** Throws what the command threw. */
    static <T> T resultOf(CompletableFuture<T> command) {
        try {
            return command.orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    static void until(Callable<Boolean> condition) {
        patiently().until(condition);
    }

    /** Waits until a query, as the superuser, gives a row. */
    static void untilFound(TestDatabase database, String query) {
        try (Session session = Session.open(database.superuserDataSource())) {
            until(() -> session.holds("EXISTS (" + query + ")"));
        }
    }

    /** Waits until status, from another connection, gives this as the reason for waiting. */
    static Progress untilWaitingFor(Keyswap elsewhere, CompletableFuture<?> command, String reason) {
        return patiently()
                .failFast(() -> assertThat(command).isNotDone())
                .until(
                        () -> elsewhere
                                .status(KeyChange.TABLE)
                                .map(Status::progress)
                                .filter(progress ->
                                        String.valueOf(progress.waitingFor()).contains(reason)),
                        found -> found.isPresent())
                .orElseThrow();
    }

    /** For a test whose subject is a timeout. */
    static void pass(Duration time) {
        await().pollDelay(time).atMost(time.plus(PATIENCE)).until(() -> true);
    }

    private static ConditionFactory patiently() {
        return await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(50))
                .atMost(PATIENCE);
    }
}
