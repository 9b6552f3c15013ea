package io.keyswap.execute;

import io.keyswap.command.Blockers;
import io.keyswap.command.Command;
import io.keyswap.command.HotTables;
import io.keyswap.command.Monitor;
import io.keyswap.db.SqlFailure;
import io.keyswap.layout.Layout;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.step.Ddl;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Commits a step's transaction, trying for its locks again and again but never for long. */
record Transactions(Command command, Monitor monitor, Layout layout) {
    private static final long MAX_PAUSE_MILLIS = 1000;
    private static final String CROWDED =
            "\nIf it fails again, these transactions leave no gap. Stop the jobs that use the hottest tables,"
                    + " or hold new transactions back while the command runs, as PgBouncer's PAUSE does.";
    private static final String FEWER_TABLES = " A migration of fewer keys needs fewer locks at once.";

    void commit(Ddl step, List<String> statements) {
        Settings settings = command.settings();
        List<String> transaction = layout.transaction(step, settings.lockTimeout(), statements);
        long deadline = System.nanoTime() + settings.lockWait().toNanos();
        for (int attempt = 0; ; attempt++) {
            command.stop().check();
            try {
                command.session().commit(transaction);
                return;
            } catch (SqlFailure failure) {
                if (!failure.isContention()) {
                    throw failure;
                }
            }
            pause(step, attempt, deadline);
        }
    }

    /** Each attempt makes the application queue, so none is made while a transaction that beat the last one is open. */
    private void pause(Ddl step, int attempt, long deadline) {
        long longest = Math.max(
                command.settings().lockTimeout().toMillis(), Math.min(MAX_PAUSE_MILLIS, 100L << Math.min(attempt, 10)));
        List<Blockers.Blocker> blockers = Blockers.of(command.session(), step.locks());
        while (true) {
            if (!blockers.isEmpty()) {
                monitor.waitingFor("a lock held by " + Blockers.brief(blockers));
            }
            monitor.checkCancelled();
            long left = deadline - System.nanoTime();
            if (left <= 0) {
                throw busy(step, blockers);
            }
            long nanos =
                    TimeUnit.MILLISECONDS.toNanos(ThreadLocalRandom.current().nextLong(longest / 2, longest + 1));
            command.stop().sleep(Duration.ofNanos(Math.min(left, nanos)));
            blockers = stillOpen(step, blockers).stream()
                    .filter(blocker -> !blocker.autovacuum() || blocker.wraparound())
                    .toList();
            // Autovacuum may only look like the kind that does not yield. Asking it holds nobody up.
            if (blockers.isEmpty()
                    || (blockers.stream().allMatch(Blockers.Blocker::autovacuum) && System.nanoTime() < deadline)) {
                return;
            }
        }
    }

    private List<Blockers.Blocker> stillOpen(Ddl step, List<Blockers.Blocker> blockers) {
        Set<String> earlier = blockers.stream()
                .map(blocker -> String.valueOf(blocker.transaction()))
                .collect(Collectors.toSet());
        return Blockers.of(command.session(), step.locks()).stream()
                .filter(blocker -> earlier.contains(blocker.transaction()))
                .toList();
    }

    /** It names only the transactions that last. Short ones are gone before anyone reads the message. */
    private KeyswapException busy(Ddl step, List<Blockers.Blocker> seen) {
        HotTables hot = HotTables.watch(command, step.locks());
        List<Blockers.Blocker> blockers = stillOpen(step, seen);
        boolean several = step.locks().stream()
                        .filter(lock -> lock.mode().blocksApplication())
                        .count()
                > 1;
        Duration wait = command.settings().lockWait();
        return KeyswapException.busy("Busy: the step \"" + step.description() + "\" did not get its locks within "
                + (wait.toMillisPart() == 0 ? wait.toSeconds() + " s" : wait.toMillis() + " ms")
                + ", and changed nothing."
                + (blockers.isEmpty() ? "" : " In the way:" + Blockers.list(blockers))
                + (!hot.isEmpty() && (several || blockers.isEmpty()) ? "\n" + hot.describe() : "")
                + "\nNo query was cancelled. Run the same command again, or give a longer --lock-wait or --lock-timeout."
                + (hot.isCrowded() && step.blocksApplication() ? CROWDED + (several ? FEWER_TABLES : "") : ""));
    }
}
