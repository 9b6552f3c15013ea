package io.keyswap.execute;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
import io.keyswap.plan.Backfill;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** One connection's share of a backfill. It never waits for a row, so it can never make the application a deadlock's victim. */
final class BackfillWorker implements AutoCloseable {
    static final int FIRST_WINDOW_PAGES = 16;

    /** A pass's old rows can be pruned only once every older snapshot is gone, so other windows get a turn first. */
    private static final int WINDOWS_IN_TURN = 6;

    /** The application may wait for a row for as long as a batch takes. */
    private static final long BATCH_NANOS = TimeUnit.MILLISECONDS.toNanos(30);

    private static final int MAX_WINDOW_PAGES = 1024;
    private static final int SAMPLE_PAGES = 4;
    private static final int MAX_COLLISIONS = 10;

    private final Command command;
    private final Backfill step;
    private final Windows windows;
    private final Pace pace;
    private final String asPlanned;
    private final Session session;
    private double windowPages = FIRST_WINDOW_PAGES;
    private int largestPass = 50;

    /** @param asPlanned a statement that fails if the table is no longer as the backfill was planned for */
    BackfillWorker(Command command, Backfill step, Windows windows, Pace pace, String asPlanned) {
        this.command = command;
        this.step = step;
        this.windows = windows;
        this.pace = pace;
        this.asPlanned = asPlanned;
        session = command.connect();
    }

    void run() {
        session.set(
                Map.of("synchronous_commit", "off", "enable_seqscan", "off", "max_parallel_workers_per_gather", "0"));
        Deque<Windows.Window> turns = new ArrayDeque<>();
        while (pace.await(session)) {
            while (turns.size() < WINDOWS_IN_TURN) {
                Optional<Windows.Window> window =
                        windows.take(Math.max(1, Math.min((long) windowPages, pace.maxBatchRows() / largestPass)));
                if (window.isEmpty()) {
                    break;
                }
                turns.addLast(window.get());
            }
            if (turns.isEmpty() && !windows.hasPostponed()) {
                return;
            }
            if (turns.isEmpty()) {
                awaitLockedRows();
            } else if (pass(turns.getFirst())) {
                turns.removeFirst();
            } else {
                turns.addLast(turns.removeFirst());
            }
        }
    }

    /** Says whether the window has had its last pass for now. */
    private boolean pass(Windows.Window window) {
        boolean first = window.beginPass();
        if (first && !step.repair()) {
            long sampleEnd = Math.min(window.last(), window.first() + SAMPLE_PAGES - 1);
            int rowsOnPage =
                    (int) session.number(step.fullestPage(String.valueOf(window.first()), String.valueOf(sampleEnd)));
            window.schedule(PassSchedule.rowsPerPage(rowsOnPage, step.addedBytes()));
            largestPass = Math.max(1, Objects.requireNonNullElse(window.limits().peekFirst(), rowsOnPage));
        }
        Integer limit = window.limits().pollFirst();
        long started = System.nanoTime();
        long rows = update(window, limit == null ? "ALL" : limit.toString());
        if (first) {
            // The first pass is the slowest: it reads the pages in, and its rows get new index entries.
            double fitting = window.pages() * (double) BATCH_NANOS / (System.nanoTime() - started);
            windowPages =
                    Math.max(1, Math.min(MAX_WINDOW_PAGES, Math.min(2 * windowPages, (windowPages + fitting) / 2)));
        }
        pace.spend(rows);
        if (limit != null && rows == 0) {
            window.limits().clear();
        }
        windows.passed(window, rows);
        if (limit != null && rows > 0) {
            return false;
        }
        if (session.number(step.remaining(String.valueOf(window.first()), String.valueOf(window.last()))) == 0) {
            windows.finish(window);
        } else {
            windows.postpone(window);
        }
        return true;
    }

    private long update(Windows.Window window, String limit) {
        List<String> batch = List.of(
                "SET LOCAL " + Backfill.SETTING + " = on",
                "LOCK TABLE ONLY " + step.relation().sql() + " IN ROW EXCLUSIVE MODE",
                "SET LOCAL lock_timeout = 50",
                asPlanned,
                step.pass(String.valueOf(window.first()), String.valueOf(window.last()), limit));
        for (int collisions = 0; ; collisions++) {
            try {
                return session.commit(batch);
            } catch (SqlFailure failure) {
                if (failure.isContention()) {
                    return 0;
                }
                // Two workers drew the same short key at the same moment.
                if (!failure.is(SqlFailure.UNIQUE_VIOLATION) || collisions == MAX_COLLISIONS) {
                    throw failure;
                }
            }
        }
    }

    private void awaitLockedRows() {
        String writers = "SELECT pid FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE relation = "
                + Sql.regclass(step.relation().sql())
                + " AND datname = current_database() AND mode IN ('RowShareLock', 'RowExclusiveLock') AND backend_xid IS NOT NULL";
        List<Blockers.Blocker> holders = Blockers.among(session, writers);
        if (windows.sinceProgress().compareTo(command.settings().lockWait().plusSeconds(1)) > 0) {
            throw KeyswapException.busy("Busy: some rows of " + step.relation().sql() + " have stayed locked for "
                    + command.settings().lockWait().toSeconds()
                    + " s. All others are done. Open transactions on that table:"
                    + Blockers.list(holders)
                    + "\nNo query was cancelled. Run the same command again, or give a longer --lock-wait.");
        }
        pace.idle("rows locked by " + (holders.isEmpty() ? "the application" : Blockers.brief(holders)));
    }

    @Override
    public void close() {
        command.release(session);
    }
}
