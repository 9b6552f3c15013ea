package io.keyswap.lifecycle;

import io.keyswap.command.Command;
import io.keyswap.execute.Work;
import io.keyswap.model.Outcome;
import io.keyswap.model.State;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Side;

/** The command cutover. */
public final class Cutover {
    private Cutover() {}

    public static Outcome run(Command command, String table) {
        return OpenMigration.on(command, table, Cutover::run);
    }

    static Outcome run(OpenMigration open) {
        Work work = open.work();
        SideSwap swap = new SideSwap(open, Side.NEW);
        if (open.state().isNewKeyLive()) {
            boolean hadWork = !work.pending().all().isEmpty();
            if (open.state() == State.SWAPPED && swap.finish()) {
                open.stages().afterCutover();
                open.bestEffort(
                        "A rollback would not be immediate, or not possible.",
                        () -> work.givingWay(open.stages()::whileSwapped));
            }
            return open.outcome(
                    "The migration of " + open.table() + " is cut over already.",
                    hadWork || work.command().hasChanged());
        }
        if (open.state() != State.READY) {
            throw Statuses.tooEarly(work, "cutover");
        }
        open.stages().whileReady();
        Double held = swap.commit();
        // Before the validations, which can take hours.
        open.stages().afterCutover();
        String next = swap.finish()
                ? " Run " + work.suggest("rollback") + " to go back."
                : " A rollback has started, and takes over the work that was left.";
        return open.outcome(open.stages().result(PlanStage.CUTOVER) + next, true, held);
    }
}
