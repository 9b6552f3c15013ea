package io.keyswap.cli;

import io.keyswap.Keyswap;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.runbook.Row;
import io.keyswap.runbook.Runner;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "abort",
        description = "Give up before cutover, and restore the original schema.",
        footer = "  keyswap abort orders")
final class AbortCommand extends MigrationCommand {
    @Mixin
    private final LockOptions locks = new LockOptions();

    @Override
    Settings adjust(Settings settings) {
        return locks.applyTo(settings);
    }

    @Override
    Outcome act(Keyswap keyswap, String table) {
        return keyswap.abort(table);
    }

    @Override
    List<Row<Outcome>> act(Runner runner) {
        return runner.abort();
    }
}
