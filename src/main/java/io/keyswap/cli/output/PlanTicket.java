package io.keyswap.cli.output;

import io.keyswap.model.Finding;
import io.keyswap.model.Plan;
import io.keyswap.model.Settings;
import io.keyswap.runbook.notation.Units;
import io.keyswap.runbook.shell.Shell;
import io.keyswap.runbook.shell.SuggestedCommands;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A plan as a change ticket in Markdown. Names and values stay text, whatever characters they hold. */
public final class PlanTicket {
    private static final List<String> AFTER_THE_RUN = List.of("rollback", "abort", "finalize");
    private static final Pattern MARKUP = Pattern.compile("[\\\\`*\\[\\]<>|~&$#@!]|(?<![\\p{L}\\d])_|_(?![\\p{L}\\d])");

    private final Plan plan;
    private final boolean hasViewSchemas;
    private final SuggestedCommands commands;
    private final List<String> blocks = new ArrayList<>();

    private PlanTicket(Plan plan, boolean hasViewSchemas, SuggestedCommands commands) {
        this.hasViewSchemas = hasViewSchemas;
        this.commands = commands;
        this.plan = plan;
    }

    public static String of(Plan plan, Settings settings, boolean hasViewSchemas, SuggestedCommands commands) {
        PlanTicket ticket = new PlanTicket(plan, hasViewSchemas, commands);
        ticket.summary();
        ticket.closure();
        ticket.findings();
        ticket.strategies();
        if (!plan.stages().isEmpty()) {
            ticket.locks(settings);
            ticket.stages();
            ticket.wayBack();
        }
        return String.join("\n\n", ticket.blocks);
    }

    private void summary() {
        blocks.add("# Change " + escaped(PlanText.keys(plan))
                + (plan.keys().size() > 1 ? "" : " from " + escaped(plan.fromType())) + " to "
                + escaped(plan.toType()));
        if (!plan.blockers().isEmpty()) {
            blocks.add("**This change cannot start.** See the findings.");
        } else if (plan.stages().isEmpty()) {
            blocks.add("There is nothing to change.");
        } else {
            long changing = plan.closure().stream()
                    .filter(member -> member.shadow() != null)
                    .count();
            blocks.add("Changes " + Text.count(changing, "column") + " while the application keeps running.");
        }
    }

    private void closure() {
        if (plan.closure().isEmpty()) {
            return;
        }
        blocks.add("## Columns that hold the key");
        Map<String, String> nodes = new LinkedHashMap<>();
        Stream.concat(
                        plan.closure().stream().map(Plan.Member::table),
                        plan.links().stream().flatMap(link -> Stream.of(link.from(), link.to())))
                .forEach(table -> nodes.putIfAbsent(table, "t" + nodes.size()));
        List<String> diagram = new ArrayList<>(List.of("flowchart RL"));
        nodes.forEach((table, node) -> diagram.add("  " + node + "[\"" + label(table) + "\"]"));
        plan.links()
                .forEach(link -> diagram.add("  " + nodes.get(link.from()) + " -->|\"" + label(link.name()) + "\"| "
                        + nodes.get(link.to())));
        fence("mermaid", String.join("\n", diagram));
        blocks.add(table(
                PlanText.CLOSURE_HEADING,
                plan.closure().stream().map(PlanText::cells).toList()));
    }

    private void findings() {
        blocks.add("## Findings");
        if (plan.findings().isEmpty()) {
            blocks.add("None.");
        }
        for (Finding finding : plan.findings()) {
            blocks.add("**" + escaped(PlanText.label(finding)) + ":** "
                    + escaped((finding.message() + " " + finding.advice()).replace('\n', ' ')));
            if (!finding.evidence().isEmpty()) {
                fence("text", String.join("\n", finding.evidence()));
            }
        }
    }

