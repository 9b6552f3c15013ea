package io.keyswap.command;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.ledger.Controls;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Progress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reports the running step twice a second, to the listener and to the ledger, from a connection of its own. */
public final class Monitor implements AutoCloseable {
    private static final long PERIOD_MILLIS = 500;

    private static final int RATE_SAMPLES = 20;
    private static final int SPEED_SAMPLES = 120;

    /**
     * How far a step is: from 0 to 1, and in rows.
     *
     * @param done the work so far, in any unit of which each takes about as long as the next
     * @param left the work to come, in the same unit
     */
    public record Measure(double fraction, long rows, double done, double left) {
        public Measure(double fraction, long rows) {
            this(fraction, rows, fraction, 1 - fraction);
        }
    }

    private record Build(String phase, double fraction) {}

    private record Sample(long nanos, Measure measure) {
        double secondsSince(Sample earlier) {
            return (nanos - earlier.nanos) / 1e9;
        }
    }

    private final Command command;
    private final long pid;
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "keyswap-monitor");
        thread.setDaemon(true);
        return thread;
    });
    private final List<Sample> samples = new ArrayList<>();
    private @Nullable Session session;
    private @Nullable String step;
    private long stepStarted;
    private @Nullable Supplier<Measure> gauge;
    private @Nullable Progress reported;
    private volatile @Nullable String waitingFor;
    private volatile long migration;
    private volatile @Nullable String cancelWhen;
    private volatile boolean cancelled;

    public Monitor(Command command) {
        this.command = command;
        pid = command.session().number("SELECT pg_backend_pid()");

        timer.scheduleWithFixedDelay(this::tick, PERIOD_MILLIS, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
    }

    public void reportTo(long migrationId) {
        new Controls(command.ledger(), migrationId).report(null);
        migration = migrationId;
    }

    /** Runs work as a step that has a name. */
    public void during(String name, Runnable work) {
        command.tell(listener -> listener.stepStarted(name));
        begin(name);
        try {
            work.run();
        } finally {
            begin(null);
        }
        command.tell(listener -> listener.stepFinished(name));
    }

    /** Runs work whose statements are cancelled once a condition holds. False if that ended it. */
    public boolean unlessCancelled(String condition, Runnable work) {
        cancelled = false;
        cancelWhen = condition;
        try {
            work.run();
            return true;
        } catch (KeyswapException | SqlFailure failure) {
            if (!cancelled) {
                throw failure;
            }
            return false;
        } finally {
            synchronized (this) {
                cancelWhen = null;
            }
        }
    }

    /** For a wait between statements, which no cancel reaches. */
    public void checkCancelled() {
        if (cancelled && cancelWhen != null) {
            throw KeyswapException.busy("Busy: another command has asked for the tables.");
        }
    }

    public synchronized void measureBy(Supplier<Measure> measure) {
        gauge = measure;
    }

    public void waitingFor(@Nullable String reason) {
        waitingFor = reason;
    }

    private synchronized void begin(@Nullable String name) {
        step = name;
        stepStarted = System.nanoTime();
        gauge = null;
        waitingFor = null;
        samples.clear();
    }

    private void tick() {
        String name;
        Supplier<Measure> measure;
        synchronized (this) {
            name = System.nanoTime() - stepStarted < TimeUnit.MILLISECONDS.toNanos(PERIOD_MILLIS / 2) ? null : step;
            measure = gauge;
        }
        try {
            if (command.stop().isRequested()) {
                return;
            }
            cancelIfAsked();
            Progress progress = name == null ? null : progress(name, measure);
            if (migration != 0 && !Objects.equals(progress, reported)) {
                new Controls(command.ledger(session()), migration).report(progress);
                reported = progress;
            }
            synchronized (this) {
                if (progress != null && progress.step().equals(step)) {
                    command.tell(listener -> listener.progress(progress));
                }
            }
        } catch (SqlFailure | KeyswapException failure) {
            // Progress is only for show. The next tick connects again.
            disconnect();
        }
    }

    private void cancelIfAsked() {
        String condition = cancelWhen;
        if (condition != null && session().holds(condition)) {
            synchronized (this) {
                if (cancelWhen != null) {
                    cancelled = true;
                    command.session().cancel();
                }
            }
        }
    }

    private Progress progress(String name, @Nullable Supplier<Measure> measure) {
        String reason = waitingFor;
        if (measure != null) {
            return estimate(name, measure.get(), reason);
        }
        if (reason == null) {
            List<Blockers.Blocker> blockers = Blockers.among(session(), "SELECT unnest(pg_blocking_pids(" + pid + "))");
            reason = blockers.isEmpty() ? null : Blockers.brief(blockers);
        }
        List<Build> builds = session().rows(Build.class, Sql.file("catalog/index-progress.sql"), String.valueOf(pid));
        return builds.isEmpty()
                ? new Progress(name, null, null, null, reason)
                : estimate(name, new Measure(builds.get(0).fraction(), -1), reason);
    }

    /** The rate is that of the last ten seconds. The time left goes by the last minute, or by the time since a standstill. */
    private synchronized Progress estimate(String name, Measure now, @Nullable String reason) {
        Sample last = new Sample(System.nanoTime(), now);
        samples.add(last);
        Sample recent = samples.get(Math.max(0, samples.size() - RATE_SAMPLES));
        boolean advances = now.done() > recent.measure().done();
        samples.subList(0, Math.max(0, samples.size() - (advances ? SPEED_SAMPLES : 1)))
                .clear();
        Sample first = samples.get(0);
        return new Progress(
                name,
                now.fraction(),
                last.nanos() > recent.nanos() && now.rows() >= 0
                        ? Long.valueOf(Math.round((now.rows() - recent.measure().rows()) / last.secondsSince(recent)))
                        : null,
                advances
                        ? Duration.ofSeconds(Math.round(now.left()
                                * last.secondsSince(first)
                                / (now.done() - first.measure().done())))
                        : null,
                reason);
    }

    private Session session() {
        if (session == null) {
            session = command.connect();
            session.set(Map.of("synchronous_commit", "off"));
        }
        return session;
    }

    private void disconnect() {
        if (session != null) {
            command.release(session);
            session = null;
        }
    }

    @Override
    public void close() {
        // Runs after any tick that is under way. A pool with no connection to spare must not hold the command up.
        timer.execute(this::disconnect);
        timer.shutdown();
        try {
            timer.awaitTermination(2, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
