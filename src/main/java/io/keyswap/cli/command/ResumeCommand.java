package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.model.Outcome;
import picocli.CommandLine.Command;

@Command(name = "resume", description = "Let a paused backfill go on.", footer = "  keyswap resume orders")
public final class ResumeCommand extends MigrationCommand {

    @Override
    Outcome act(Keyswap keyswap, String table) {
        return keyswap.resume(table);
    }
}
