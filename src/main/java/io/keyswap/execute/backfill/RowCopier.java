package io.keyswap.execute.backfill;

import io.keyswap.command.Command;
import io.keyswap.command.Monitor;
import io.keyswap.command.Workers;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.step.RowCopy;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Optional;

/** Copies one table's pages on the workers. A batch commits with its note, so a repeat takes up just what is missing. */
public final class RowCopier {
    private static final long MAX_PAGES = 1024;
    private static final long FIRST_PAGES = 4;

    private record Range(long first, long last) {
        long pages() {
            return last - first + 1;
        }
    }

    private final Command command;
    private final RowCopy step;
    private final Pace pace;
    private final Deque<Range> left = new ArrayDeque<>();
    private final long pages;
    private long pagesDone;
    private long rowsDone;
    private double rowsOnPage;

    public RowCopier(Command command, Monitor monitor, Pace pace, RowCopy step) {
        this.command = command;
        this.step = step;
        this.pace = pace;
        Session session = command.session();
        pages = session.number("SELECT pg_relation_size("
                + Sql.regclass(step.relation().sql()) + ") / current_setting('block_size')::int");
        long next = 0;
        for (Range done : session.rows(Range.class, step.done())) {
            if (done.first() > next) {
                left.add(new Range(next, done.first() - 1));
            }
            next = done.last() + 1;
            pagesDone += done.pages();
        }
        if (next < pages) {
            left.add(new Range(next, pages - 1));
        }
        monitor.measureBy(this::measure);
    }

    public void run() {
        int workers = (int) Math.min(command.settings().workers(), 1 + (pages - pagesDone) / MAX_PAGES);
        new Workers(command, Math.max(1, workers)).run(this::work, () -> {}, pace::halt);
    }

    private void work(Session session) {
        // The commit that says that the table is copied waits for the disk, and so for these.
        session.set(Map.of("synchronous_commit", "off", "enable_seqscan", "off"));
        while (pace.await(session)) {
            Optional<Range> next = take();
            if (next.isEmpty()) {
                return;
            }
            Range range = next.get();
            long rows = session.commit(step.batch(String.valueOf(range.first()), String.valueOf(range.last()))) - 1;
            pace.spend(rows);
            copied(range, rows);
        }
    }

    private synchronized Optional<Range> take() {
        Range range = left.pollFirst();
        if (range == null) {
            return Optional.empty();
        }
        long size = rowsOnPage == 0
                ? FIRST_PAGES
                : (long) Math.max(1, Math.min(MAX_PAGES, pace.maxBatchRows() / rowsOnPage));
        if (range.pages() > size) {
            left.addFirst(new Range(range.first() + size, range.last()));
        }
        return Optional.of(new Range(range.first(), Math.min(range.last(), range.first() + size - 1)));
    }

    private synchronized void copied(Range range, long rows) {
        pagesDone += range.pages();
        rowsDone += rows;
        rowsOnPage = Math.max(1, (double) rows / range.pages());
    }

    private synchronized Monitor.Measure measure() {
        return new Monitor.Measure(Math.min(1, (double) pagesDone / Math.max(1, pages)), rowsDone);
    }
}
