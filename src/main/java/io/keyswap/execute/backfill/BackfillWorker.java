package io.keyswap.execute.backfill;

import io.keyswap.command.Blockers;
import io.keyswap.command.Command;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
import io.keyswap.step.Backfill;
import io.keyswap.step.Limits;
import io.keyswap.step.PassSchedule;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.OptionalInt;

/** One connection's share of a backfill. It never waits for a row, so it can never make the application a deadlock's victim. */
final class BackfillWorker {
    /** A pass's old rows can be pruned only once every older snapshot is gone, so other windows get a turn first. */
    private static final int WINDOWS_IN_TURN = 4;

    private static final int SAMPLE_PAGES = 4;

    /** A table of so few pages has too few windows for samples to even out, and its rows are quickly counted. */
    private static final int COUNTED_PAGES = 8 * Windows.PAGES;

    /** A number of pages that keeps a batch short, since the application may have to wait for one of its rows. */
    private static final class BatchSize {

        private double pages = 16;

        long pages() {
            return Math.round(pages);
        }

        void learn(long pagesDone, long nanos, Duration aim) {
            double fitting = (double) pagesDone * aim.toNanos() / nanos;
            pages = Math.max(1, Math.min(Windows.PAGES, Math.min(2 * pages, (pages + fitting) / 2)));
        }
    }

    private final Command command;
    private final Backfill step;
    private final Windows windows;
    private final Pace pace;
    private final Forecast forecast;
    private final Heap heap;
    private final Session session;
    /** The first pass is far slower: it reads the pages in, and its rows get new index entries. */
    private final BatchSize firstPasses = new BatchSize();

    private final BatchSize laterPasses = new BatchSize();
    private int rowsOnPage = 1;

    BackfillWorker(
            Command command, Session session, Backfill step, Windows windows, Pace pace, Forecast forecast, Heap heap) {
        this.command = command;
        this.step = step;
        this.windows = windows;
        this.pace = pace;
        this.forecast = forecast;
        this.heap = heap;
        this.session = session;
    }

    void run() {

        Deque<Window> turns = new ArrayDeque<>();
        while (pace.await(session)) {
            if (turns.size() < WINDOWS_IN_TURN) {
                windows.take().ifPresent(turns::addLast);
            }
            if (!turns.isEmpty()) {
                batch(turns);
            } else if (windows.hasPostponed()) {
                awaitLockedRows();
            } else {
                return;
            }
        }
    }

    private void batch(Deque<Window> turns) {
        Window window = turns.removeFirst();
        if (window.isNew()) {
            long sampleEnd = Math.min(window.last(), window.first() + SAMPLE_PAGES - 1);
            rowsOnPage = (int) heap.number(step.fullestPage(String.valueOf(window.first()), String.valueOf(sampleEnd)));
            long countEnd = windows.end() <= COUNTED_PAGES ? window.last() : sampleEnd;
            double pending = heap.number(step.remaining(String.valueOf(window.first()), String.valueOf(countEnd)));
            window.schedule(
                    step.repair() ? List.of() : PassSchedule.rowsPerPage(rowsOnPage, step.addedBytes()),
                    pending / (countEnd - window.first() + 1));
            forecast.scheduled(window);
        }
        BatchSize size = window.isInFirstPass() ? firstPasses : laterPasses;
        OptionalInt limit = window.limit();
        long allowed = Math.max(1, pace.maxBatchRows() / Math.max(1, limit.orElse(rowsOnPage)));
        long pages = Math.min(Math.min(size.pages(), allowed), window.last() - window.next() + 1);
        long started = System.nanoTime();
        Heap.Batch done = update(window.next(), pages, limit.isPresent() ? String.valueOf(limit.getAsInt()) : "ALL");
        long nanos = System.nanoTime() - started;
        long rows = done.rows();
        // A batch that found nothing, or was cut short, says little about the next one.
        if (rows > 0 && pages == size.pages()) {
            size.learn(pages, done.nanos(), heap.aim());
        }
        pace.spend(rows);
        Forecast.Load batch = Forecast.Load.of(window.isInFirstPass(), new Forecast.Amount(rows, pages));
        window.advance(pages, rows);
        windows.passed(rows);
        forecast.passed(window, batch, nanos, pace.rowsPerSecond());
        if (!window.isBetweenPasses()) {
            turns.addFirst(window);
        } else if (!window.hadAllPasses()) {
            turns.addLast(window);
        } else if (heap.number(step.remaining(String.valueOf(window.first()), String.valueOf(window.last()))) == 0) {
            windows.finish(window);
        } else {
            windows.postpone(window);
        }
    }

    private Heap.Batch update(long firstPage, long pages, String limit) {
        String pass = step.pass(String.valueOf(firstPage), String.valueOf(firstPage + pages - 1), limit);
        for (int collisions = 0; ; collisions++) {
            try {
                return heap.commit(pass);
            } catch (SqlFailure failure) {

                // Two workers drew the same short key at the same moment.
                if (!failure.is(SqlFailure.UNIQUE_VIOLATION) || collisions == Limits.COLLISION_RETRIES) {
                    throw failure;
                }
            }
        }
    }

    private void awaitLockedRows() {
        String writers = "SELECT pid FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE relation = "
                + "to_regclass(" + Sql.literal(step.relation().sql()) + ")"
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
}
