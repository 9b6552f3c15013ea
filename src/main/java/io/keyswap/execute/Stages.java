package io.keyswap.execute;

import io.keyswap.db.SqlFailure;
import io.keyswap.ledger.Positions;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.plan.Planner;
import io.keyswap.plan.Scan;
import io.keyswap.plan.Side;
import io.keyswap.plan.Step;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** Brings the shadow side to the point where it can be swapped in. Each stage does only what is missing. */
final class Stages {
    /** How often the schema may change under a stage before the command gives up. */
    static final int MAX_REPLANS = 10;

    private static final int MAX_REPAIRS = 2;

    private final Work work;
    private final Runner runner;
    private boolean filled;
    private boolean linksProbed;
    private boolean rehearsesAgain = true;

    Stages(Work work) {
        this.work = work;
        runner = work.runner();
    }

    /** Goes back to the first stage when another column is taken in on the way. */
    void advance(Stage until) {
        Stage stage = Stage.PREPARE;
        for (int restarts = 0; stage.compareTo(until) <= 0 && stage != Stage.CUTOVER; ) {
            work.planner();
            if (stage != Stage.PREPARE && work.state() == State.STARTED) {
                stage = Stage.PREPARE;
                requireSettled(++restarts);
            }
            State before = work.state();
            State reached = run(stage);
            if (work.state() == before) {
                work.reach(stage, reached);
            }
            stage = Stage.values()[stage.ordinal() + 1];
        }
    }

    /** Says whether the plan that it started with still holds, with nothing left to do before the swap. */
    boolean catchUp(Side to) {
        Planner planner = work.planner();
        int changes = runner.changes();
        if (to == Side.NEW) {
            // The swap itself follows.
            rehearsesAgain = false;
            advance(Stage.VERIFY);
        } else {
            runner.run(planner.lookups());
            look(to);
            runner.run(work.planner().refresh(to));
            runner.run(work.planner().unmute());
            runner.run(work.planner().index(to, false));
            verify(to);
        }
        return changes == runner.changes();
    }

    static void requireSettled(int replans) {
        if (replans > MAX_REPLANS) {
            throw KeyswapException.busy("Busy: the tables' definitions or files changed " + MAX_REPLANS
                    + " times while this command ran. Run it again when no other schema change is under way.");
        }
    }

    private State run(Stage stage) {
        switch (stage) {
            case PREPARE -> {
                runner.run(work.planner().prepare());
                runner.restrictHelpers();
                return State.PREPARED;
            }
            case BACKFILL -> {
                new KeyHooks(work).generate();
                fill(planner -> {
                    Map<String, Positions.Position> saved = new Positions(
                                    work.command().ledger(), work.migration().id())
                            .all();
                    return planner.backfill(step -> Optional.ofNullable(saved.get(step.id()))
                                    .filter(Positions.Position::isDone)
                                    .isEmpty()
                            && !work.command().session().holds(Objects.requireNonNull(step.doneWhen())));
                });
                return State.BACKFILLED;
            }
            case INDEX -> {
                runner.run(work.planner().index(Side.NEW, filled || work.state().compareTo(State.INDEXED) < 0));
                filled = false;
                return State.INDEXED;
            }
            case VERIFY, CUTOVER -> {
                verify(Side.NEW);
                if (work.state() != State.READY
                        || (rehearsesAgain && work.command().hasChanged())) {
                    rehearse();
                }
                return State.READY;
            }
        }
        throw new AssertionError(stage);
    }

    /** Unmutes from a new reading of the catalog, so that a trigger that was changed meanwhile stays changed. */
    private void fill(Function<Planner, List<Step>> steps) {
        runner.muted(
                List::of,
                () -> {
                    try {
                        List<Step> planned = steps.apply(work.planner());
                        filled |= !planned.isEmpty();
                        runner.run(planned);
                    } catch (Setback stale) {
                        work.forgetPlan();
                        throw stale;
                    }
                },
                () -> work.planner().unmute());
    }

    /** READY promises that the swap will work. */
    private void rehearse() {
        for (int replans = 0; ; requireSettled(++replans)) {
            try {
                work.runner().tryOut(work.plannerForBothWays());
                return;
            } catch (Setback stale) {
                work.forgetPlan();
                verify(Side.NEW);
            }
        }
    }

    private void verify(Side to) {
        for (int repairs = 0; ; repairs++) {
            Optional<RuntimeException> mismatch = prove(to);
            if (mismatch.isEmpty()) {
                return;
            }
            runner.run(work.plannerForUndo().unprove());
            if (repairs == MAX_REPAIRS) {
                throw mismatch.get();
            }
            work.forgetPlan();
            work.command()
                    .tell(listener ->
                            listener.notice("Some rows are out of step. They are repaired and checked again."));
            fill(planner -> planner.repair(to));
        }
    }

    private void look(Side to) {
        try {
            runner.run(work.planner().obstacles(to));
        } catch (Setback obstacle) {
            // A twin from an interrupted run would make the application's writes to these rows fail.
            runner.run(work.plannerForUndo().unprove());
            throw Failures.blocked(obstacle.findings(), work.command().hasChanged());
        }
    }

    /** Gives the error to end with if a repair does not help. */
    private Optional<RuntimeException> prove(Side to) {
        if (to == Side.NEW || filled) {
            look(to);
        }
        try {
            runner.run(work.planner().prove(to).stream()
                    .filter(step -> !linksProbed || !(step instanceof Scan))
                    .toList());
            linksProbed = true;
            return Optional.empty();
        } catch (Setback outOfStep) {
            return Optional.of(Failures.blocked(outOfStep.findings(), true));
        } catch (KeyswapException failure) {
            if (failure.getCause() instanceof SqlFailure cause && cause.is(SqlFailure.CHECK_VIOLATION)) {
                return Optional.of(failure);
            }
            throw failure;
        }
    }
}
