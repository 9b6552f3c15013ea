package io.keyswap.cli.output;

import io.keyswap.runbook.file.Phase;
import io.keyswap.runbook.file.Runbook;
import io.keyswap.runbook.file.TimeWindow;
import io.keyswap.runbook.notation.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What a runbook adds to its plans, as keyswap understood it, so that a reviewer sees that too. */
public final class RunbookText {
    public static final List<String> HEADING = List.of("Runbook", "Setting");

    private RunbookText() {}

    public static List<List<String>> controls(Runbook runbook) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("Last stage", runbook.until().toString()));
        if (!runbook.databases().isEmpty() || !runbook.schemas().isEmpty()) {
            String canary = runbook.canary() == null ? "the first target" : runbook.canary();
            rows.add(List.of("Order", canary + " alone, then " + runbook.concurrency() + " at a time"));
        }
        for (Map.Entry<Phase, Runbook.Gate> gate : new TreeMap<>(runbook.gates()).entrySet()) {
            rows.add(List.of("Gate before " + gate.getKey(), gate(gate.getValue())));
        }
        for (String hook : runbook.hooks().names()) {
            runbook.hooks()
                    .commands()
                    .getOrDefault(hook, List.of())
                    .forEach(command -> rows.add(List.of("Hook " + hook, command)));
        }
        Runbook.Health health = runbook.health();
        if (health != null) {
            rows.add(List.of(
                    "Health",
                    "every " + Units.text(health.every()) + " for " + Units.text(health.period())
                            + " after cutover; rollback after " + Text.count(health.failures(), "failure")
                            + " in a row"));
            health.checks().forEach(check -> rows.add(List.of("Check: " + check.name(), check.text())));
        }
        return rows;
    }

    private static String gate(Runbook.Gate gate) {
        List<String> parts = new ArrayList<>();
        if (gate.approve()) {
            parts.add("approval");
        }
        TimeWindow window = gate.window();
        if (window != null) {
            String days = window.days().stream()
                    .sorted()
                    .map(day -> Units.word(day).substring(0, 3))
                    .collect(Collectors.joining(", "));
            parts.add(window.from() + " to " + window.to() + " " + window.zone() + " on " + days);
        }
        if (gate.sql() != null) {
            parts.add(gate.sql());
        }
        if (gate.timeout() != null) {
            parts.add("waits at most " + Units.text(gate.timeout()));
        }
        return parts.isEmpty() ? "open" : String.join("; ", parts);
    }
}
