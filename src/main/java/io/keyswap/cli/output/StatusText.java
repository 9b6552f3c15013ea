package io.keyswap.cli.output;

import io.keyswap.db.ShellWord;
import io.keyswap.model.Outcome;
import io.keyswap.model.Progress;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.model.Throttle;
import io.keyswap.runbook.WaitingGate;
import io.keyswap.runbook.notation.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Where migrations stand, for people. */
public final class StatusText {
    private static final List<String> FORWARD = List.of("run", "cutover", "finalize");

    private StatusText() {}

    public static String outcome(Outcome outcome, Optional<MigrationView> view) {
        List<String> lines = new ArrayList<>(List.of(outcome.message()));
        if (outcome.lockHeldMillis() != null) {
            lines.add("Locks held: " + Text.millis(outcome.lockHeldMillis()));
        }
        view.ifPresent(found -> {
            lines.addAll(found.status().clientSettings());
            lines.addAll(found.nextLines());
        });
        return String.join("\n", lines);
    }

    public static String detail(MigrationView view) {
        Status status = view.status();
        List<String> lines = new ArrayList<>();
        lines.add(Text.oneLine(
                        status.keys().size() > 1
                                ? String.join(", ", status.keys())
                                : status.table() + "." + status.column())
                + ": " + change(status) + ", " + state(status));
        status.summary().lines().limit(1).forEach(lines::add);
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
        if (status.state().isNewKeyLive()) {
            lines.add("Rollback: " + rollback(status)
                    + (Boolean.FALSE.equals(status.rollbackPossible())
                            ? ""
                            : ", with " + view.commands().adapt("keyswap rollback " + ShellWord.of(status.table()))));
        }
        lines.add("Updated: " + Text.time(status.updatedAt()));
        lines.addAll(status.clientSettings());
        lines.addAll(view.nextLines());
        return String.join("\n", lines);
    }

    public static String table(List<MigrationView> views) {
        String table = Text.table(
                List.of("TABLE", "COLUMN", "CHANGE", "STATE", "ROLLBACK", "NOW OR NEXT"),
                views.stream().map(StatusText::cells).toList());

        List<MigrationView> open =
                views.stream().filter(view -> !view.status().state().isEnded()).toList();
        Stream<String> ending =
                open.size() > 1 ? Stream.of(summary(open, open.get(0).commands().url())) : notes(views);
        return Stream.concat(Stream.of(table), ending).collect(Collectors.joining("\n"));
    }

    /**
     * How many migrations are in each state, and the one command that takes them all further.
     *
     * @param flags what that command needs to reach them
     */
    public static String summary(List<MigrationView> views, String flags) {
        if (views.isEmpty()) {
            return "";
        }
        Map<State, Long> states = views.stream()
                .collect(Collectors.groupingBy(view -> view.status().state(), TreeMap::new, Collectors.counting()));
        String counts = Text.count(views.size(), "migration") + " of "
                + Text.count(
                        views.stream()
                                .mapToLong(view -> view.status().keys().size())
                                .sum(),
                        "key") + ": "
                + states.entrySet().stream()
                        .map(state -> state.getValue() + " " + state.getKey())
                        .collect(Collectors.joining(", "))
                + ".";
        Optional<String> next = nextForAll(views);
        return Stream.of(
                        Stream.of(counts),
                        next.filter(words -> !words.startsWith("finalize")).isPresent()
                                ? Stream.<String>empty()
                                : notes(views),
                        next.map(words -> "Next: keyswap " + words + flags).stream())
                .flatMap(Function.identity())
                .collect(Collectors.joining("\n"));
    }

    /** Empty if one of them needs more than a plain command, as with a gate, a row hook or a schema of views. */
    private static Optional<String> nextForAll(List<MigrationView> views) {
        List<String> verbs = views.stream()
                .filter(view -> !view.status().state().isEnded())
                .map(view -> view.next()
                        .filter(command -> !command.matches("(?s).* --(row-hook|cutover|(old|new)-schema-unused).*"))
                        .map(command -> command.split(" ", 3)[1])
                        .orElse(""))
                .distinct()
                .toList();
        return Optional.of(verbs)
                .filter(FORWARD::containsAll)
                .flatMap(some -> FORWARD.stream().filter(some::contains).findFirst())
                .map(verb -> verb + " --all" + (verb.equals("finalize") ? " --yes" : ""));
    }

    private static Stream<String> notes(List<MigrationView> views) {
        return views.stream()
                .filter(view -> view.gate() == null && view.next().isPresent())
                .flatMap(view -> view.status().summary().lines().skip(1))
                .distinct();
    }

    public static String state(Status status) {
        return status.state() + (status.paused() ? " (paused)" : status.running() ? " (running)" : "");
    }

    private static List<String> cells(MigrationView view) {
        Status status = view.status();
        return List.of(
                status.table(),
                status.column()
                        + (status.keys().size() > 1
                                ? " and " + Text.count(status.keys().size() - 1, "more key")
                                : ""),
                change(status),
                state(status),
                rollback(status),
                activity(view));
    }

    private static String activity(MigrationView view) {
        WaitingGate gate = view.gate();
        if (gate != null) {
            return "At the " + gate.stage() + " gate of a runbook, for " + gate.waitingFor()
                    + view.next().map(command -> " by " + command).orElse("");
        }
        Progress progress = view.status().progress();
        return progress == null ? view.next().orElse("") : ProgressDisplay.sentence(progress);
    }

    private static String rollback(Status status) {
        if (!status.state().isNewKeyLive()) {
            return "";
        }
        return status.rollbackPossible() == null
                ? "to be checked"
                : status.rollbackPossible() ? "possible" : "not possible";
    }

    private static String change(Status status) {
        return (status.keys().size() > 1 ? "widen" : status.fromType()) + " -> " + status.toType();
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
