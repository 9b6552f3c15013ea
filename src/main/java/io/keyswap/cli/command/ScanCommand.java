package io.keyswap.cli.command;

import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.output.Text;
import io.keyswap.model.KeyswapException;
import io.keyswap.runbook.notation.Units;
import io.keyswap.runbook.shell.Shell;
import io.keyswap.scan.KeyScan;
import io.keyswap.scan.ScanReport;
import io.keyswap.scan.ScanReport.Range;
import io.keyswap.scan.ScanReport.UuidText;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "scan",
        description = "List the integer keys that are running out, and the text keys that hold UUIDs.",
        footer = {"  keyswap scan", "  keyswap scan --fail-above 75 --json"})
public final class ScanCommand implements Callable<Integer> {
    private static final int SHOWN = 20;

    @Option(
            names = "--fail-above",
            paramLabel = "PERCENT",
            order = 100,
            description = "Exit with 1 if a key or sequence has used more of its range than this.")
    private @Nullable String failAbove;

    @Option(names = "--all", order = 101, description = "Print every row, not only the first " + SHOWN + " of a list.")
    private boolean all;

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        Optional<Double> threshold = Optional.ofNullable(failAbove).map(ScanCommand::percentage);
        ScanReport report = KeyScan.run(common.url(), common.environment(), Shell::word);
        return threshold
                .flatMap(percent -> alarm(report, percent))
                .map(message -> common.output().fail(report, () -> render(report), KeyswapException.failed(message)))
                .orElseGet(() -> common.output().print(report, () -> render(report)));
    }

    private static double percentage(String written) {
        String number = written.strip().replaceFirst("\\s*%$", "");
        if (!number.matches("\\d+(\\.\\d+)?") || Double.parseDouble(number) > 100) {
            throw KeyswapException.usage("--fail-above takes a percentage from 0 to 100, such as 75.");
        }
        return Double.parseDouble(number);
    }

    private static Optional<String> alarm(ScanReport report, double threshold) {
        // A monitor that can see nothing must not report that all is well.
        if (report.integers().isEmpty()
                && report.uuids().isEmpty()
                && !report.unmeasured().isEmpty()) {
            return Optional.of("No key could be measured. Grant this role SELECT on the tables or their sequences.");
        }
        List<Range> above = report.integers().stream()
                .filter(range -> range.percentUsed() > threshold)
                .toList();
        return above.stream()
                .findFirst()
                .map(worst -> worst.name() + " has used " + percent(worst) + " of its range"
                        + (above.size() > 1 ? ", and " + (above.size() - 1) + " more passed the limit." : "."));
    }

    private String render(ScanReport report) {
        List<String> sections = new ArrayList<>();
        section(
                        "Integer keys and sequences",
                        List.of("USED", "NAME", "KIND", "TYPE", "VALUE", "COMMAND"),
                        report.integers(),
                        range -> withCommand(cells(range)))
                .ifPresent(sections::add);
        section(
                        "Text keys that hold UUIDs",
                        List.of("SAVES", "NAME", "COLUMNS", "SAMPLE", "COMMAND"),
                        report.uuids(),
                        key -> withCommand(cells(key)))
                .ifPresent(sections::add);
        section(
                        "Columns that seem to hold a key without a foreign key",
                        List.of("GUESS", "KEY", "ADD", "EVIDENCE"),
                        report.references(),
                        guess -> List.of(
                                guess.strong() ? "strong" : "weak",
                                Objects.requireNonNullElse(guess.key(), "any"),
                                guess.flags(),
                                String.join(" ", guess.evidence())))
                .ifPresent(sections::add);
        section(
                        "Functions that would fail after cutover: change them first, or give them in --definitions",
                        List.of("FUNCTION", "PASSES", "STATEMENT"),
                        report.calls(),
                        call -> List.of(call.routine(), call.passes(), call.statement()))
                .ifPresent(sections::add);
        section(
                        "Not measured",
                        List.of("NAME", "REASON"),
                        report.unmeasured(),
                        key -> List.of(key.name(), key.reason()))
                .ifPresent(sections::add);
        planAll(report).ifPresent(command -> sections.add("To widen all of these integer keys: " + command));
        return sections.isEmpty()
                ? "No integer key can run out, and no text key holds UUIDs."
                : String.join("\n\n", sections);
    }

    private <T> Optional<String> section(
            String title, List<String> heading, List<T> rows, Function<T, List<String>> cells) {
        if (rows.isEmpty()) {
            return Optional.empty();
        }
        int shown = all ? rows.size() : Math.min(SHOWN, rows.size());
        String table = Text.table(heading, rows.stream().limit(shown).map(cells).toList());
        String rest = shown < rows.size() ? "\nand " + Text.number(rows.size() - shown) + " more: see --all" : "";
        return Optional.of(title + "\n" + Text.indent(table + rest, 2));
    }

    /** The one command for the whole list, where its rows have several. It declares the strong guesses. */
    private Optional<String> planAll(ScanReport report) {
        Set<String> textKeys = report.uuids().stream().map(UuidText::name).collect(Collectors.toSet());
        String references = report.references().stream()
                .filter(guess -> guess.strong() && !textKeys.contains(guess.key()))
                .map(guess -> " --reference " + Shell.word(guess.name()))
                .distinct()
                .collect(Collectors.joining());
        return Optional.of("keyswap plan --all --to bigint" + references
                        + common.commands().url())
                .filter(command -> report.integers().stream()
                                .map(Range::command)
                                .filter(one -> one != null && one.startsWith("keyswap"))
                                .distinct()
                                .count()
                        > 1);
    }

    /** Has the command in the last cell reach this database. */
    private List<String> withCommand(List<String> cells) {
        List<String> adapted = new ArrayList<>(cells);
        String command = cells.get(cells.size() - 1);
        // The driver's own form of a URL is psql's without its prefix.
        adapted.set(
                cells.size() - 1,
                command.startsWith("psql ")
                        ? command + common.commands().url().replaceFirst("--url ('?)(jdbc:)?", "-d $1")
                        : common.commands().adapt(command));
        return adapted;
    }

    private static List<String> cells(Range range) {
        return List.of(
                percent(range),
                range.name(),
                range.kind().name().toLowerCase(Locale.ROOT),
                range.type(),
                (range.estimated() ? "~" : "") + Text.number(range.value()),
                Objects.requireNonNullElse(range.command(), "none: keyswap changes only primary keys"));
    }

    private static List<String> cells(UuidText key) {
        return List.of(
                Units.size(key.savedBytes()),
                key.name(),
                Text.number(key.columns()),
                key.matching() + " of " + key.sampled(),
                key.command());
    }

    /** Rounded down, so that 100% means full. */
    private static String percent(Range range) {
        return BigDecimal.valueOf(range.percentUsed()).setScale(1, RoundingMode.DOWN) + "%";
    }
}
