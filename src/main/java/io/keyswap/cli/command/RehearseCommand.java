package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.all.AllPlans;
import io.keyswap.cli.all.Sweep;
import io.keyswap.cli.option.AllOptions;
import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.SettingsOptions;
import io.keyswap.cli.option.SpecOptions;
import io.keyswap.cli.option.TableOrRunbook;
import io.keyswap.cli.output.RunbookReport;
import io.keyswap.cli.output.Text;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Selection;
import io.keyswap.model.Spec;
import io.keyswap.rehearsal.Rehearsal;
import io.keyswap.rehearsal.RehearsalReport;
import io.keyswap.rehearsal.RehearsalReport.Change;
import io.keyswap.rehearsal.RehearsalReport.Estimate;
import io.keyswap.runbook.notation.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "rehearse",
        description = "Try the whole life cycle on a copy of the schema and a sample of rows, then remove the copy.",
        footer = {
            "  keyswap rehearse orders --to bigint",
            "  keyswap rehearse --all --to bigint --strategy copy",
            "  keyswap rehearse orders --to bigint --rows 500000 --scratch-url postgres://me@staging/postgres"
        })
public final class RehearseCommand implements Callable<Integer> {
    @Mixin
    private final TableOrRunbook.Several subject = new TableOrRunbook.Several();

    @Mixin
    private final AllOptions all = new AllOptions();

    @Mixin
    private final SpecOptions specOptions = new SpecOptions();

    @Option(
            names = "--rows",
            paramLabel = "N",
            order = 150,
            description = "Rows to sample from each table that holds the key. Default: " + Rehearsal.DEFAULT_ROWS + ".")
    private @Nullable String rows;

    @Option(
            names = "--scratch-url",
            paramLabel = "URL",
            order = 151,
            description = "Any database of another server, on which to create the copy.")
    private @Nullable String scratchUrl;

    @Mixin
    private final SettingsOptions settingsOptions = new SettingsOptions();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        Optional<Selection> selection = all.selection(subject);
        if (selection.isPresent()) {
            return rehearseAll(selection.get());
        }
        RehearsalReport report = rehearse(specOptions.spec(subject.keys()));
        return common.output().print(report, () -> render(report), failure(report));
    }

    private int rehearseAll(Selection selection) {
        Function<Keyswap, List<Spec>> finder = specOptions.newSpecs(selection);
        return common.withDatabase(settingsOptions.settings(), database -> {
            Sweep sweep = new Sweep(database, common, selection);
            List<Spec> specs = finder.apply(database.keyswap());
            if (specs.isEmpty()) {
                return sweep.nothingToWiden();
            }
            new AllPlans(sweep, specs.stream().map(spec -> spec.scan(false)).toList()).requireNoRefusal("rehearse");
            return new RunbookReport<>(
                            sweep.each(specs, Spec::table, this::rehearse), report -> report, RehearseCommand::failure)
                    .printSections(common.output(), (row, report) -> render(report), "");
        });
    }

    private RehearsalReport rehearse(Spec spec) {
        Rehearsal rehearsal = new Rehearsal(
                new Rehearsal.Servers(common.url(), scratchUrl, common.environment()),
                spec,
                settingsOptions.settings().listener(common.listener()),
                rows == null ? Rehearsal.DEFAULT_ROWS : Units.count(rows));
        common.terminal().interruption().onStop(rehearsal::cancel);
        return rehearsal.run();
    }

    private static Optional<KeyswapException> failure(RehearsalReport report) {
        return Optional.of(report.problems())
                .filter(problems -> !problems.isEmpty())
                .map(problems -> KeyswapException.failed("The rehearsal of " + report.table() + " found "
                        + Text.count(problems.size(), "problem") + ". The real database was not changed."));
    }

    private static String render(RehearsalReport report) {
        List<String> sections = new ArrayList<>();
        sections.add(Text.table(
                List.of("TABLE", "ROWS", "COPIED"),
                report.samples().stream()
                        .map(sample ->
                                List.of(sample.table(), Text.number(sample.rows()), Text.number(sample.copied())))
                        .toList()));
        if (!report.phases().isEmpty()) {
            sections.add(Text.table(
                    List.of("ON THE COPY", "TIME", "LOCKS HELD"),
                    report.phases().stream()
                            .map(phase -> List.of(
                                    phase.name(),
                                    Units.text(phase.time()),
                                    phase.lockHeldMillis() == null ? "" : Text.millis(phase.lockHeldMillis())))
                            .toList()));
        }
        section(sections, "Not copied, and so not rehearsed", report.notCopied());
        section(
                sections,
                "Schema after finalize",
                report.changes().stream().map(RehearseCommand::render).toList());
        section(sections, "Problems", report.problems());
        if (report.estimate() != null) {
            section(sections, "Estimate for the real migration", render(report.estimate()));
        }
        if (report.problems().isEmpty()) {
            sections.add("The rehearsal of " + report.table() + " passed: abort restored the schema and the rows, and"
                    + " finalize changed no other value.");
        }
        return String.join("\n\n", sections);
    }

    private static String render(Change change) {
        List<String> lines = new ArrayList<>(List.of(change.object()));
        change.removed().forEach(line -> lines.add("  - " + line));
        change.added().forEach(line -> lines.add("  + " + line));
        return lines.size() == 1 ? change.object() + ": only the order changed" : String.join("\n", lines);
    }

    private static List<String> render(Estimate estimate) {
        Duration time = estimate.time();
        return List.of(
                "Time to READY: " + (time == null ? "unknown, since the sample is empty" : "about " + Units.text(time)),
                "Extra disk until finalize: " + Units.size(estimate.extraDiskBytes()),
                "WAL: " + Units.size(estimate.walBytes()));
    }

    private static void section(List<String> sections, String title, List<String> lines) {
        if (!lines.isEmpty()) {
            sections.add(title + "\n" + Text.indent(String.join("\n", lines), 2));
        }
    }
}
