package io.keyswap.cli.output;

import io.keyswap.model.Progress;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.WaitingGate;
import io.keyswap.runbook.notation.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Migrations as gauges in Prometheus's text format. What is not known has no sample. */
public final class PrometheusText {
    /** Few and fixed, unlike the words for people, which name sessions and their ages. */
    private enum Reason {
        GATE,
        PAUSE,
        THROTTLE,
        REPLICA,
        SNAPSHOT,
        LOCK
    }

    private final Map<String, List<String>> families = new LinkedHashMap<>();

    /** @param place tells this database or target from others that have the same table */
    public void add(Map<String, String> place, Status status, @Nullable WaitingGate gate) {
        Map<String, String> all = new TreeMap<>(place);
        all.put("table", status.table());
        all.put("column", status.column());
        String labels = all.entrySet().stream()
                .map(label -> label(label.getKey(), label.getValue()))
                .collect(Collectors.joining(","));
        for (State state : State.values()) {
            flag(
                    "state",
                    "1 for the state that the migration is in.",
                    labels + "," + label("state", state.name()),
                    status.state() == state);
        }
        flag("running", "Whether a command is working on the migration.", labels, status.running());
        Optional<Reason> waiting = reason(status, gate);
        for (Reason reason : Reason.values()) {
            flag(
                    "waiting",
                    "1 for what the migration is waiting for.",
                    labels + "," + label("reason", Units.word(reason)),
                    waiting.equals(Optional.of(reason)));
        }
        flag("rollback_possible", "Whether a rollback would work.", labels, status.rollbackPossible());
        gauge(
                "updated_timestamp_seconds",
                "When the state last changed.",
                labels,
                status.updatedAt().getEpochSecond());
        Progress progress = status.progress();
        if (progress != null) {
            Duration left = progress.timeLeft();
            gauge("step_info", "The step that is running.", labels + "," + label("step", progress.step()), 1);
            gauge("step_progress_ratio", "How far the step is, from 0 to 1.", labels, progress.fraction());
            gauge("step_rows_per_second", "How many rows a second the step fills.", labels, progress.rowsPerSecond());
            gauge(
                    "step_time_left_seconds",
                    "How long the step has to go.",
                    labels,
                    left == null ? null : left.toSeconds());
        }
    }

    public String text() {
        return families.values().stream().flatMap(List::stream).collect(Collectors.joining("\n"));
    }

    private static Optional<Reason> reason(Status status, @Nullable WaitingGate gate) {
        if (gate != null || status.paused()) {
            return Optional.of(gate == null ? Reason.PAUSE : Reason.GATE);
        }
        return Optional.ofNullable(status.progress()).map(Progress::waitingFor).map(words -> {
            if (words.startsWith("the limit")) {
                return Reason.THROTTLE;
            }
            if (words.startsWith("a replica")) {
                return Reason.REPLICA;
            }
            return words.startsWith("an old snapshot")
                    ? Reason.SNAPSHOT
                    : words.startsWith("keyswap resume") ? Reason.PAUSE : Reason.LOCK;
        });
    }

    private void flag(String name, String help, String labels, @Nullable Boolean value) {
        if (value != null) {
            gauge(name, help, labels, value ? 1 : 0);
        }
    }

    private void gauge(String name, String help, String labels, @Nullable Number value) {
        String metric = "keyswap_" + name;
        if (value != null) {
            families.computeIfAbsent(
                            metric,
                            first -> new ArrayList<>(
                                    List.of("# HELP " + metric + " " + help, "# TYPE " + metric + " gauge")))
                    .add(metric + "{" + labels + "} " + value);
        }
    }

    private static String label(String name, String value) {
        return name + "=\""
                + Text.printable(value)
                        .replace("\\", "\\\\")
                        .replace("\"", "\\\"")
                        .replace("\n", "\\n") + "\"";
    }
}
