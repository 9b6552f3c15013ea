package io.keyswap.lifecycle;

import io.keyswap.command.Command;
import io.keyswap.execute.PendingWork;
import io.keyswap.execute.Work;
import io.keyswap.model.Outcome;
import io.keyswap.model.State;
import java.util.List;

/** The command drop-copies. */
public final class DropCopies {
    private DropCopies() {}

    public static Outcome run(Command command, String table) {
        return OpenMigration.on(command, table, open -> {
            Work work = open.work();
            List<String> tables = List.of();
            if (open.state().compareTo(State.SWAPPED) <= 0) {
                new PendingWork(work).finish(false);
                tables = open.stages().dropCopies();
            }
            if (tables.isEmpty()) {
                return open.outcome(
                        "The migration of " + open.table() + " has no copy that uses a type or a function of yours.",
                        false);
            }
            String done = "Dropped the copies of " + String.join(", ", tables) + ".";
            work.history().add("drop-copies", done);
            String again = open.state() == State.SWAPPED
                    ? work.suggest("cutover")
                            + " to make them again. Until then a rollback has to copy those tables first."
                    : work.suggest("run") + " to make them again.";
            return open.outcome(done + " After your deploy, run " + again, true);
        });
    }
}
