package io.keyswap.strategy;

import io.keyswap.command.Setback;
import io.keyswap.db.SqlFailure;
import io.keyswap.execute.RowChecks;
import io.keyswap.execute.Work;
import io.keyswap.finding.Findings;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Side;
import java.util.List;
import java.util.function.Consumer;

/** Runs a strategy's stages for one command. Each does only what is missing, so resuming is the same as starting. */
public abstract class Stages {
    private final Work work;
    private final CurrentPlan<?> plan;
    private boolean rowsChecked;

    protected Stages(Work work, CurrentPlan<?> plan) {
        this.work = work;
        this.plan = plan;
    }

    /** Takes the migration through a stage, at most to READY. It starts over when another column is taken in. */
    public final void advance(Stage until) {
        Stage stage = Stage.PREPARE;
        for (int restarts = 0; stage.compareTo(until) <= 0 && stage != Stage.CUTOVER; ) {
            plan.get();
            if (stage != Stage.PREPARE && work.state() == State.STARTED) {
                stage = Stage.PREPARE;
                Setback.requireSettled(++restarts);
            }
            State before = work.state();
            switch (stage) {
                case PREPARE -> {
                    prepare();
                    work.runner().restrictHelpers();
                }
                case BACKFILL -> explained(this::backfill);
                case INDEX -> index();
                default -> {
                    checkRows();
                    explained(this::verify);
                }
            }
            if (work.state() == before) {
                work.reach(PlanStage.of(stage));
            }
            stage = Stage.values()[stage.ordinal() + 1];
        }
    }

    /** Reads for what may have gone wrong with the rows since the migration began. */
    private void checkRows() {
        if (!rowsChecked) {
            rowsChecked = true;
            require(checks -> {
                checks.afterReplacedRoutines();
                if (work.state() != State.READY) {
                    checks.beforeReady();
                }
            });
        }
    }

    /** Runs a stage that updates rows in place, and names the rule and the rows if PostgreSQL rejects one. */
    private void explained(Runnable stage) {
        try {
            stage.run();
        } catch (KeyswapException failure) {
            if (failure.getCause() instanceof SqlFailure cause
                    && cause.isAboutValue()
                    && !plan.get().job().replacesTables()) {
                require(RowChecks::afterRejectedUpdate);
            }
            throw failure;
        }
    }

    private void require(Consumer<RowChecks> checks) {
        work.command().requireNoBlockers(find(checks));
    }

    protected final List<Finding> find(Consumer<RowChecks> checks) {
        Findings findings = new Findings(work.migration().spec().allowed());
        checks.accept(new RowChecks(
                work.command(), work.runner().monitor(), plan.get().job(), findings));
        return findings.list();
    }

    protected abstract void prepare();

    protected abstract void backfill();

    protected abstract void index();

    protected abstract void verify();

    /** Takes over what an earlier release stored in another form. */
    public void upgrade() {}

    /** Drops the copies that use an object of the user's, so that a deploy can drop that. Gives the names of their tables. */
    public List<String> dropCopies() {
        return List.of();
    }

    /** Called at the end of a run to READY, and before a cutover. */
    public void whileReady() {}

    /** Called last by each command that leaves the migration READY or SWAPPED. */
    public void atRest() {}

    /** Does all that a swap has to wait for. False if the plan has changed meanwhile, so that it must be called again. */
    public abstract boolean catchUp(Side to);

    /** Called right after a cutover has committed, before the slow work that follows it. */
    public void afterCutover() {}

    /** Called for a cutover that was done already. It takes in what has changed, so that a rollback stays immediate. */
    public abstract void whileSwapped();

    /** Work after a rollback that serves only the next cutover. */
    public void prepareNextCutover() {}

    /** Fails unless a side may be dropped now. */
    public void beforeDropping(Side side) {}

    /** What an operation does to the migration, in a sentence that is true once it is done. */
    public String result(PlanStage operation) {
        String table = work.migration().tableName();
        return switch (operation) {
            case CUTOVER -> "Cut over " + table + " to " + work.origin().newType() + ".";
            case ROLLBACK -> "Rolled back " + table + " to its original key, with every write kept.";
            case ABORT -> "Aborted the migration of " + table + ". Its original schema is back.";
            default -> "Finalized " + table + ". The old key and every helper are gone.";
        };
    }
}
