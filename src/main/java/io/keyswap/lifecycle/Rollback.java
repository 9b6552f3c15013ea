package io.keyswap.lifecycle;

import io.keyswap.command.Command;
import io.keyswap.execute.PendingWork;
import io.keyswap.execute.Work;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.State;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Side;

/** The command rollback. */
public final class Rollback {
    private Rollback() {}

    public static Outcome run(Command command, String table) {
        return OpenMigration.on(command, table, true, Rollback::run);
    }

    /** Leaves all that follows the commit to {@link #run}. */
    public static Outcome swap(Command command, String table) {
        return OpenMigration.on(command, table, true, open -> {
            if (open.state() != State.SWAPPED) {
                return run(open);
            }
            Double held = new SideSwap(open, Side.OLD).commit();
            return open.outcome(open.stages().result(PlanStage.ROLLBACK), true, held);
        });
    }

    private static Outcome run(OpenMigration open) {
        Work work = open.work();
        if (open.state() == State.FINALIZING || open.state() == State.DONE) {
            throw KeyswapException.refused("Refused: finalize has dropped what a rollback of " + open.table()
                    + " needs.\nNothing was changed. Start a new migration to change the column again.");
        }
        if (open.state() != State.SWAPPED) {
            boolean finished = new PendingWork(work).finish(true);
            if (open.state() == State.READY) {
                // A rollback that was killed after its swap may have left an invalid index.
                prepareNextCutover(open);
            }
            return open.outcome(
                    "The original key of " + open.table() + " is live, so there is nothing to roll back."
                            + (open.state() == State.ABORTED ? "" : " Run " + abort(work)),
                    finished || work.command().hasChanged());
        }
        SideSwap swap = new SideSwap(open, Side.OLD);
        Double held = swap.commit();
        swap.finish();
        work.tell("The rollback is complete. What follows only prepares the next cutover, and you may stop it.");
        prepareNextCutover(open);
        return open.outcome(
                open.stages().result(PlanStage.ROLLBACK) + " Run " + work.suggest("cutover") + " to try again, or "
                        + abort(work),
                true,
                held);
    }

    private static String abort(Work work) {
        NextCommand abort = NextCommand.dropping(Side.NEW, work.command(), work.migration());
        return ("keyswap " + abort.words() + " to end the migration. " + abort.note()).strip();
    }

    private static void prepareNextCutover(OpenMigration open) {
        open.bestEffort(
                "The next cutover was not prepared, and will do that work first.", open.stages()::prepareNextCutover);
    }
}
