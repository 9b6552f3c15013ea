package io.keyswap.lifecycle;

import io.keyswap.carrier.Swap;
import io.keyswap.command.Setback;
import io.keyswap.db.Sql;
import io.keyswap.execute.PendingWork;
import io.keyswap.execute.Work;
import io.keyswap.ledger.Ledger;
import io.keyswap.model.KeyswapException;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.strategy.StrategyPlan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes the other side live. Cutover and rollback differ here only in their direction. */
record SideSwap(OpenMigration open, Side to) {
    /** Gives the time for which the application was blocked. */
    @Nullable
    Double commit() {
        Work work = open.work();
        PlanStage stage = PlanStage.swapTo(to);
        new PendingWork(work).finish(false);
        for (int replans = 0; !tryOnce(work, stage); ) {
            Setback.requireSettled(++replans);
        }
        work.reload();
        open.plan().forget();
        work.tell(fact() + ".");
        return work.lockHeldBy(stage.word());
    }

    /** Does what was too slow for the lock. False if a rollback has asked for the tables, and will do it instead. */
    boolean finish() {
        Work work = open.work();
        try {
            return work.givingWay(() -> new PendingWork(work).finish(true));
        } catch (KeyswapException failure) {
            String message = fact() + ", but the work after it is not done. Run "
                    + work.suggest(PlanStage.swapTo(to).word()) + " to finish it.\n" + failure.getMessage();
            throw failure.kind() == KeyswapException.Kind.BUSY
                    ? KeyswapException.busy(message)
                    : KeyswapException.failed(message, failure);
        }
    }

    private boolean tryOnce(Work work, PlanStage stage) {
        if (!open.stages().catchUp(to)) {
            return false;
        }
        StrategyPlan plan = open.plan().get();
        Swap swap = plan.swap(to);
        try {
            work.runner().run(plan.justBefore(to));
            work.runner()
                    .run(
                            swap.step(),
                            stage.word(),
                            List.of(Setback.unless(plan.job().catalog().signature())),
                            record(work, swap, stage));
            swap.notices().forEach(notice -> work.note("notice", notice));
            return true;
        } catch (Setback stale) {
            open.plan().forget();
            return false;
        }
    }

    /** Commits with the swap, so that the ledger always says which side is live. */
    private static List<String> record(Work work, Swap swap, PlanStage stage) {
        Ledger ledger = work.command().ledger();
        long id = work.migration().id();
        List<String> statements = new ArrayList<>(
                List.of(ledger.stateSql(id, stage.reached()), ledger.originalsSql(id, swap.originals())));
        swap.finishing().forEach(step -> statements.add(work.pending().addSql(step, true)));
        swap.validations().forEach(step -> statements.add(work.pending().addSql(step, false)));
        // It comes last, so that a dump has no time to start between this and the commit.
        statements.add(Statements.block(Sql.file("steps/no-starting-dump.sql")));
        return statements;
    }

    private String fact() {
        return to == Side.NEW
                ? "The cutover is committed and the new key is live"
                : "The rollback is committed and the original key is live";
    }
}
