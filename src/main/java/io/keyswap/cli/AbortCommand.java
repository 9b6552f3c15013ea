package io.keyswap.cli;

import io.keyswap.Keyswap;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.runbook.Row;
import io.keyswap.runbook.Runner;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "abort",
        description = "Give up before cutover, and restore the original schema.",
        footer = "  keyswap abort orders")
final class AbortCommand extends MigrationCommand {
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
    List<Row<Outcome>> act(Runner runner) {
        return runner.abort(newSchemaUnused);
    }
}
