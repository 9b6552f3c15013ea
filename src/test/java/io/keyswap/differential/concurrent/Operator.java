package io.keyswap.differential.concurrent;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.Keyswap;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.model.Verification;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Gives commands through the public API, and repeats one when the manual says to. */
final class Operator implements AutoCloseable {
    /** The strategy of a control, in which no command does anything. */
    static final String NONE = "none";

    /** Soon gives up behind a transaction that the test keeps open. */
    static final Settings IMPATIENT = Settings.defaults().lockWait(Duration.ofMillis(200));

    private static final Settings PATIENT = Settings.defaults().lockWait(Duration.ofSeconds(45));

    private final Databases databases;
    private final String strategy;
    private final Spec spec;
    private final HikariDataSource pool;
    private final Keyswap keyswap;
    private final List<Finding> findings;

    Operator(Databases databases, String strategy) {
        this.databases = databases;
        this.strategy = strategy;
        Spec change = Spec.table("accounts").to(databases.schema.key().newType);
        spec = strategy.equals(NONE) ? change : change.strategy(strategy);
        pool = databases.subject.pool();
        keyswap = Keyswap.using(pool);
        findings = keyswap.plan(spec).findings();
    }

    boolean wasWarnedOf(String object) {
        return findings.stream().anyMatch(finding -> (finding.object() + finding.text()).contains(object));
    }

    /** Starts a command that the test gets in the way of. Its result is false if it gave up as busy. */
    CompletableFuture<Boolean> start(Command command, Settings settings) {
        return Background.call(() -> {
            try {
                give(command, settings);
                return true;
            } catch (KeyswapException failure) {
                if (failure.kind() != KeyswapException.Kind.BUSY) {
                    throw fault(command, failure);
                }
                return false;
            }
        });
    }

    /** Once nothing is in its way any more, a command has to succeed. */
    void complete(Command command, CompletableFuture<Boolean> started) {
        if (!Background.result(started)) {
            complete(command);
        }
    }

    void complete(Command command) {
        Background.result(Background.run(() -> {
            try {
                give(command, PATIENT.listener(new BetweenSteps(databases.script, () -> {})));
            } catch (KeyswapException failure) {
                throw fault(command, failure);
            }
        }));
    }

    /** Acts between the command's steps. */
    void completeAmid(Command command, Runnable action) {
        BetweenSteps listener = new BetweenSteps(databases.script, action);
        CompletableFuture<Boolean> started = start(command, PATIENT.listener(listener));
        complete(command, started.whenComplete((done, failure) -> listener.rethrow()));
    }

    /** A command may fail when the schema changes under it, but then it succeeds the next time. */
    void completeAmidDeploys(Command command, Runnable deploy) {
        BetweenSteps listener = new BetweenSteps(databases.script, deploy);
        CompletableFuture<Boolean> started =
                start(command, PATIENT.listener(listener)).exceptionally(failure -> false);
        complete(command, started.whenComplete((done, failure) -> listener.rethrow()));
    }

    /** A command may mend a difference, and so hide it. This shows it first. */
    void verify() {
        try {
            if (!strategy.equals(NONE)) {
                databases.script.command("verify accounts");
                Verification result = keyswap.verify(spec.table());
                if (!result.inStep()) {
                    throw new Fault(
                            "verify finds a difference",
                            result.columns().stream()
                                    .filter(column -> column.different() > 0)
                                    .toList()
                                    .toString());
                }
            }
        } catch (KeyswapException failure) {
            throw fault("verify", failure);
        }
    }

    @Override
    public void close() {
        keyswap.cancel();
        pool.close();
    }

    private void give(Command wanted, Settings settings) {
        if (strategy.equals(NONE)) {
            settings.listener().stepStarted("do nothing");
            return;
        }
        Command command = wanted == Command.CUTOVER && isSetBack() ? Command.RUN_AND_CUTOVER : wanted;
        databases.script.command(command.arguments(databases.schema.key().newType, strategy));
        try {
            command.give(keyswap.with(settings), spec);
        } catch (KeyswapException failure) {
            databases.script.comment(failure.kind() + ": " + failure.getMessage());
            throw failure;
        }
    }

    /** A new foreign key sends a migration back to its first stage, and from there only run goes on. */
    private boolean isSetBack() {
        return keyswap.status(spec.table()).orElseThrow().state().compareTo(State.READY) < 0;
    }

    private static Fault fault(Object command, KeyswapException failure) {
        String gist = String.valueOf(failure.getMessage())
                .replaceAll("(?s)\n.*", "")
                .replaceAll("\"[^\"]*\"|public\\.[\\w.]+|\\d+", "_");
        return new Fault(
                "a command ends as " + failure.kind() + " (" + gist + ")", command + ": " + failure.getMessage());
    }
}
