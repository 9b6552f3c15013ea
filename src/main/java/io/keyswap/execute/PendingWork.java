package io.keyswap.execute;

import io.keyswap.db.Json;
import io.keyswap.db.SqlFailure;
import io.keyswap.ledger.PendingSteps;
import io.keyswap.model.KeyswapException;
import io.keyswap.step.Ddl;
import java.util.ArrayList;
import java.util.List;

/** Runs what a swap left to be done after its commit. Whichever command comes next picks it up. */
public record PendingWork(Work work) {
    /**
     * Says whether there was anything to do.
     *
     * @param all false to do only what the next swap has to wait for
     */
    public boolean finish(boolean all) {
        PendingSteps pending = work.pending();
        List<PendingSteps.Entry> entries = pending.all().stream()
                .filter(entry -> all || entry.blocksSwap())
                .toList();
        List<String> problems = new ArrayList<>();
        for (PendingSteps.Entry entry : entries) {
            Ddl step = Json.read(entry.step(), Ddl.class);
            try {
                work.runner().run(step, "lock", List.of(), List.of(pending.removeSql(entry)));
            } catch (KeyswapException failure) {
                // A validation that can never succeed must not keep every later command from running.
                if (entry.blocksSwap()
                        || !(failure.getCause() instanceof SqlFailure cause)
                        || !cause.isAboutStatement()) {
                    throw failure;
                }
                problems.add("\"" + step.description() + "\" failed: " + cause.getMessage()
                        + "\nCorrect that, then run by hand: "
                        + step.statements().get(0));
            }
            work.command().session().execute(pending.removeSql(entry));
        }
        if (!problems.isEmpty()) {
            problems.forEach(problem -> work.history().add("unfinished", problem));
            throw KeyswapException.failed(String.join("\n", problems));
        }
        return !entries.isEmpty();
    }
}
