package io.keyswap.cli.option;

import io.keyswap.cli.output.MigrationView;
import io.keyswap.model.KeyswapException;
import io.keyswap.runbook.WaitingGate;
import io.keyswap.runbook.file.Phase;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The mixin of commands that could pass by a gate at which a runbook is waiting. */
public final class GateOption {
    @Option(
            names = "--skip-gate",
            order = 160,
            description = "Go ahead although a runbook waits at a gate, without its conditions and hooks.")
    private boolean skip;

    /** @param last the last stage that the command performs */
    public void pass(Database database, String table, Phase last) {
        if (!WaitingGate.isPossible(database.source())) {
            return;
        }
        Optional<MigrationView> view =
                database.view(database.keyswap().status(table).orElse(null));
        WaitingGate gate = view.map(MigrationView::gate).orElse(null);
        if (gate == null || !gate.holdsBack(last)) {
            return;
        }
        if (!skip) {
            throw KeyswapException.refused("Refused: " + gate.sentence().replaceFirst("The", "the")
                    + " It goes on by itself when the gate opens.\nNothing was changed. Add --skip-gate to go ahead"
                    + " without the gate and the hook before it."
                    + view.flatMap(MigrationView::nextCommand)
                            .map(next -> "\nNext: keyswap " + next)
                            .orElse(""));
        }
        database.keyswap().note(table, "gate-skipped", gate.stage() + " gate of " + gate.runbook());
    }

    public void requireNone() {
        if (skip) {
            throw KeyswapException.usage(
                    "With -f, every gate of the runbook holds. Name the table in its place to use --skip-gate.");
        }
    }
}
