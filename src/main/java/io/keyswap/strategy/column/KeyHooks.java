package io.keyswap.strategy.column;

import io.keyswap.execute.Work;
import io.keyswap.execute.hook.GeneratorFill;
import io.keyswap.execute.hook.HookCalls;
import io.keyswap.execute.hook.HookFill;
import io.keyswap.ledger.Deliveries.Phase;
import io.keyswap.ledger.Positions;
import io.keyswap.step.RowFill;
import io.keyswap.strategy.CurrentPlan;
import io.keyswap.strategy.column.sync.KeyRows;

/** Where the application's generator and row hook come into the migration of a primary key. */
record KeyHooks(Work work, CurrentPlan<ColumnPlan> plan) {
    /** Names the position that says that every earlier row has a delivery. A trigger queues the later ones. */
    private static final String SEARCH = "row hook";

    void generate() {
        if (work.origin().ownGenerator()) {
            RowFill fill = new KeyRows(plan.get().job()).unassigned();
            if (work.command().session().holds(fill.anyPending())) {
                HookCalls.requireGiven(work);
                muted("Generate the keys of ", () -> new GeneratorFill(work, fill).run());
            }
        }
    }

    /** Takes the rows that wait through the hook. Without the hook, it refuses if any do. */
    void deliver() {
        if (isWaiting()) {
            HookCalls calls = HookCalls.of(work);
            muted("Run the row hook on ", () -> {
                new HookFill(work, new KeyRows(plan.get().job()).all(), calls).run(!isSearched());
                positions().save(SEARCH, new Positions.Position("", 0, 0));
            });
        }
    }

    boolean isWaiting() {
        return work.origin().hooked()
                && (!isSearched()
                        || work.deliveries().any(Phase.PREPARE)
                        || work.deliveries().any(Phase.DISCARD));
    }

    private boolean isSearched() {
        return positions().all().containsKey(SEARCH);
    }

    private Positions positions() {
        return new Positions(work.command().ledger(), work.migration().id());
    }

    private void muted(String description, Runnable batches) {
        work.runner()
                .muted(
                        () -> {
                            plan.forget();
                            return plan.get().muteKeyTable();
                        },
                        () -> work.runner()
                                .perform(description + work.migration().tableName(), batches),
                        () -> plan.forUndo().unmute());
    }
}
