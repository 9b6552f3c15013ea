package io.keyswap.faults;

import io.keyswap.Keyswap;
import io.keyswap.model.Finish;
import io.keyswap.model.Outcome;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import java.util.List;

/** The commands that change a schema, and the state in which each ends. */
enum Order {
    RUN(State.READY),
    CUTOVER(State.SWAPPED),
    ROLLBACK(State.READY),
    ABORT(State.ABORTED),
    FINALIZE(State.DONE);

    /** Every command, in an order in which each is possible. */
    static final List<Order> LIFE_CYCLE = List.of(RUN, ABORT, RUN, CUTOVER, ROLLBACK, CUTOVER, FINALIZE);

    private final State goal;

    Order(State goal) {
        this.goal = goal;
    }

    State goal() {
        return goal;
    }

    Outcome give(Keyswap keyswap, Spec spec) {
        return switch (this) {
            case RUN -> keyswap.run(spec, Stage.VERIFY);
            case CUTOVER -> keyswap.cutover(spec.table());
            case ROLLBACK -> keyswap.rollback(spec.table());
            case ABORT -> keyswap.abort(spec.table());
            case FINALIZE -> keyswap.finish(spec.table(), Finish.PLAIN);
        };
    }
}
