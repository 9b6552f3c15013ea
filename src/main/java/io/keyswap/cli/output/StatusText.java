package io.keyswap.cli.output;

import io.keyswap.model.Outcome;
import io.keyswap.model.Progress;
import io.keyswap.model.Status;
import io.keyswap.model.Throttle;
import io.keyswap.runbook.notation.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Where migrations stand, for people. */
public final class StatusText {
    private StatusText() {}

    /** @param hasUrl whether the command was given {@code --url}, without which the next goes to another database */
    public static String outcome(Outcome outcome, boolean hasUrl) {
        List<String> lines = new ArrayList<>(List.of(outcome.message()));
        if (outcome.lockHeldMillis() != null) {
            lines.add("Locks held: " + Text.millis(outcome.lockHeldMillis()));
        }
        if (outcome.status() != null) {
            lines.addAll(outcome.status().clientSettings());
            next(outcome.status(), hasUrl).ifPresent(lines::add);
        }
        return String.join("\n", lines);
    }

    public static String detail(Status status, boolean hasUrl) {
        List<String> lines = new ArrayList<>();
        lines.add(Text.oneLine(status.table() + "." + status.column()) + ": " + change(status) + ", " + state(status));
        lines.add(status.summary());
        Progress progress = status.progress();
        if (progress != null) {
            lines.add("Step: "
                    + Text.oneLine(progress.step() + "  " + ProgressDisplay.gauge(progress))
                            .strip());
            if (progress.waitingFor() != null) {
                lines.add("Waiting for " + progress.waitingFor());
            }
        }
        limits(status.throttle()).ifPresent(limits -> lines.add("Limits: " + limits));
        lines.add("Updated: " + Text.time(status.updatedAt()));
        lines.addAll(status.clientSettings());
        next(status, hasUrl).ifPresent(lines::add);
        return String.join("\n", lines);
    }

    public static String table(List<Status> statuses) {
        return Text.table(
                List.of("TABLE", "COLUMN", "CHANGE", "STATE", "NOW OR NEXT"),
                statuses.stream()
                        .map(status -> List.of(
                                status.table(), status.column(), change(status), state(status), activity(status)))
                        .toList());
    }

    public static String state(Status status) {
        return status.state() + (status.paused() ? " (paused)" : status.running() ? " (running)" : "");
    }

    private static String activity(Status status) {
        if (status.progress() != null) {
            return ProgressDisplay.sentence(status.progress());
        }
        return next(status).orElse("");
    }

    private static String change(Status status) {
        return status.fromType() + " -> " + status.toType();
    }

    private static Optional<String> next(Status status, boolean hasUrl) {
        return next(status).map(command -> "Next: " + command + (hasUrl ? "  # with the same --url" : ""));
    }

    private static Optional<String> next(Status status) {
        // A second command would only find the first in its way.
        return Optional.ofNullable(status.nextCommand())
                .filter(command -> status.paused() || !status.running())
                .map(command -> "keyswap " + command);
    }

    private static Optional<String> limits(Throttle throttle) {
        List<String> limits = new ArrayList<>();
        if (throttle.maxLag() != null && !throttle.maxLag().isZero()) {
            limits.add("replica lag " + Units.text(throttle.maxLag()));
        }
        long wal = Objects.requireNonNullElse(throttle.walBytesPerSecond(), 0L);
        if (wal > 0) {
            limits.add("WAL " + Units.size(wal) + "/s");
        }
        long rows = Objects.requireNonNullElse(throttle.rowsPerSecond(), 0L);
        if (rows > 0) {
            limits.add(Text.number(rows) + " rows/s");
        }
        return limits.isEmpty() ? Optional.empty() : Optional.of(String.join(", ", limits));
    }
}
