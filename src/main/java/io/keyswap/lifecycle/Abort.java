package io.keyswap.lifecycle;

import io.keyswap.command.Command;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.State;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Side;
import java.util.Optional;

/** The command abort. */
public final class Abort {
    private Abort() {}

    public static Outcome run(Command command, String table, boolean newSchemaUnused) {
        Optional<Outcome> abandoned = new Abandoned(command).end(table);
        if (abandoned.isPresent()) {
            return abandoned.get();
        }
        if (command.migration(table).isEmpty()) {
            return new Outcome(
                    "There is no migration of " + table + ", so there is nothing to abort.", false, null, null);
        }
        return OpenMigration.on(command, table, open -> {
            if (open.state() == State.ABORTED) {
                return open.outcome("The migration of " + open.table() + " is aborted already.", false);
            }
            if (open.state().isNewKeyLive()) {
                throw KeyswapException.refused(
                        "Refused: the new key of " + open.table() + " is live.\nNothing was changed. "
                                + (open.state() == State.SWAPPED
                                        ? "Run " + open.work().suggest("rollback") + " first."
                                        : "After finalize there is no way back but a new migration."));
            }
            String result = open.stages().result(PlanStage.ABORT);
            String left = new SideDrop(open, Side.NEW).run(newSchemaUnused, Optional.empty());
            open.work().deliveries().clear();
            return open.outcome(result + left, true);
        });
    }
}
