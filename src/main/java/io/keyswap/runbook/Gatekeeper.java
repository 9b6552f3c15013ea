package io.keyswap.runbook;

import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Progress;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One migration's wait at one gate. It only looks; the caller comes back later. */
final class Gatekeeper {
    private static final Duration CONDITION_TIMEOUT = Duration.ofMinutes(1);

    private final Site site;
    private final String table;
    private final Phase phase;
    private final Runbook.Gate gate;
    private final String approveCommand;
    private final InstantSource clock;
    private final Instant arrived;
    private boolean announced;

    Gatekeeper(Site site, String table, Phase phase, Runbook.Gate gate, String approveCommand, InstantSource clock) {
        this.site = site;
        this.table = table;
        this.phase = phase;
        this.gate = gate;
        this.approveCommand = approveCommand;
        this.clock = clock;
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
        Journal journal = phase == Phase.PREPARE ? null : Journal.read(site, table);
        Optional<String> obstacle = obstacle(journal);
        if (obstacle.isEmpty()) {
            if (announced) {
                site.listener().stepFinished(step());
            }
            return true;
        }
        if (journal != null && !journal.hasReached(phase)) {
            Journal.write(site, table, Journal.GATE, phase.toString());
        }
        keepWaiting(obstacle.get());
        return false;
    }

    /** Shows the reason, or gives up if the gate's time is over. */
    void keepWaiting(String reason) {
        Duration timeout = gate.timeout();
        if (timeout != null && !clock.instant().isBefore(arrived.plus(timeout))) {
            throw KeyswapException.busy("The " + phase + " gate of " + table + " did not open within "
                    + Units.text(timeout) + ". It waits for " + reason + "\nThe same command waits again.");
        }
        if (!announced) {
            announced = true;
            site.listener().stepStarted(step());
        }
        site.listener().progress(new Progress(step(), null, null, null, reason));
    }

    /** How much of the window is left, so that neither a slow hook nor lock retries carry the stage out of it. */
    Optional<Duration> timeLeft() {
        Window window = gate.window();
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

    private Optional<String> obstacle(@Nullable Journal journal) {
        if (gate.approve() && (journal == null || !journal.isApproved(phase))) {
            return Optional.of("approval by " + approveCommand);
        }
        Window window = gate.window();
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
            return site.holds(condition, CONDITION_TIMEOUT) ? Optional.empty() : Optional.of("its SQL condition");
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
