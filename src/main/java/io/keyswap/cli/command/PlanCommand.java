package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.all.AllPlans;
import io.keyswap.cli.all.Sweep;
import io.keyswap.cli.option.AllOptions;
import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.SettingsOptions;
import io.keyswap.cli.option.SpecOptions;
import io.keyswap.cli.option.TableOrRunbook;
import io.keyswap.cli.output.PlanText;
import io.keyswap.cli.output.PlanTicket;
import io.keyswap.cli.output.RunbookReport;
import io.keyswap.cli.output.RunbookText;
import io.keyswap.cli.output.Terminal;
import io.keyswap.cli.output.Text;
import io.keyswap.db.ShellWord;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Selection;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.runbook.KeyResult;
import io.keyswap.runbook.RunbookRunner;
import io.keyswap.runbook.shell.RowHookCommand;
import io.keyswap.runbook.shell.SuggestedCommands;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "plan",
        description = "Show whether a migration can start, what it changes and what it costs. Changes nothing.",
        footer = {
            "  keyswap plan orders --to bigint",
            "  keyswap plan --all --to bigint --schema billing",
            "  keyswap plan trackingevents --to uuid --strip-prefix trk_ --format markdown > ticket.md"
        })
public final class PlanCommand implements Callable<Integer> {
    private static final Set<String> OWN_FLAGS = Set.of("--format", "--sql", "--json", "--url");

    enum Format {
        TEXT,
        MARKDOWN
    }

    @Mixin
    private final TableOrRunbook.Several subject = new TableOrRunbook.Several();

    @Mixin
    private final AllOptions all = new AllOptions();

    @Mixin
    private final SpecOptions specOptions = new SpecOptions();

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            order = 150,
            description = "text, or markdown for a change ticket.")
    private Format format = Format.TEXT;

    @Option(
            names = "--sql",
            order = 151,
            description = "Show every finding, statement and lock, as a file or a pipe always gets them.")
    private boolean sql;

    @Mixin
    private final SettingsOptions settingsOptions = new SettingsOptions();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        Optional<Selection> selection = all.selection(subject);
        if (selection.isPresent()) {
            return planAll(selection.get());
        }
        if (subject.hasRunbook()) {
            return planRunbook();
        }
        Spec spec = specOptions.specOrResumed(subject.keys());
        RowHookCommand.of(spec).ifPresent(hook -> hook.requireRunnable(common.environment()));
        Settings settings = settingsOptions.settings();
        Plan plan = common.withKeyswap(settings, keyswap -> keyswap.plan(spec));
        return common.output()
                .print(plan, () -> render(plan, spec, settings, common.commands()) + next(plan), refusal(plan));
    }

    private int planAll(Selection selection) {
        Function<Keyswap, List<Spec>> finder = specOptions.specs(selection);
        Settings settings = settingsOptions.settings();
        return common.withDatabase(settings, database -> {
            Sweep sweep = new Sweep(database, common, selection);
            List<Spec> specs = finder.apply(database.keyswap());
            if (specs.isEmpty()) {
                return sweep.nothingToWiden();
            }
            AllPlans plans = new AllPlans(sweep, specs);
            Predicate<String> runFlags = flag -> !OWN_FLAGS.contains(flag);
            Optional<KeyswapException> refusal = plans.refusal("run", runFlags).map(database.commands()::adapt);
            String next = refusal.isPresent() ? "" : "\n\nNext: " + sweep.command("run", runFlags, List.of());
            return common.output()
                    .print(
                            new RunbookReport<>(plans.rows(), plan -> plan, PlanCommand::refusal).document(),
                            () -> switch (format) {
                                case TEXT ->
                                    PlanText.ofSeveral(plans.plans(), settings, isFull()) + plans.summary() + next;
                                case MARKDOWN ->
                                    plans.plans().stream()
                                            .map(plan -> PlanTicket.of(plan, settings, false, database.commands()))
                                            .collect(Collectors.joining("\n\n"));
                            },
                            refusal);
        });
    }

    private boolean isFull() {
        return sql || !common.terminal().isInteractive(Terminal.Channel.OUTPUT);
    }

    private int planRunbook() {
        specOptions.requireNone();
        Settings settings = settingsOptions.applyTo(subject.runbook().settings());
        RunbookRunner runner = subject.runner(common, settingsOptions::applyTo);
        List<KeyResult<Plan>> rows = runner.plan();
        boolean canStart = rows.stream()
                .allMatch(row -> row.result() != null && row.result().blockers().isEmpty());
        String next = "\n\nNext: keyswap run -f "
                + ShellWord.of(subject.runbook().file().toString())
                + subject.optionalTable()
                        .map(table -> " " + ShellWord.of(table))
                        .orElse("")
                + common.flags(flag -> !OWN_FLAGS.contains(flag) && !flag.equals("--file"))
                + common.commands().url();
        return new RunbookReport<>(rows, plan -> plan, PlanCommand::refusal)
                .printSections(
                        common.output(),
                        (row, plan) -> render(plan, runner.spec(row), settings, row.commands()),
                        controls() + (canStart && format == Format.TEXT ? next : ""));
    }

    private String render(Plan plan, Spec spec, Settings settings, SuggestedCommands commands) {
        return switch (format) {
            case TEXT -> PlanText.of(plan, settings, isFull());
            case MARKDOWN -> PlanTicket.of(plan, settings, spec.oldSchema().isPresent(), commands);
        };
    }

    /** The same migration for run. A refusal has none, since its cause has to go first. */
    private String next(Plan plan) {
        if (format != Format.TEXT || plan.stages().isEmpty()) {
            return "";
        }
        String allow = plan.blockers().stream()
                .map(hazard -> " --allow " + hazard.code())
                .distinct()
                .collect(Collectors.joining());
        return (allow.isEmpty()
                        ? "\n\n"
                        : "\n\nThe flag --allow accepts a hazard, so follow the hazard's advice first.\n")
                + "Next: keyswap run "
                + ShellWord.of(Stream.concat(
                                Stream.of(plan.table()), plan.keys().stream().skip(1))
                        .toList()) + Text.withoutPasswords(common.flags(flag -> !OWN_FLAGS.contains(flag))) + allow
                + common.commands().url();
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
