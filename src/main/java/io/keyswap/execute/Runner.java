package io.keyswap.execute;

import io.keyswap.catalog.Catalog;
import io.keyswap.catalog.Managed;
import io.keyswap.command.Blockers;
import io.keyswap.command.Command;
import io.keyswap.command.Failures;
import io.keyswap.command.Monitor;
import io.keyswap.command.Setback;
import io.keyswap.command.Workers;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.execute.backfill.Backfiller;
import io.keyswap.execute.backfill.Pace;
import io.keyswap.execute.backfill.RowCopier;
import io.keyswap.execute.backfill.ShardBackfiller;
import io.keyswap.finding.Code;
import io.keyswap.layout.Layout;
import io.keyswap.ledger.Controls;
import io.keyswap.ledger.History;
import io.keyswap.ledger.Member;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.step.Backfill;
import io.keyswap.step.Ddl;
import io.keyswap.step.RowCopy;
import io.keyswap.step.Scan;
import io.keyswap.step.ShardBackfill;
import io.keyswap.step.SideBySide;
import io.keyswap.step.SnapshotWait;
import io.keyswap.step.Step;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the steps of one migration. */
public final class Runner {
    private static final Duration POLL = Duration.ofMillis(50);

    private final Command command;
    private final Monitor monitor;
    private final long migration;
    private final Session session;
    private final Layout layout;
    private boolean obeysPause;
    private int changes;

    Runner(Command command, Monitor monitor, long migration) {
        this.command = command;
        this.monitor = monitor;
        this.migration = migration;
        session = command.session();
        layout = Layout.of(Managed.among(
                session,
                command.ledger().members(migration).stream().map(Member::table).toList()));
        monitor.reportTo(migration);
    }

    /** A login of an earlier release, or default privileges, may have left the helpers in the wrong hands. */
    public void restrictHelpers() {
        Ddl step = Ddl.transaction(
                "Restrict keyswap's helpers to the tables' owner", null, List.of(), command.restrictHelpers());
        new Transactions(command, monitor, layout).commit(step, step.statements());
    }

    /** Only {@code run} does. A rollback must not wait for someone to resume. */
    public void obeyPause() {
        obeysPause = true;
    }

    /** Grows with each step that may have made the last reading of the catalog stale. */
    public int changes() {
        return changes;
    }

    public void run(List<? extends Step> steps) {
        List<Finding> obstacles = new ArrayList<>();
        for (Step step : steps) {
            if (!(step instanceof Scan) && !obstacles.isEmpty()) {
                break;
            }
            perform(step.description(), step.doneWhen(), () -> {
                if (step instanceof Ddl ddl) {
                    change(ddl, "lock", List.of(), List.of());
                } else if (step instanceof Backfill backfill) {
                    command.markChanged();
                    changes++;
                    new Backfiller(command, monitor, migration, backfill, obeysPause).run();
                } else if (step instanceof ShardBackfill shards) {
                    command.markChanged();
                    changes++;
                    new ShardBackfiller(command, monitor, pace(), migration, shards).run();
                } else if (step instanceof RowCopy copy) {
                    command.markChanged();
                    new RowCopier(command, monitor, pace(), copy).run();
                } else if (step instanceof SideBySide some) {
                    runSideBySide(some);
                } else if (step instanceof Scan scan) {
                    Scanner.find(session, scan, UnaryOperator.identity()).ifPresent(obstacles::add);
                } else {
                    drain();
                }
            });
        }
        if (!obstacles.isEmpty()) {
            boolean mendable =
                    obstacles.stream().allMatch(finding -> finding.code().equals(Code.OUT_OF_STEP.word()));
            throw new Setback(mendable ? Setback.Kind.OUT_OF_STEP : Setback.Kind.OBSTACLE, obstacles);
        }
    }

    /**
     * Runs a step with more statements in its transaction: some once it has its locks, and some at its end.
     *
     * @param action what the history calls it
     */
    public void run(Ddl step, String action, List<String> first, List<String> last) {
        perform(step.description(), step.doneWhen(), () -> change(step, action, first, last));
    }

    /** Runs steps of which the last undoes itself, and so leaves the catalog as it was. */
    public void tryOut(List<Step> steps, Catalog.Signature signature) {
        run(steps.subList(0, steps.size() - 1));
        int before = changes;
        run((Ddl) steps.get(steps.size() - 1), "lock", List.of(Setback.unless(signature)), List.of());
        changes = before;
    }

    /** Runs work that is not one of a plan's steps, as if it were. */
    public void perform(String description, Runnable work) {
        // What happens outside the database must follow a commit that will last, and keys must be spelled alike.
        session.set(Map.of("synchronous_commit", "on", "timezone", "UTC"));
        perform(description, null, work);
    }

