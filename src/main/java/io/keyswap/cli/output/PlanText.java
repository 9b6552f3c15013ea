package io.keyswap.cli.output;

import io.keyswap.model.Finding;
import io.keyswap.model.Plan;
import io.keyswap.runbook.notation.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** A plan for the terminal. The findings come last, where the eye lands. */
public final class PlanText {
    static final List<String> CLOSURE_HEADING = List.of("Table", "Column", "Type", "Shadow", "Rows", "Size", "Indexes");

    private PlanText() {}

    public static String of(Plan plan) {
        List<String> parts = new ArrayList<>();
        parts.add("Plan for " + Text.oneLine(plan.table() + "." + plan.column()) + ": " + plan.fromType() + " -> "
                + plan.toType());
        if (!plan.closure().isEmpty()) {
            parts.add("Columns that hold the key\n"
                    + Text.indent(
                            Text.table(
                                    CLOSURE_HEADING,
                                    plan.closure().stream().map(PlanText::cells).toList()),
                            2));
        }
        plan.stages().stream().map(PlanText::stage).forEach(parts::add);
        if (plan.stages().isEmpty() && plan.blockers().isEmpty()) {
            parts.add("There is nothing to change.");
        }
        plan.findings().stream()
                .sorted(Comparator.comparing(Finding::severity).reversed())
                .map(finding -> label(finding) + ": " + finding.text())
                .forEach(parts::add);
        return String.join("\n\n", parts);
    }

    static List<String> cells(Plan.Member member) {
        return List.of(
                member.table(),
                member.column(),
                member.type(),
                Objects.requireNonNullElse(member.shadow(), "(stays)"),
                member.rows() < 0 ? "unknown" : Text.number(member.rows()),
                Units.size(member.tableBytes()),
                Units.size(member.indexBytes()));
    }

    static String label(Finding finding) {
        return switch (finding.severity()) {
            case REFUSAL -> "Refused";
            case HAZARD -> "Hazard (" + finding.code() + ")";
            case WARNING -> "Warning";
        };
    }

    static String sql(Plan.Step step) {
        return step.sql().stream()
                .map(String::strip)
                .map(statement -> statement.endsWith(";") ? statement : statement + ";")
                .collect(Collectors.joining("\n"));
    }

    private static String stage(Plan.StagePlan stage) {
        StringBuilder text = new StringBuilder("Stage " + stage.name());
        int number = 0;
        for (Plan.Step step : stage.steps()) {
            text.append("\n  ").append(++number).append(". ").append(Text.oneLine(step.description()));
            for (Plan.Lock lock : step.locks()) {
                text.append("\n     Lock: ")
                        .append(Text.oneLine(lock.mode() + " on " + lock.relation()))
                        .append(lock.blocksApplication() ? " (the application waits)" : "");
            }
            if (!step.sql().isEmpty()) {
                text.append('\n').append(Text.indent(sql(step), 7));
            }
        }
        return stage.steps().isEmpty() ? text + "\n  Nothing to do." : text.toString();
    }
}
