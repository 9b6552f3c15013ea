package io.keyswap.runbook;

import io.keyswap.db.SqlFailure;
import io.keyswap.model.Event;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Progress;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.file.Runbook;
import io.keyswap.runbook.notation.Units;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Runs the health checks after a cutover, and rolls back when one fails. The period counts from the cutover in the
 * history and the verdict is written there before it is acted on, so a new process continues where one ended.
 */
final class HealthWatch {
    private static final String SYNTAX_ERROR = "42601";

    /** How long a watch outlasts a server that does not answer. */
    private static final Duration OUTAGE = Duration.ofMinutes(10);

    private final Runbook.Health health;
    private final TargetConnection connection;
    private final String table;
    private final HookRunner hooks;
    private final String approveCommand;
    private final int[] failuresInARow;

    HealthWatch(
            Runbook.Health health, TargetConnection connection, String table, HookRunner hooks, String approveCommand) {
        this.health = health;
        this.connection = connection;
        this.table = table;
        this.hooks = hooks;
        this.approveCommand = approveCommand;
        this.failuresInARow = new int[health.checks().size()];
    }

    /** Finds a mistyped query before cutover, after which it would cause a rollback. */
    static void proofread(Runbook.Health health, TargetConnection connection) {
        for (Runbook.Check check :
                health.checks().stream().filter(Runbook.Check::isSql).toList()) {
            try {
                connection.parse(check.text(), health.timeout());
            } catch (SqlFailure failure) {
                // Any other error may be one that the cutover ends, such as a comparison with the new type.
                if (failure.is(SYNTAX_ERROR)
                        || String.valueOf(failure.getMessage()).contains("IS TRUE")) {
                    throw KeyswapException.usage("The health check \"" + check.name() + "\" is not a SQL condition or a"
                            + " query for one boolean: " + failure.getMessage() + ".\nCorrect it in the runbook.");
                }
            }
        }
    }

    /**
     * @param release ends other work on this migration, which would keep a rollback out
     * @return whether there was anything left to watch
     */
    boolean watch(Runnable release) {
        RunbookHistory history = RunbookHistory.read(connection, table);
        Optional<Event> verdict = history.verdict();
        if (verdict.isPresent()) {
            if (verdict.get().action().equals(RunbookHistory.UNHEALTHY)) {
                throw rollBack(verdict.get().detail(), release);
            }
            return false;
        }
        String step = "Health checks after the cutover of " + table;
        connection.listener().stepStarted(step);
        Optional<String> failure =
                observe(step, history.cutover().map(Event::at).orElseGet(connection::serverTime));
        if (failure.isPresent()) {
            connection.listener().notice(failure.get() + " Rolling back.");
            record(failure.get());
            throw rollBack(failure.get(), release);
        }
        RunbookHistory.write(
                connection,
                table,
                RunbookHistory.HEALTHY,
                "watched until " + Units.text(health.period()) + " after cutover");
        connection.listener().stepFinished(step);
        return true;
    }

    /** Ends only on a round that began after the period, so a watcher that comes late still looks once. */
    private Optional<String> observe(String step, Instant cutover) {
        Instant answered = Instant.now();
        while (true) {
            Duration left;
            Optional<State> state;
            Optional<String> failure = Optional.empty();
            try {
                left = Duration.between(connection.serverTime(), cutover.plus(health.period()));
                state = connection.call(keyswap -> keyswap.status(table)).map(Status::state);
                if (state.equals(Optional.of(State.SWAPPED))) {
                    failure = round();
                }
            } catch (SqlFailure | KeyswapException outage) {
                sitOut(step, outage, answered);
                continue;
            }
            answered = Instant.now();
            if (state.filter(State::isNewKeyLive).isEmpty()) {
                throw KeyswapException.failed("Someone rolled " + table + " back during its health checks. " + wayOn());
            }
            boolean over = left.isNegative() || left.isZero();
            String doubt = doubt();
            if (failure.isPresent() || state.get() != State.SWAPPED || (over && doubt == null)) {
                return failure;
            }
            double fraction = over
                    ? 1
                    : 1 - (double) left.toMillis() / Math.max(1, health.period().toMillis());
            connection.listener().progress(new Progress(step, fraction, null, over ? null : left, doubt));
            connection.stop().sleep(over || left.compareTo(health.every()) > 0 ? health.every() : left);
        }
    }

