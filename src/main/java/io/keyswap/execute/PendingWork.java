package io.keyswap.execute;

import io.keyswap.db.Json;
import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import io.keyswap.ledger.History;
import io.keyswap.ledger.Ledger;
import io.keyswap.ledger.PendingSteps;
import io.keyswap.model.Event;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.State;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Runs what a swap left to be done after its commit. Whichever command comes next picks it up. A step that rows or
 * privileges stand in the way of stays in the ledger, so that every later command tries it again and says so.
 */
public record PendingWork(Work work) {
    private static final String UNFINISHED = "unfinished";

    /** A sentence for each step that has failed and is still not done. */
    public static List<String> problems(Ledger ledger, Session session, long migration) {
        List<Ddl> left = new PendingSteps(ledger, migration)
                .all().stream().map(entry -> Json.read(entry.step(), Ddl.class)).toList();
        if (left.isEmpty()) {
            return List.of();
        }
        List<Event> events = new History(ledger, migration).events();
        return left.stream()
                .flatMap(step -> lastProblem(events, step).filter(problem -> isOpen(session, step)).stream())
                .distinct()
                .toList();
    }

    /**
     * Says whether anything was done. A step that fails ends the command only after a cutover, and only the first time,
     * since it must not keep a migration from being rolled back or ended.
     *
     * @param all false to do only what the next swap has to wait for
     */
    public boolean finish(boolean all) {
        PendingSteps pending = work.pending();
        List<String> news = new ArrayList<>();
        Set<String> unproved = new HashSet<>();
        boolean changed = false;
        for (PendingSteps.Entry entry : pending.all()) {
            if (!all && !entry.blocksSwap()) {
                continue;
            }
            Ddl step = Json.read(entry.step(), Ddl.class);
            List<String> tables = step.locks().stream().map(Lock::relation).toList();
            if (step.blocksApplication() && tables.stream().anyMatch(unproved::contains)) {
                // It would read those rows under its lock, and then fail on them too.
                report(step, "has to wait for that validation.").ifPresent(news::add);
                continue;
            }
            try {
                work.runner().run(step, "lock", List.of(), List.of(pending.removeSql(entry)));
            } catch (KeyswapException failure) {
                if (entry.blocksSwap()
                        || !(failure.getCause() instanceof SqlFailure cause)
                        || !cause.isAboutStatement()) {
                    throw failure;
                }
                report(step, "failed: " + cause.getMessage()).ifPresent(news::add);
                if (cause.isAboutValue() || cause.is(SqlFailure.INSUFFICIENT_PRIVILEGE)) {
                    unproved.addAll(tables);
                    continue;
                }
            }
            work.command().session().execute(pending.removeSql(entry));
            changed = true;
        }
        if (!news.isEmpty()) {
            throw KeyswapException.failed(String.join("\n", news));
        }
        return changed;
    }

    /** Gives the problem if it is to end the command, and otherwise tells it. */
    private Optional<String> report(Ddl step, String what) {
        String problem = quoted(step) + " " + what
                + "\nCorrect that. Until the migration has ended its commands try again, or you can run: "
                + String.join("; ", step.statements());
        Optional<String> earlier = lastProblem(work.history().events(), step);
        if (!earlier.equals(Optional.of(problem))) {
            work.history().add(UNFINISHED, problem);
        }
        if (earlier.isEmpty() && work.state() == State.SWAPPED) {
            return Optional.of(problem);
        }
        work.tell(problem);
        return Optional.empty();
    }

    private static Optional<String> lastProblem(List<Event> events, Ddl step) {
        return events.stream()
                .filter(event ->
                        event.action().equals(UNFINISHED) && event.detail().startsWith(quoted(step)))
                .map(Event::detail)
                .reduce((earlier, later) -> later);
    }

    private static boolean isOpen(Session session, Ddl step) {
        try {
            return step.doneWhen() == null || !session.holds(step.doneWhen());
        } catch (SqlFailure tableIsGone) {
            if (!tableIsGone.isAboutStatement()) {
                throw tableIsGone;
            }
            return false;
        }
    }

    private static String quoted(Ddl step) {
        return "\"" + step.description() + "\"";
    }
}
