package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.all.AllRollbacks;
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

@Command(
        name = "rollback",
        description = "Make the original key live again, and keep every write since cutover.",
        footer = "  keyswap rollback orders")
public final class RollbackCommand extends StageCommand {
    @Mixin
    private final LockOptions locks = new LockOptions();

    @Override
    Settings adjust(Settings settings) {
        return locks.applyTo(settings);
    }

    @Override
    Outcome act(Keyswap keyswap, String table) {
        return keyswap.rollback(table);
    }

    @Override
    List<KeyResult<Outcome>> act(Sweep sweep, List<Status> underWay) {
        requireAny(underWay, "rollback");
        return new AllRollbacks(sweep).of(underWay);
    }

    @Override
    List<KeyResult<Outcome>> act(RunbookRunner runner) {
        return runner.rollback();
    }
}
