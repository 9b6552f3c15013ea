package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.all.Sweep;
import io.keyswap.cli.option.LockOptions;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.Status;
import io.keyswap.runbook.KeyResult;
import io.keyswap.runbook.RunbookRunner;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "abort",
        description = "Give up before cutover, and restore the original schema.",
        footer = "  keyswap abort orders")
public final class AbortCommand extends StageCommand {
    @Option(
            names = "--new-schema-unused",
            order = 100,
            description = "No client uses the --new-schema views, so drop them.")
    private boolean newSchemaUnused;

    @Mixin
    private final LockOptions locks = new LockOptions();

    @Override
    Settings adjust(Settings settings) {
        return locks.applyTo(settings);
    }

    @Override
    Outcome act(Keyswap keyswap, String table) {
        return keyswap.abort(table, newSchemaUnused);
    }

    @Override
    List<KeyResult<Outcome>> act(Sweep sweep, List<Status> underWay) {
        sweep.requireAll(underWay, "abort", state -> !state.isNewKeyLive());
        return each(sweep, underWay);
    }

    @Override
    List<KeyResult<Outcome>> act(RunbookRunner runner) {
        return runner.abort(newSchemaUnused);
    }
}
