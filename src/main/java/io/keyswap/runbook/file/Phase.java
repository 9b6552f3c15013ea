package io.keyswap.runbook.file;

import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.runbook.notation.Units;
import java.util.Optional;

/** The stages of a runbook: those of a run, and then finalize. */
public enum Phase {
    PREPARE,
    BACKFILL,
    INDEX,
    VERIFY,
    CUTOVER,
    FINALIZE;

    /** What a migration in this state does next; empty once it is finalized. */
    public static Optional<Phase> after(State state) {
        return Optional.ofNullable(
                switch (state) {
                    case STARTED, ABORTING, ABORTED -> PREPARE;
                    case PREPARED -> BACKFILL;
                    case BACKFILLED -> INDEX;
                    case INDEXED -> VERIFY;
                    case READY -> CUTOVER;
                    case SWAPPED, FINALIZING -> FINALIZE;
                    case DONE -> null;
                });
    }

    /** What a migration in this state completed last. */
    public static Optional<Phase> before(State state) {
        Optional<Phase> next = after(state);
        return next.isEmpty()
                ? Optional.of(FINALIZE)
                : next.filter(phase -> phase != PREPARE).map(phase -> values()[phase.ordinal() - 1]);
    }

    public boolean isAfter(Phase other) {
        return compareTo(other) > 0;
    }

    /** The stage of a run that goes as far as this, but never as far as cutover. */
    public Stage harmlessStage() {
        return isAfter(VERIFY) ? Stage.VERIFY : Stage.valueOf(name());
    }

    @Override
    public String toString() {
        return Units.word(this);
    }
}
