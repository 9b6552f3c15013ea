package io.keyswap.step;

import io.keyswap.model.Stage;
import io.keyswap.model.State;
import java.util.List;
import java.util.Locale;

/** Everything that a plan has steps for, in order. Printing, running and exporting all go by this list. */
public enum PlanStage {
    PREPARE(State.PREPARED),
    BACKFILL(State.BACKFILLED),
    INDEX(State.INDEXED),
    VERIFY(State.READY),
    CUTOVER(State.SWAPPED),
    ROLLBACK(State.READY),
    ABORT(State.ABORTED),
    FINALIZE(State.DONE);

    private final State reached;

    PlanStage(State reached) {
        this.reached = reached;
    }

    public static PlanStage of(Stage stage) {
        return valueOf(stage.name());
    }

    /** The swap that makes a side live. */
    public static PlanStage swapTo(Side side) {
        return side == Side.NEW ? CUTOVER : ROLLBACK;
    }

    /** The ending that drops a side. */
    public static PlanStage dropping(Side side) {
        return side == Side.NEW ? ABORT : FINALIZE;
    }

    /** Those that are still open while a side is live. */
    public static List<PlanStage> openWith(Side live) {
        return live == Side.OLD ? List.of(values()) : List.of(ROLLBACK, FINALIZE);
    }

    public State reached() {
        return reached;
    }

    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
