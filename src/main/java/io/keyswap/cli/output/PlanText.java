package io.keyswap.cli.output;

import io.keyswap.model.Finding;
import io.keyswap.model.Plan;
import io.keyswap.model.Settings;
import io.keyswap.runbook.notation.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** A plan as text: the verdict, the findings, what changes and the cost, and in full also every statement. */
public final class PlanText {
    static final List<String> CLOSURE_HEADING = List.of("Table", "Column", "Type", "Shadow", "Rows", "Size", "Indexes");

    static final List<String> STRATEGY_HEADING =
            List.of("Strategy", "Time / ALTER", "Disk", "WAL", "What the application notices");

    /** The finding that says what the cost says. */
    private static final String RESOURCES = "resources";

    private static final int FINDING_LINES = 10;
    private static final int MOST_EXAMPLES = 3;
    private static final int MOST_COLUMNS = 4;

    private PlanText() {}

    /** @param full false to keep to about a screen */
    public static String of(Plan plan, Settings settings, boolean full) {
        List<Finding> findings = plan.findings().stream()
                .filter(finding -> full || !finding.code().equals(RESOURCES))
                .sorted(Comparator.comparing(Finding::severity))
                .toList();
        List<String> parts = new ArrayList<>();
        parts.add("Plan for " + Text.oneLine(keys(plan)) + ": " + (plan.keys().size() > 1 ? "widen" : plan.fromType())
                + " -> " + plan.toType() + "\n" + verdict(plan, findings.size()));
        parts.addAll(full ? findings.stream().map(PlanText::finding).toList() : firstFindings(findings));
        if (!plan.closure().isEmpty()) {
            parts.add(columns(plan.closure(), full ? Integer.MAX_VALUE : MOST_COLUMNS));
        }
        if (!plan.stages().isEmpty()) {
            parts.add(cost(plan, settings));
        }
        if (!plan.strategies().isEmpty()) {
            parts.add("Strategies\n"
                    + Text.indent(Text.table(STRATEGY_HEADING, strategyRows(plan)) + "\n" + recommendation(plan), 2));
        }
        if (full) {
            plan.stages().stream().map(PlanText::stage).forEach(parts::add);
        }
        return String.join("\n\n", parts);
    }

    /** Each plan in full, or else only their first warnings. Every part ends with an empty line. */
    public static String ofSeveral(List<Plan> plans, Settings settings, boolean full) {
        List<String> parts = full
                ? plans.stream().map(plan -> of(plan, settings, true)).toList()
                : firstFindings(plans.stream()
                        .flatMap(plan -> plan.findings().stream())
                        .filter(finding -> finding.severity() == Finding.Severity.WARNING
                                && !finding.code().equals(RESOURCES))
                        .distinct()
                        .toList());
        return parts.stream().map(part -> part + "\n\n").collect(Collectors.joining());
    }

    /** The keys, for a heading. */
    static String keys(Plan plan) {
        return plan.keys().size() > 1 ? String.join(", ", plan.keys()) : plan.table() + "." + plan.column();
    }

    private static String verdict(Plan plan, int findings) {
        if (!plan.blockers().isEmpty()) {
            return "It cannot start, because of " + Text.count(plan.blockers().size(), "finding") + ".";
        }
        if (plan.stages().isEmpty()) {
            return "There is nothing to change.";
        }
        return "It can start" + (findings == 0 ? "." : ", with " + Text.count(findings, "warning") + " to read first.");
    }

    /** Within a severity, one of each kind comes before a second of any, so that no kind crowds the others out. */
    private static List<String> firstFindings(List<Finding> findings) {
        Map<String, Integer> seen = new HashMap<>();
        Map<Finding, Integer> ranks = new HashMap<>();
        findings.forEach(
                finding -> ranks.put(finding, seen.merge(finding.severity() + finding.code(), 1, Integer::sum)));
        List<Finding> ordered = findings.stream()
                .sorted(Comparator.comparing(Finding::severity)
                        .thenComparing(finding -> ranks.getOrDefault(finding, 0)))
                .toList();
        List<String> parts = new ArrayList<>();
        // What stops the run is worth a longer screen.
        long room = FINDING_LINES;
        for (Finding finding : ordered) {
            String text = shortened(finding);
            room -= text.lines().count();
            if (!parts.isEmpty() && room < (finding.severity() == Finding.Severity.WARNING ? 0 : -2 * FINDING_LINES)) {
                break;
            }
            parts.add(text);
        }
        List<Finding> rest = ordered.subList(parts.size(), ordered.size());
        if (!rest.isEmpty()) {
            parts.add("--sql shows " + Text.count(rest.size(), "more finding") + ": "
                    + rest.stream().map(Finding::code).distinct().collect(Collectors.joining(", ")) + ".");
        }
        return parts.isEmpty() ? parts : List.of(String.join("\n", parts));
    }

    private static String finding(Finding finding) {
        return label(finding) + ": " + finding.text();
    }

    private static String shortened(Finding finding) {
        List<String> lines =
                new ArrayList<>(finding.evidence().stream().limit(MOST_EXAMPLES).toList());
        if (finding.evidence().size() > MOST_EXAMPLES) {
            lines.add(more(finding.evidence().size() - MOST_EXAMPLES));
        }
        return label(finding) + ": " + finding.message()
                + lines.stream().map(line -> "\n    " + line).collect(Collectors.joining())
                + "\n" + Text.indent(finding.advice(), 2);
    }

    private static String columns(List<Plan.Member> columns, int most) {
        String table = Text.table(
                CLOSURE_HEADING,
                columns.stream().limit(most).map(PlanText::cells).toList());
        return "Columns that hold the key\n"
                + Text.indent(table + (columns.size() > most ? "\n" + more(columns.size() - most) : ""), 2);
    }

    private static String more(int number) {
        return "and " + Text.number(number) + " more, which --sql shows";
    }

    private static String cost(Plan plan, Settings settings) {
        long blocking = plan.stages().stream()
                .filter(stage -> !List.of("rollback", "abort").contains(stage.name()))
                .flatMap(stage -> stage.steps().stream())
                .filter(step -> step.locks().stream().anyMatch(Plan.Lock::blocksApplication))
                .count();
        return "Cost\n  Disk:   about " + Units.size(plan.extraDiskBytes()) + " more, until finalize"
                + "\n  WAL:    about " + Units.size(plan.walBytes()) + ", which replicas and the archive have to take"
                + "\n  Locks:  " + Text.count(blocking, "short transaction")
                + " that the application waits for; each gives up on its locks after "
                + Units.text(settings.lockTimeout());
    }

    static List<List<String>> strategyRows(Plan plan) {
        return plan.strategies().stream()
                .map(option -> List.of(
                        option.strategy(),
                        String.format(Locale.ROOT, "%.1fx", option.timeFactor()),
                        Units.size(option.extraDiskBytes()),
                        Units.size(option.walBytes()),
                        option.notices()))
                .toList();
    }

    static String recommendation(Plan plan) {
        return plan.strategies().stream()
                .filter(option -> option.recommendation() != null)
                .map(option -> "Recommended here: --strategy " + option.strategy() + ". " + option.recommendation())
                .collect(Collectors.joining());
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
