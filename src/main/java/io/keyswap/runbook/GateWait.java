package io.keyswap.runbook;

import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Progress;
import io.keyswap.runbook.file.Phase;
import io.keyswap.runbook.file.Runbook;
import io.keyswap.runbook.file.TimeWindow;
import io.keyswap.runbook.notation.Units;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One migration's wait at one gate. It only looks; the caller comes back later. */
final class GateWait {
    private static final Duration CONDITION_TIMEOUT = Duration.ofMinutes(1);

    private final TargetConnection connection;
    private final String table;
    private final Phase phase;
    private final Runbook.Gate gate;
    private final String approveCommand;
    private final RunScope scope;
    private final InstantSource clock;
    private final Instant arrived;
    private boolean announced;
    private boolean recorded;

    GateWait(
            TargetConnection connection,
            String table,
            Phase phase,
            Runbook.Gate gate,
            String approveCommand,
            RunScope scope) {
        this.connection = connection;
        this.table = table;
        this.phase = phase;
        this.gate = gate;
        this.approveCommand = approveCommand;
        this.scope = scope;
        this.clock = scope.clock();
        this.arrived = clock.instant();
    }

    Phase phase() {
        return phase;
    }

    Duration pause() {
        Duration timeout = gate.timeout();
        return timeout == null || timeout.compareTo(gate.every()) > 0 ? gate.every() : timeout;
    }

    boolean isOpen() {
        // Before prepare there is no migration, and so no history.
        RunbookHistory history = phase == Phase.PREPARE ? null : RunbookHistory.read(connection, table);
        Optional<String> obstacle = obstacle(history);
        if (obstacle.isEmpty()) {
            if (announced) {
                connection.listener().stepFinished(step());
            }
            return true;
        }
        if (history != null && !history.hasReached(phase)) {
            RunbookHistory.write(connection, table, RunbookHistory.GATE, phase.toString());
        }
        String reason = obstacle.get();
        String shown = reason.equals(WaitingGate.APPROVAL) ? reason + " by " + approveCommand : reason;
        requireTime(shown);
        if (history != null) {
            // What the server said may differ at every look.
            record(history, reason.replaceFirst("(?s) \\(.*", ""));
        }
        keepWaiting(shown);
        return false;
    }

    /** The gate is open, but its stage must not be taken over while the hook before it runs. */
    void awaitHook(String hook) {
        if (recorded) {
            record(RunbookHistory.read(connection, table), "its " + hook + " hook");
        }
    }

    /** Tells other terminals that this gate holds nothing back any more. */
    void leave() {
        try {
            if (recorded) {
                recorded = false;
                RunbookHistory.write(
                        connection,
                        table,
                        RunbookHistory.LEFT,
                        phase + " gate (runner " + scope.lock().id() + ")");
            }
        } catch (KeyswapException ignored) {
            // The end of this process says the same.
        }
    }

    /** Tells other terminals of the wait. */
    private void record(RunbookHistory history, String reason) {
        scope.lock().hold(connection);
        String detail = WaitingGate.detail(
                phase, scope.runbook().file(), reason, scope.lock().id());
        recorded = true;
        if (!history.waitOf(scope.lock().id()).equals(Optional.of(detail))) {
            RunbookHistory.write(connection, table, RunbookHistory.WAIT, detail);
        }
    }

    private void requireTime(String reason) {
        Duration timeout = gate.timeout();
        if (timeout != null && !clock.instant().isBefore(arrived.plus(timeout))) {
            throw KeyswapException.busy("The " + phase + " gate of " + table + " did not open within "
                    + Units.text(timeout) + ". It waits for " + reason + "\nThe same command waits again.");
        }
    }

    /** Shows the reason, or gives up if the gate's time is over. */
    void keepWaiting(String reason) {
        requireTime(reason);
        if (!announced) {
            announced = true;
            connection.listener().stepStarted(step());
        }
        connection.listener().progress(new Progress(step(), null, null, null, reason));
    }

    /** How much of the window is left, so that neither a slow hook nor lock retries carry the stage out of it. */
    Optional<Duration> timeLeft() {
        TimeWindow window = gate.window();
        if (window == null) {
            return Optional.empty();
        }
        Instant now = clock.instant();
        if (!window.isOpen(now)) {
            throw KeyswapException.busy("The window for the " + phase + " of " + table
                    + " closed before the stage could" + " start. The same command waits for the next.");
        }
        return Optional.of(Duration.between(now, window.at(now).end()));
    }

    private Optional<String> obstacle(@Nullable RunbookHistory history) {
        if (gate.approve() && (history == null || !history.isApproved(phase))) {
            return Optional.of(WaitingGate.APPROVAL);
        }
        TimeWindow window = gate.window();
        Instant now = clock.instant();
        if (window != null && !window.isOpen(now)) {
            return Optional.of("the window that opens "
                    + DateTimeFormatter.ofPattern("EEE uuuu-MM-dd HH:mm VV", Locale.US)
                            .format(window.at(now).start()));
        }
        return Optional.ofNullable(gate.sql()).flatMap(this::unmet);
    }

    private Optional<String> unmet(String condition) {
        try {
            return connection.holds(condition, CONDITION_TIMEOUT) ? Optional.empty() : Optional.of("its SQL condition");
        } catch (SqlFailure failure) {
            if (failure.isAboutStatement()) {
                throw KeyswapException.usage("The SQL condition of the " + phase + " gate does not run: "
                        + failure.getMessage() + ".\nCorrect it in the runbook, and repeat the command.");
            }
            return Optional.of("its SQL condition (" + failure.getMessage() + ")");
        }
    }

    private String step() {
        return "Gate before the " + phase + " of " + table;
    }
}
