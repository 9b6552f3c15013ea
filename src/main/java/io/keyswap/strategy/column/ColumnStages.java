package io.keyswap.strategy.column;

import io.keyswap.command.Failures;
import io.keyswap.command.Setback;
import io.keyswap.db.SqlFailure;
import io.keyswap.execute.RowChecks;
import io.keyswap.execute.Runner;
import io.keyswap.execute.Work;
import io.keyswap.execute.hook.HookCalls;
import io.keyswap.ledger.Positions;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import io.keyswap.strategy.CurrentPlan;
import io.keyswap.strategy.Stages;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** Brings the shadow side to the point where it can be swapped in. Each stage does only what is missing. */
final class ColumnStages extends Stages {

    private static final int MAX_REPAIRS = 2;

    private final Work work;
    private final Runner runner;
    private final CurrentPlan<ColumnPlan> plan;
    private final KeyHooks hooks;
    private boolean filled;
    private boolean linksProbed;
    private boolean rehearsesAgain = true;

    ColumnStages(Work work, CurrentPlan<ColumnPlan> plan) {
        super(work, plan);
        this.plan = plan;
        hooks = new KeyHooks(work, plan);
        this.work = work;
        runner = work.runner();
    }

    @Override
    protected void prepare() {
        runner.run(plan.get().prepare());
    }

    @Override
    protected void backfill() {
        hooks.generate();
        fill(planned -> {
            Map<String, Positions.Position> saved =
                    new Positions(work.command().ledger(), work.migration().id()).all();
            return planned.backfill(step -> Optional.ofNullable(saved.get(step.id()))
                            .filter(Positions.Position::isDone)
                            .isEmpty()
                    && !work.command().session().holds(Objects.requireNonNull(step.doneWhen())));
        });
    }

    @Override
    protected void index() {
        runner.run(plan.get().index(Side.NEW, filled || work.state().compareTo(State.INDEXED) < 0));
        filled = false;
    }

    @Override
    protected void verify() {
        verify(Side.NEW);
        if (work.state() != State.READY || (rehearsesAgain && work.command().hasChanged())) {
            rehearse();
        }
    }

    @Override
    public void whileReady() {
        hooks.deliver();
    }

    /** The rows that were inserted between the row hook's last batch and the swap. */
    @Override
    public void afterCutover() {
        if (work.given().isPresent()) {
            hooks.deliver();
        } else if (hooks.isWaiting()) {
            work.tell("Some new rows have not been through the row hook. Repeat the run with it now.");
        }
    }

    @Override
    public void whileSwapped() {
        runner.run(plan.forUndo().unprove());
        refresh(Side.OLD);
        catchUp(Side.OLD);
    }

    /** The swap dropped the new key's index along with its constraint. */
    @Override
    public void prepareNextCutover() {
        refresh(Side.NEW);
        runner.run(plan.get().index(Side.NEW, false));
    }

    @Override
    public void beforeDropping(Side side) {
        if (work.state() == State.SWAPPED && hooks.isWaiting()) {
            throw HookCalls.missing(work);
        }
    }

    @Override
    public boolean catchUp(Side to) {
        ColumnPlan planner = plan.get();
        int changes = runner.changes();
        if (to == Side.NEW) {
            // The swap itself follows.
            rehearsesAgain = false;
            advance(Stage.VERIFY);
        } else {
            runner.run(planner.lookups());
            look(to);
            runner.run(plan.get().refresh(to));
            runner.run(plan.get().unmute());
            runner.run(plan.get().index(to, false));
            verify(to);
        }
        return changes == runner.changes();
    }

    private void refresh(Side shadow) {
        runner.run(plan.get().lookups());
        runner.run(plan.get().refresh(shadow));
    }

    /** Unmutes from a new reading of the catalog, so that a trigger that was changed meanwhile stays changed. */
    private void fill(Function<ColumnPlan, List<Step>> steps) {
        runner.muted(
                List::of,
                () -> {
                    try {
                        List<Step> planned = steps.apply(plan.get());
                        filled |= !planned.isEmpty();
                        runner.run(planned);
                    } catch (Setback stale) {
                        plan.forget();
                        throw stale;
                    }
                },
                () -> plan.get().unmute());
    }

    /** READY promises that the swap will work. */
    private void rehearse() {
        for (int replans = 0; ; Setback.requireSettled(++replans)) {
            try {
                ColumnPlan both = plan.bothWays();
                runner.tryOut(both.rehearsal(), both.job().catalog().signature());
                return;
            } catch (Setback stale) {
                plan.forget();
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
            runner.run(plan.forUndo().unprove());
            if (repairs == MAX_REPAIRS) {
                throw mismatch.get();
            }
            plan.forget();
            work.command()
                    .tell(listener ->
                            listener.notice("Some rows are out of step. They are repaired and checked again."));
            if (to == Side.OLD) {
                // Nothing may stop a rollback, so its repair renews the stored values of the rows that it mends.
                find(RowChecks::storedValues).forEach(stale -> work.note("stored-value", stale.message()));
            }
            fill(planner -> planner.repair(to));
        }
    }

    private void look(Side to) {
        try {
            runner.run(plan.get().obstacles(to));
        } catch (Setback obstacle) {
            // A twin from an interrupted run would make the application's writes to these rows fail.
            runner.run(plan.forUndo().unprove());
            throw Failures.blocked(obstacle.findings(), work.command().hasChanged());
        }
    }

    /** Gives the error to end with if a repair does not help. */
    private Optional<RuntimeException> prove(Side to) {
        if (to == Side.NEW || filled) {
            look(to);
        }
        try {
            runner.run(plan.get().prove(to).stream()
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
