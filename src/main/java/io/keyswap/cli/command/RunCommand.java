package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.all.AllRuns;
import io.keyswap.cli.all.Sweep;
import io.keyswap.cli.option.AllOptions;
import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.GateOption;
import io.keyswap.cli.option.SettingsOptions;
import io.keyswap.cli.option.SpecOptions;
import io.keyswap.cli.option.TableOrRunbook;
import io.keyswap.cli.output.RunbookReport;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.Selection;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.runbook.RunbookRunner;
import io.keyswap.runbook.file.Phase;
import io.keyswap.runbook.shell.RowHookCommand;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "run",
        description = "Prepare, backfill, index and verify, then stop at READY. Repeat it to resume.",
        footer = {
            "  keyswap run orders --to bigint --workers 2 --max-lag 5s",
            "  keyswap run trackingevents --to uuid --strip-prefix trk_ --until backfill",
            "  keyswap run users --to uuid --generate uuid7 --time-from created_at --cutover",
            "  keyswap run orders users items --to bigint",
            "  keyswap run --all --to bigint --exclude audit_log",
            "  keyswap run orders",
            "  keyswap run -f runbooks/trackingevents.yaml"
        })
public final class RunCommand implements Callable<Integer> {
    @Mixin
    private final TableOrRunbook.Several subject = new TableOrRunbook.Several();

    @Mixin
    private final AllOptions all = new AllOptions();

    @Mixin
    private final SpecOptions specOptions = new SpecOptions();

    @Option(
            names = "--until",
            paramLabel = "STAGE",
            order = 150,
            description = "Stop after prepare, backfill, index, verify (the default) or cutover.")
    private @Nullable Phase until;

    @Option(names = "--cutover", order = 151, description = "Go on to cutover.")
    private boolean cutover;

    @Mixin
    private final GateOption gate = new GateOption();

    @Mixin
    private final SettingsOptions settingsOptions = new SettingsOptions();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        Optional<Phase> last = lastStage();
        Optional<Selection> selection = all.selection(subject);
        if (selection.isPresent()) {
            return runAll(selection.get(), last.orElse(Phase.VERIFY));
        }
        if (subject.hasRunbook()) {
            specOptions.requireNone();
            gate.requireNone();
            RunbookRunner runner = subject.runner(common, settingsOptions::applyTo);
            return RunbookReport.outcomes(
                    runner.run(last.orElse(subject.runbook().until())), common.output());
        }
        Spec spec =
                RowHookCommand.connected(specOptions.specOrResumed(subject.keys()), common.url(), common.environment());
        RowHookCommand.of(spec).ifPresent(hook -> hook.requireRunnable(common.environment()));
        Phase phase = last.orElse(Phase.VERIFY);
        return common.withDatabase(settingsOptions.settings(), database -> {
            gate.pass(database, spec.table(), phase);
            Outcome outcome = database.keyswap().run(spec, Stage.valueOf(phase.name()));
            return database.print(common.output(), outcome, common.flags(flag -> flag.startsWith("--row-hook")));
        });
    }

    private int runAll(Selection selection, Phase last) {
        Function<Keyswap, List<Spec>> finder = specOptions.specs(selection);
        return common.withDatabase(settingsOptions.settings(), database -> {
            Sweep sweep = new Sweep(database, common, selection);
            List<Spec> specs = finder.apply(database.keyswap());
            return specs.isEmpty() ? sweep.nothingToWiden() : sweep.report(new AllRuns(sweep, gate).until(last, specs));
        });
    }

    private Optional<Phase> lastStage() {
        if (until == Phase.FINALIZE) {
            throw KeyswapException.usage("--until goes no further than cutover. Use keyswap finalize after that.");
        }
        if (cutover && until != null && until != Phase.CUTOVER) {
            throw KeyswapException.usage("--until stops before cutover and --cutover goes on to it. Give only one.");
        }
        return Optional.ofNullable(cutover ? Phase.CUTOVER : until);
    }
}
