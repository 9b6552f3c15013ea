package io.keyswap.execute;

import io.keyswap.catalog.Catalog;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.State;
import io.keyswap.plan.Planner;
import io.keyswap.plan.Side;
import io.keyswap.plan.Swap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands cutover and rollback: one operation with a direction. */
public final class Swaps {
    private final Work work;
    private final Stages stages;

    Swaps(Work work, Stages stages) {
        this.work = work;
        this.stages = stages;
    }

    public static Outcome cutover(Command command, String table) {
        return Work.on(command, table, work -> new Swaps(work, new Stages(work)).cutover());
    }

    public static Outcome rollback(Command command, String table) {
        return Work.on(command, table, work -> new Swaps(work, new Stages(work)).rollback());
    }

    Outcome cutover() {
        if (work.isPublicId()) {
            return new PublicIds(work).cutover();
        }
        String table = work.migration().tableName();
        if (work.state() == State.SWAPPED) {
            work.runner().run(work.plannerForUndo().unprove());
            boolean finished = new Aftermath(work).finish(true);
            deliverLatecomers();
            prepareRollback();
            return work.outcome(
                    "The new key of " + table + " is live already.",
                    finished || work.command().hasChanged(),
                    null);
        }
        if (work.state().isNewKeyLive()) {
            return work.outcome("The new key of " + table + " is live already.", false, null);
        }
        if (work.state() != State.READY) {
            throw Statuses.tooEarly(work, "cutover");
        }
        new KeyHooks(work).deliver();
        Double held = swap(Side.NEW);
        // Before the validations, which can take hours.
        deliverLatecomers();
        finish("The cutover is committed and the new key is live", "cutover");
        return work.outcome(
                "Cut over " + table + " to "
                        + Recollection.origin(work.migration()).newType() + ". To go back, run "
                        + work.suggest("rollback") + ".",
                true,
                held);
    }

    private Outcome rollback() {
        if (work.isPublicId()) {
            return new PublicIds(work).rollback();
        }
        String table = work.migration().tableName();
        if (work.state() == State.FINALIZING || work.state() == State.DONE) {
            throw KeyswapException.refused(
                    "Refused: finalize has dropped the old key of " + table
                            + ", so there is none to go back to.\nNothing was changed. Start a new migration to change the type again.");
        }
        if (work.state() != State.SWAPPED) {
            boolean finished = new Aftermath(work).finish(true);
            if (work.state() == State.READY) {
                // A rollback that was killed after its swap may have left an invalid index.
                prepareNextCutover();
            }
            return work.outcome(
                    "The original key of " + table + " is live, so there is nothing to roll back."
                            + (work.state() == State.ABORTED
                                    ? ""
                                    : " To remove the new columns, run " + work.suggest("abort") + "."),
                    finished || work.command().hasChanged(),
                    null);
        }
        Double held = swap(Side.OLD);
        finish("The rollback is committed and the original key is live", "rollback");
        prepareNextCutover();
        return work.outcome(
                "Rolled back " + table + " to its original key, with every write kept. Run " + work.suggest("cutover")
                        + " to try again, or " + work.suggest("abort") + " to remove the new columns.",
                true,
                held);
    }

    private @Nullable Double swap(Side to) {
        new Aftermath(work).finish(false);
        String action = to == Side.NEW ? "cutover" : "rollback";
        for (int replans = 0; ; Stages.requireSettled(++replans)) {
            if (!stages.catchUp(to)) {
                continue;
            }
            Planner planner = work.planner();
            Catalog.Signature signature = planner.job().catalog().signature();
            Swap swap = planner.swap(to);
            work.runner().run(planner.justBefore(to));
            try {

                work.runner().run(swap.step(), action, List.of(Setback.unless(signature)), record(swap, to));
                break;
            } catch (Setback stale) {
                work.forgetPlan();
            }
        }
        work.reload();
        work.forgetPlan();
        return work.lockHeldBy(action);
    }

    /** The rows that were inserted between the row hook's last batch and the swap. */
    private void deliverLatecomers() {
        KeyHooks hooks = new KeyHooks(work);
        if (work.given().isPresent()) {
            hooks.deliver();
        } else if (hooks.isWaiting()) {
            work.command()
                    .tell(listener -> listener.notice(
                            "Some new rows have not been through the row hook. Repeat the run with it now."));
        }
    }

    private List<String> record(Swap swap, Side to) {
        long id = work.migration().id();
        List<String> statements = new ArrayList<>();
        statements.add(work.command().ledger().stateSql(id, to == Side.NEW ? State.SWAPPED : State.READY));
        statements.add(work.command().ledger().originalsSql(id, swap.originals()));
        swap.finishing().forEach(step -> statements.add(work.pending().addSql(step, true)));
        swap.validations().forEach(step -> statements.add(work.pending().addSql(step, false)));
        return statements;
    }

    private void finish(String fact, String verb) {
        work.command().tell(listener -> listener.notice(fact + "."));
        try {
            new Aftermath(work).finish(true);
        } catch (KeyswapException failure) {
            String message = fact + ", but the work after it is not done. Run " + work.suggest(verb)
                    + " to finish it.\n" + failure.getMessage();
            throw failure.kind() == KeyswapException.Kind.BUSY
                    ? KeyswapException.busy(message)
                    : KeyswapException.failed(message, failure);
        }
    }

    /** The swap dropped the new key's index along with its constraint. */
    private void prepareNextCutover() {
        try {
            work.runner().run(work.planner().lookups());
            work.runner().run(work.planner().refresh(Side.NEW));
            work.runner().run(work.planner().index(Side.NEW, false));
        } catch (KeyswapException failure) {
            work.command()
                    .tell(listener -> listener.notice(
                            "The new key's indexes were not rebuilt, so the next cutover will do that first. "
                                    + failure.getMessage()));
        }
    }

    /** Takes in what has changed since cutover, so that a rollback stays immediate. */
    private void prepareRollback() {
        try {
            work.runner().run(work.planner().lookups());
            work.runner().run(work.planner().refresh(Side.OLD));
            stages.catchUp(Side.OLD);
        } catch (KeyswapException failure) {
            work.command().stop().check();
            work.command()
                    .tell(listener -> listener.notice(
                            "A rollback would not be immediate, or not possible. " + failure.getMessage()));
        }
    }
}
