package io.keyswap.lifecycle;

import io.keyswap.catalog.Lookup;
import io.keyswap.command.Command;
import io.keyswap.ledger.Member;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.State;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Side;
import java.util.Optional;

/** The command finalize. */
public final class Finalize {
    private Finalize() {}

    public static Outcome run(Command command, String table, Finish how) {
        Optional<Outcome> abandoned = new Abandoned(command).end(table);
        if (abandoned.isPresent()) {
            return abandoned.get();
        }
        Optional<String> keptAs = Optional.ofNullable(how.keepOldAs()).map(new Lookup(command.session())::identifier);
        return OpenMigration.on(command, table, open -> {
            if (open.state() == State.DONE) {
                return open.outcome("The migration of " + open.table() + " is finalized already.", false);
            }
            if (!open.state().isNewKeyLive()) {
                throw Statuses.tooEarly(open.work(), "finalize");
            }
            if (keptAs.isPresent() && open.work().stored().keyNames().size() > 1) {
                throw KeyswapException.usage("The migration of " + open.table()
                        + " widens several keys, and each keeps its values. Leave --keep-old-as out.");
            }
            // A finalize that was interrupted must not drop what it was first told to keep.
            Optional<String> kept = keptAs.or(() -> open.work().stored().members().stream()
                    .filter(member -> member.role() == Member.Role.KEPT)
                    .map(Member::name)
                    .findFirst());
            String left = new SideDrop(open, Side.OLD).run(how.oldSchemaUnused(), kept);
            return open.outcome(
                    kept.map(column -> "Finalized " + open.table() + ". Every helper is gone, and the old key stays in "
                                            + column + ".")
                                    .orElseGet(() -> open.stages().result(PlanStage.FINALIZE))
                            + left,
                    true);
        });
    }
}