    /** A server that does not answer says nothing about the new key, and could not roll back anyway. */
    private void sitOut(String step, RuntimeException outage, Instant answered) {
        connection.stop().check();
        if (Duration.between(answered, Instant.now()).compareTo(OUTAGE) > 0) {
            throw KeyswapException.failed("The health checks of " + table + " cannot go on: " + outage.getMessage()
                    + "\nThe new key is live and unwatched. The same command continues the watch.");
        }
        connection.close();
        connection
                .listener()
                .progress(new Progress(step, null, null, null, "the server (" + outage.getMessage() + ")"));
        connection.stop().sleep(health.every());
    }

    private Optional<String> round() {
        for (int index = 0; index < failuresInARow.length; index++) {
            Runbook.Check check = health.checks().get(index);
            Optional<String> failure = check.isSql() ? query(check) : command(check);
            failuresInARow[index] = failure.isPresent() ? failuresInARow[index] + 1 : 0;
            if (failure.isPresent()) {
                String message = "The health check \"" + check.name() + "\" " + failure.get() + ".";
                if (failuresInARow[index] >= health.failures()) {
                    return Optional.of(message);
                }
                connection
                        .listener()
                        .notice(message + " That is " + failuresInARow[index] + " of " + health.failures()
                                + " in a row.");
            }
        }
        return Optional.empty();
    }

    private @Nullable String doubt() {
        for (int index = 0; index < failuresInARow.length; index++) {
            if (failuresInARow[index] > 0) {
                return "\"" + health.checks().get(index).name() + "\" to pass again";
            }
        }
        return null;
    }

    private Optional<String> query(Runbook.Check check) {
        try {
            return connection.holds(check.text(), health.timeout()) ? Optional.empty() : Optional.of("was not true");
        } catch (SqlFailure failure) {
            if (failure.isConnectionLost() || failure.is("") || failure.is("53300")) {
                throw failure;
            }
            return Optional.of("failed: " + failure.getMessage());
        }
    }

    private Optional<String> command(Runbook.Check check) {
        // The output is shown but never stored, since it may hold anything.
        AtomicReference<String> lastLine = new AtomicReference<>("");
        Optional<String> failure = hooks.check(check.text(), health.timeout(), lastLine::set);
        String said = String.valueOf(lastLine.get());
        if (failure.isPresent() && !said.isEmpty()) {
            connection.listener().notice("  " + said);
        }
        return failure;
    }

    private void record(String reason) {
        try {
            RunbookHistory.write(connection, table, RunbookHistory.UNHEALTHY, reason);
        } catch (KeyswapException failure) {
            connection.listener().notice("Cannot record that in the history: " + failure.getMessage());
        }
    }

    private KeyswapException rollBack(String reason, Runnable release) {
        release.run();
        BackgroundCall rollback;
        try {
            hooks.hookOrWarn("before-rollback", Map.of());
            rollback = BackgroundCall.rollBack(connection, table);
        } catch (KeyswapException failure) {
            return KeyswapException.failed(
                    reason + " The automatic rollback of " + table + " did not succeed, so the new key is still live.\n"
                            + failure.getMessage() + "\nThe same command tries the rollback again.",
                    failure);
        }
        KeyswapException verdict = KeyswapException.failed(reason + " " + table
                + " was rolled back: the original key is live, and every write is kept.\n" + wayOn());
        try {
            connection.listener().notice(reason + " " + table + " was rolled back.");
            hooks.hookOrWarn("after-rollback", Map.of());
            hooks.onFailure(verdict);
            rollback.outcome();
            return verdict;
        } catch (KeyswapException afterwards) {
            return KeyswapException.failed(verdict.getMessage() + "\n" + afterwards.getMessage(), afterwards);
        } finally {
            rollback.cancel();
        }
    }

    private String wayOn() {
        return "To cut over again, repeat this command after " + approveCommand;
    }
}
