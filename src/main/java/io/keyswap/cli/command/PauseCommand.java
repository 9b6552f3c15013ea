package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.model.Outcome;
import picocli.CommandLine.Command;

@Command(name = "pause", description = "Hold a running backfill, from any terminal.", footer = "  keyswap pause orders")
public final class PauseCommand extends MigrationCommand {

    @Override
    Outcome act(Keyswap keyswap, String table) {
        return keyswap.pause(table);
    }
}
