package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.option.LockOptions;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "drop-copies",
        description = "Drop the copies that use your types or functions, so that a deploy can drop those.",
        footer = "  keyswap drop-copies orders")
public final class DropCopiesCommand extends MigrationCommand {
    @Mixin
    private final LockOptions locks = new LockOptions();

    @Override
    Settings adjust(Settings settings) {
        return locks.applyTo(settings);
    }

    @Override
    Outcome act(Keyswap keyswap, String table) {
        return keyswap.dropCopies(table);
    }
}
