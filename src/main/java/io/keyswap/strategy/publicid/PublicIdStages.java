package io.keyswap.strategy.publicid;

import io.keyswap.command.Setback;
import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import io.keyswap.execute.Runner;
import io.keyswap.execute.Work;
import io.keyswap.execute.hook.GeneratorFill;
import io.keyswap.execute.hook.HookCalls;
import io.keyswap.execute.hook.HookFill;
import io.keyswap.ledger.Deliveries;
import io.keyswap.ledger.Deliveries.Phase;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.step.PlanStage;
import io.keyswap.step.RowFill;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import io.keyswap.strategy.CurrentPlan;
import io.keyswap.strategy.Stages;
import java.util.List;

/** The stages and endings of a public id. */
final class PublicIdStages extends Stages {
    /** How often rows without an id may turn up between the last batch and the lock. */
    private static final int MAX_CATCH_UPS = 5;

    private final Work work;
    private final Runner runner;
    private final Session session;
    private final CurrentPlan<PublicIdPlan> plan;

    PublicIdStages(Work work, CurrentPlan<PublicIdPlan> plan) {
        super(work, plan);
        this.plan = plan;
        this.work = work;
        runner = work.runner();
        session = work.command().session();
    }

    @Override
    protected void prepare() {
        runner.run(plan.get().addColumn());
        runner.run(plan.get().prepare());
    }

    @Override
    protected void backfill() {
        if (work.origin().isMadeOutside()) {
            fillOutside();
        } else if (work.state() == State.PREPARED) {
            backfill(false);
        }
    }

    @Override
    protected void index() {
        if (work.state() == State.BACKFILLED) {
            runner.run(plan.get().index());
        }
    }

    @Override
    protected void verify() {
        if (!work.origin().isMadeOutside()) {
            prove();
        }
    }

    @Override
    public boolean catchUp(Side to) {
        if (to == Side.NEW) {
            runner.run(plan.get().refresh());
            if (work.origin().isMadeOutside()) {
                closeAfterCatchingUp();
            }
            prove();
        }
        return true;
    }

    @Override
    public void afterCutover() {
        cleanUp();
    }

    @Override
    public void whileSwapped() {
        runner.run(plan.get().refresh());
    }

    @Override
    public String result(PlanStage operation) {
        return switch (operation) {
            case CUTOVER -> "Every row has its " + name() + ", which is now NOT NULL.";
            case ROLLBACK -> "Rolled back " + name() + ". Every id is kept.";
            case ABORT ->
                "Aborted the migration of " + name() + ". "
                        + (plan.forUndo().abortDropsColumn()
                                ? "The original schema is back."
                                : "The column stays, with the ids that it has.");
            default -> "Finalized " + name() + ". It is unique and NOT NULL, and every helper is gone.";
        };
    }

    private void backfill(boolean repair) {
        runner.muted(this::muteAfresh, () -> runner.run(List.of(plan.get().backfill(repair))), () -> plan.forUndo()
                .unmute());
    }

    private void fillOutside() {
        RowFill fill = plan.get().rows();
        boolean hooked = work.origin().hooked();
        Deliveries deliveries = work.deliveries();
        if (session.holds(fill.anyPending()) || deliveries.any(Phase.PREPARE) || deliveries.any(Phase.DISCARD)) {
            HookCalls.requireGiven(work);
            Runnable batches = hooked
                    ? () -> new HookFill(work, fill, HookCalls.of(work)).run(true)
                    : () -> new GeneratorFill(work, fill).run();
            runner.muted(this::muteAfresh, () -> runner.perform("Fill " + name(), batches), () -> plan.forUndo()
                    .unmute());
        }
        // Rows may share an old object, so none goes while a row may yet need it.
        if (!session.holds(fill.anyPending())) {
            cleanUp();
        }
    }

    private void cleanUp() {
        work.given().flatMap(Spec::rowHook).ifPresent(hook -> new HookCalls(work, hook).cleanUp());
    }

    private void closeAfterCatchingUp() {
        for (int attempt = 0; attempt < MAX_CATCH_UPS; attempt++) {
            fillOutside();
            PublicIdPlan id = plan.get();
            try {
                runner.run(
                        id.close(),
                        "lock",
                        List.of(Setback.unless("NOT " + id.rows().anyPending())),
                        List.of());
                return;
            } catch (Setback emptyRows) {
                work.command().tell(listener -> listener.notice("New rows have no id yet."));
            }
        }
        throw KeyswapException.busy("Busy: the application keeps inserting rows without " + name()
                + ". Have it write the id itself, then run the same command again.");
    }

    private void prove() {
        for (boolean repaired = false; ; repaired = true) {
            PublicIdPlan id = plan.get();
            try {
                runner.run(List.of(id.close(), id.prove()));
                return;
            } catch (KeyswapException failure) {
                if (!(failure.getCause() instanceof SqlFailure cause) || !cause.is(SqlFailure.CHECK_VIOLATION)) {
                    throw failure;
                }
                runner.run(List.of(plan.get().reopen()));
                if (repaired || work.origin().isMadeOutside()) {
                    throw failure;
                }
                backfill(true);
            }
        }
    }

    private String name() {
        return work.migration().tableName() + "." + work.stored().columnName();
    }

    private List<Step> muteAfresh() {
        plan.forget();
        return plan.get().mute();
    }
}
