package io.keyswap.cli.command;

import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.SettingsOptions;
import io.keyswap.cli.option.SpecOptions;
import io.keyswap.cli.option.TableOrRunbook;
import io.keyswap.cli.output.PlanText;
import io.keyswap.cli.output.PlanTicket;
import io.keyswap.cli.output.RunbookReport;
import io.keyswap.cli.output.RunbookText;
import io.keyswap.cli.output.Text;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.runbook.KeyResult;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "plan",
        description = "Show the columns, findings, SQL and locks of a migration. Changes nothing.",
        footer = {
            "  keyswap plan orders --to bigint",
            "  keyswap plan trackingevents --to uuid --strip-prefix trk_ --format markdown > ticket.md"
        })
public final class PlanCommand implements Callable<Integer> {
    enum Format {
        TEXT,
        MARKDOWN
    }

    @Mixin
    private final TableOrRunbook subject = new TableOrRunbook();

    @Mixin
    private final SpecOptions specOptions = new SpecOptions();

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            order = 150,
            description = "text, or markdown for a change ticket.")
    private Format format = Format.TEXT;

    @Mixin
    private final SettingsOptions settingsOptions = new SettingsOptions();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        if (subject.hasRunbook()) {
            return planRunbook();
        }
        Spec spec = specOptions.spec(subject.table());
        Settings settings = settingsOptions.settings();
        Plan plan = common.withKeyswap(settings, keyswap -> keyswap.plan(spec));
        return common.output().print(plan, () -> render(plan, settings), refusal(plan));
    }

    private int planRunbook() {
        specOptions.requireNone();
        Settings settings = settingsOptions.applyTo(subject.runbook().settings());
        List<KeyResult<Plan>> rows =
                subject.runner(common, settingsOptions::applyTo).each((keyswap, key) -> keyswap.plan(key.spec()));
        return new RunbookReport<>(rows, plan -> plan, PlanCommand::refusal)
                .printSections(common.output(), plan -> render(plan, settings), controls());
    }

    private String render(Plan plan, Settings settings) {
        return switch (format) {
            case TEXT -> PlanText.of(plan);
            case MARKDOWN -> PlanTicket.of(plan, settings);
        };
    }

    private String controls() {
        List<List<String>> controls = RunbookText.controls(subject.runbook());
        return switch (format) {
            case TEXT -> Text.table(RunbookText.HEADING, controls);
            case MARKDOWN -> "# Runbook\n\n" + PlanTicket.table(RunbookText.HEADING, controls);
        };
    }

    private static Optional<KeyswapException> refusal(Plan plan) {
        return Optional.of(plan.blockers())
                .filter(blockers -> !blockers.isEmpty())
                .map(blockers ->
                        KeyswapException.refused("The migration of " + plan.table() + " cannot start, because of "
                                + Text.count(blockers.size(), "finding") + ". Nothing was changed."));
    }
}
