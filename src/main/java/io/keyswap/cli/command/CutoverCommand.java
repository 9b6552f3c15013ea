package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.option.LockOptions;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.runbook.KeyResult;
import io.keyswap.runbook.RunbookRunner;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "cutover",
        description = "Make the new key live: swap the primary key and all foreign keys in one transaction.",
        footer = {"  keyswap cutover orders", "  keyswap cutover orders --lock-timeout 50ms --lock-wait 10m"})
public final class CutoverCommand extends MigrationCommand {
    @Mixin
    private final LockOptions locks = new LockOptions();

    @Override
    Settings adjust(Settings settings) {
        return locks.applyTo(settings);
    }

    @Override
    Outcome act(Keyswap keyswap, String table) {
        return keyswap.cutover(table);
    }

    @Override
    List<KeyResult<Outcome>> act(RunbookRunner runner) {
        return runner.cutover();
    }
}
