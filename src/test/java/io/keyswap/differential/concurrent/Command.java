package io.keyswap.differential.concurrent;

import io.keyswap.Keyswap;
import io.keyswap.model.Finish;
import io.keyswap.model.Outcome;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** What an operator can ask for. */
enum Command {
    PREPARE,
    BACKFILL,
    INDEX,
    VERIFY,
    RUN_AND_CUTOVER,
    CUTOVER,
    ROLLBACK,
    ABORT,
    FINALIZE;

    /** From the first stage to abort or finalize, with some stages taken in one go. */
    static List<Command> route(Dice dice) {
        List<Command> route = new ArrayList<>(dice.some(dice.between(1, 2), List.of(PREPARE, BACKFILL, INDEX, VERIFY)));
        Collections.sort(route);
        int swaps = dice.pick(List.of(0, 1, 1, 2, 2, 2, 3, 3, 3, 4));
        for (int swap = 0; swap < swaps; swap++) {
            route.add(swap % 2 == 1 ? ROLLBACK : route.contains(VERIFY) || swap > 0 ? CUTOVER : RUN_AND_CUTOVER);
        }
        route.add(swaps % 2 == 1 ? FINALIZE : ABORT);
        return route;
    }

    boolean swaps() {
        return this == RUN_AND_CUTOVER || this == CUTOVER || this == ROLLBACK;
    }

    Outcome give(Keyswap keyswap, Spec spec) {
        return switch (this) {
            case PREPARE, BACKFILL, INDEX, VERIFY -> keyswap.run(spec, Stage.valueOf(name()));
            case RUN_AND_CUTOVER -> keyswap.run(spec, Stage.CUTOVER);
            case CUTOVER -> keyswap.cutover(spec.table());
            case ROLLBACK -> keyswap.rollback(spec.table());
            case ABORT -> keyswap.abort(spec.table());
            case FINALIZE -> keyswap.finish(spec.table(), Finish.PLAIN);
        };
    }

    /** The same on the command line. */
    String arguments(String type, String strategy) {
        String run = "run accounts --to " + type + " --strategy " + strategy;
        return switch (this) {
            case PREPARE, BACKFILL, INDEX, VERIFY -> run + " --until " + this;
            case RUN_AND_CUTOVER -> run + " --cutover";
            case CUTOVER, ROLLBACK, ABORT -> this + " accounts";
            case FINALIZE -> "finalize accounts --yes";
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
