package io.keyswap.runbook;

import io.keyswap.Keyswap;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.file.Phase;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Opens a gate. The approval is a line of the history, with the database login that gave it. */
public final class Approvals {
    private Approvals() {}

    /** @param stage the stage to allow, or null for the one whose gate a runbook has reached */
    public static Outcome approve(Keyswap keyswap, String table, @Nullable Phase stage) {
        Status status = keyswap.status(table)
                .filter(found -> !found.state().isEnded() && found.state() != State.ABORTING)
                .orElseThrow(() -> KeyswapException.usage(table
                        + " has no migration under way, so there is nothing to approve. Start its runbook first."));
        RunbookHistory history = RunbookHistory.read(keyswap, table);
        Phase next = Phase.after(status.state()).orElseThrow();
        Phase phase = Optional.ofNullable(stage)
                .or(() -> reached(status, history))
                .orElseThrow(() -> KeyswapException.usage("No runbook has reached a gate of " + status.table()
                        + ". To approve a stage ahead of time, name it, as in --stage cutover."));
        if (next.isAfter(phase)) {
            return new Outcome(status.table() + " is past " + phase + " already.", false, null, null);
        }
        if (history.isApproved(phase)) {
            return new Outcome("The " + phase + " of " + status.table() + " is approved already.", false, null, null);
        }
        keyswap.note(table, RunbookHistory.APPROVE, phase.toString());
        return new Outcome("Approved the " + phase + " of " + status.table() + ".", true, null, null);
    }

    /** The gate at which this migration stands, if any. */
    static Optional<Phase> reached(Status status, RunbookHistory history) {
        return Phase.after(status.state())
                .filter(next -> !status.state().isEnded()
                        && (history.hasReached(next)
                                || (next == Phase.CUTOVER && history.rollback().isPresent())));
    }
}