    /** Tests a condition that takes long enough to be shown as a step. */
    public boolean holds(String description, String condition) {
        AtomicBoolean result = new AtomicBoolean();
        perform(description, null, () -> result.set(session.holds(condition)));
        return result.get();
    }

    /** Fills rows while users' triggers are muted, and mutes again when a new one turns up. */
    public void muted(Supplier<List<Step>> mute, Runnable fill, Supplier<List<Step>> unmute) {
        for (int replans = 0; ; Setback.requireSettled(++replans)) {
            try {
                run(mute.get());
                fill.run();
                break;
            } catch (Setback stale) {
                command.tell(listener ->
                        listener.notice("A table was rewritten or got a new trigger. The backfill adjusts."));
            }
        }
        run(unmute.get());
    }

    public Pace pace() {
        return new Pace(command, monitor, migration, obeysPause);
    }

    public Monitor monitor() {
        return monitor;
    }

    private void perform(String description, @Nullable String done, Runnable work) {
        command.stop().check();
        monitor.checkCancelled();
        try {
            if (done == null || !session.holds(done)) {
                monitor.during(description, () -> {
                    awaitResume();
                    work.run();
                });
            }
        } catch (SqlFailure failure) {
            if (failure.is(Step.STALE)) {
                throw new Setback(Setback.Kind.STALE, List.of());
            }
            throw Failures.explain(failure, description, command.stop());
        }
    }

    private void change(Ddl step, String action, List<String> first, List<String> last) {
        if (step.atomic()) {
            List<String> statements = new ArrayList<>(List.of(History.LOCKS_GRANTED));
            Stream.of(first, step.statements(), last).forEach(statements::addAll);
            if (step.blocksApplication() || !action.equals("lock")) {
                statements.add(new History(command.ledger(), migration).lockSql(action, step.description()));
            }
            new Transactions(command, monitor, layout).commit(step, statements);
        } else {
            buildConcurrently(layout.concurrently(step));
        }
        if (step.blocksApplication()) {
            command.markChanged();
        }
        if (!step.locks().isEmpty()) {
            changes++;
        }
    }

    /** A timeout here would throw away hours of work for a wait that holds nobody up. */
    private void buildConcurrently(Ddl step) {
        command.markChanged();
        String timeout = session.value("SHOW lock_timeout").orElse("0");
        try {
            session.execute("SET lock_timeout = 0");
            for (String statement : step.statements()) {
                command.stop().check();
                session.execute(statement);
            }
        } catch (SqlFailure failure) {
            // An invalid index still costs every write, and may still reject duplicates.
            quietly("SET lock_timeout = 2000");
            step.undo().forEach(this::quietly);
            throw failure;
        } finally {
            quietly("SET lock_timeout = " + Sql.literal(timeout));
        }
    }

    private void runSideBySide(SideBySide some) {
        Queue<Ddl> left = new ConcurrentLinkedQueue<>(some.steps());
        LongAdder done = new LongAdder();
        monitor.measureBy(
                () -> new Monitor.Measure(done.doubleValue() / some.steps().size(), -1));
        new Workers(command, Math.min(command.settings().workers(), left.size()))
                .run(
                        own -> {
                            for (Ddl step = left.poll(); step != null; step = left.poll()) {
                                command.stop().check();
                                own.commit(step.statements());
                                done.increment();
                            }
                        },
                        () -> {},
                        left::clear);
        changes++;
    }

    private void quietly(String statement) {
        try {
            session.execute(statement);
        } catch (SqlFailure ignored) {
            // The next run starts by clearing up, and the first error is the one to report.
        }
    }

    private void drain() {
        String holders =
                SnapshotWait.holders(session.value(SnapshotWait.HORIZON).orElseThrow());
        long deadline =
                System.nanoTime() + Math.max(command.settings().lockWait().toNanos(), TimeUnit.SECONDS.toNanos(1));
        for (List<Blockers.Blocker> open = Blockers.among(session, holders);
                !open.isEmpty();
                open = Blockers.among(session, holders)) {
            if (System.nanoTime() > deadline) {
                throw KeyswapException.busy(
                        "Busy: these transactions have a snapshot that is older than the backfill, and would not see the new keys:"
                                + Blockers.list(open)
                                + "\nNo query was cancelled. Run the same command again once they end, or give a longer --lock-wait.");
            }
            monitor.waitingFor("an old snapshot held by " + Blockers.brief(open));
            command.stop().sleep(POLL);
        }
    }

    private void awaitResume() {
        while (obeysPause && new Controls(command.ledger(), migration).read().paused()) {
            monitor.waitingFor(Pace.PAUSED);
            command.stop().sleep(POLL.multipliedBy(4));
        }
        monitor.waitingFor(null);
    }
}
