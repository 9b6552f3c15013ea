package io.keyswap.execute;

import io.keyswap.ledger.Deliveries.Phase;
import io.keyswap.ledger.Positions;
import io.keyswap.plan.KeyRows;
import io.keyswap.plan.RowFill;

/** Where the application's generator and row hook come into the migration of a primary key. */
record KeyHooks(Work work) {
    /** Names the position that says that every earlier row has a delivery. A trigger queues the later ones. */
    private static final String SEARCH = "row hook";

    void generate() {
        if (work.origin().ownGenerator()) {
            RowFill fill = new KeyRows(work.planner().job()).unassigned();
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
                new HookFill(work, new KeyRows(work.planner().job()).all(), calls).run(!isSearched());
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
                            work.forgetPlan();
                            return work.planner().muteKeyTable();
                        },
                        () -> work.runner()
                                .perform(description + work.migration().tableName(), batches),
                        () -> work.plannerForUndo().unmute());
    }
}