    private void strategies() {
        if (!plan.strategies().isEmpty()) {
            blocks.add("## Strategies");
            blocks.add(table(PlanText.STRATEGY_HEADING, PlanText.strategyRows(plan)));
            blocks.add(escaped(PlanText.recommendation(plan)));
        }
    }

    private void locks(Settings settings) {
        blocks.add("## Locks that make the application wait");
        blocks.add("An attempt waits at most " + Units.text(settings.lockTimeout())
                + " for its locks, and is repeated for up to " + Units.text(settings.lockWait())
                + ". No other lock in this plan blocks reads or writes.");
        blocks.add(table(
                List.of("Stage", "Relation", "Mode"),
                plan.stages().stream()
                        .flatMap(stage -> stage.steps().stream()
                                .flatMap(step -> step.locks().stream())
                                .filter(Plan.Lock::blocksApplication)
                                .map(lock -> List.of(stage.name(), lock.relation(), lock.mode())))
                        .distinct()
                        .toList()));
    }

    private void stages() {
        blocks.add("## Stages");
        plan.stages().stream()
                .filter(stage -> !AFTER_THE_RUN.contains(name(stage)))
                .forEach(this::stage);
        stage("finalize", " --yes" + unused("old"), "Drops the old key, and with it the way back." + meaning("old"));
    }

    private void wayBack() {
        blocks.add("## The way back");
        stage("rollback", "", "After cutover: makes the original key live again, and keeps every write since.");
        stage(
                "abort",
                unused("new"),
                "Before cutover, or after a rollback: restores the original schema." + meaning("new"));
    }

    private String unused(String side) {
        return hasViewSchemas ? " --" + side + "-schema-unused" : "";
    }

    private String meaning(String side) {
        return hasViewSchemas
                ? " It also drops the " + side
                        + " key's schema of views, and its last flag says that no client uses that."
                : "";
    }

    private void stage(Plan.StagePlan stage) {
        blocks.add("### " + stage.name());
        steps(stage);
    }

    private void stage(String command, String flags, String purpose) {
        blocks.add("### " + command);
        blocks.add(purpose);
        fence("sh", commands.adapt("keyswap " + command + " " + Shell.word(plan.table())) + flags);
        plan.stages().stream().filter(stage -> name(stage).equals(command)).forEach(this::steps);
    }

    private void steps(Plan.StagePlan stage) {
        int number = 0;
        for (Plan.Step step : stage.steps()) {
            String locks = step.locks().stream()
                    .map(lock -> lock.mode() + " on " + lock.relation())
                    .collect(Collectors.joining(", "));
            blocks.add("**Step " + ++number + ".** " + escaped(step.description())
                    + (locks.isEmpty() ? "" : " (locks: " + escaped(locks) + ")"));
            if (!step.sql().isEmpty()) {
                fence("sql", PlanText.sql(step));
            }
        }
    }

    public static String table(List<String> heading, List<List<String>> rows) {
        return Stream.concat(Stream.of(heading, Collections.nCopies(heading.size(), "---")), rows.stream())
                .map(row -> row.stream().map(PlanTicket::escaped).collect(Collectors.joining(" | ", "| ", " |")))
                .collect(Collectors.joining("\n"));
    }

    private void fence(String language, String content) {
        String fence = "```";
        while (content.contains(fence)) {
            fence += "`";
        }
        blocks.add(fence + language + "\n" + content + "\n" + fence);
    }

    private static String name(Plan.StagePlan stage) {
        return stage.name().toLowerCase(Locale.ROOT);
    }

    private static String escaped(String text) {
        return MARKUP.matcher(Text.oneLine(text)).replaceAll("\\\\$0");
    }

    /** Mermaid has no backslash escape, only entity codes. */
    private static String label(String text) {
        return Text.oneLine(text)
                .codePoints()
                .mapToObj(point -> Character.isLetterOrDigit(point) || " ._".indexOf(point) >= 0
                        ? Character.toString(point)
                        : "#" + point + ";")
                .collect(Collectors.joining());
    }
}
