package io.keyswap.execute.backfill;

import io.keyswap.command.Blockers;
import io.keyswap.command.Command;
import io.keyswap.command.Monitor;
import io.keyswap.db.Session;
import io.keyswap.ledger.Controls;
import io.keyswap.step.SnapshotWait;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Holds a backfill's workers back while it is paused or over a limit. They share it. */
public final class Pace {
    public static final String PAUSED = "keyswap resume";

    private static final long READ_EVERY_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final Duration NAP = Duration.ofMillis(20);

    /** A snapshot that lives this long stops pruning for many passes. */
    private static final int OLD_SNAPSHOT_SECONDS = 3;

    private final Command command;
    private final Monitor monitor;
    private final long migration;
    private final boolean obeysPause;
    private final ReplicaLag replicas = new ReplicaLag();
    private final Budget rows = new Budget();
    private final Budget wal = new Budget();
    private final Deque<String> horizons = new ArrayDeque<>();
    private Controls.Reading controls = new Controls.Reading(false, Duration.ZERO, 0, 0, null);
    private long readAt = System.nanoTime() - READ_EVERY_NANOS;
    private long walPosition = -1;
    private Optional<Duration> lag = Optional.of(Duration.ZERO);
    private long reasonGivenAt;
    private boolean toldOfSnapshot;
    private volatile boolean halted;

    /** What was spent beyond a rate, paid off as time passes. */
    private static final class Budget {
        private double debt;
        private long settledAt = System.nanoTime();

        void spend(long amount) {
            debt += amount;
        }

        boolean isOverdrawn(long perSecond) {
            long now = System.nanoTime();
            // A little credit makes up for naps that overshoot.
            debt = perSecond == 0 ? 0 : Math.max(-perSecond / 10.0, debt - perSecond * ((now - settledAt) / 1e9));
            settledAt = now;
            return debt > 0;
        }
    }

    public Pace(Command command, Monitor monitor, long migration, boolean obeysPause) {
        this.command = command;
        this.monitor = monitor;
        this.migration = migration;
        this.obeysPause = obeysPause;
    }

    /** Waits until a batch may start. False once the backfill is to end. */
    public boolean await(Session session) {
        command.stop().check();
        while (!halted) {
            Optional<String> reason = reasonToWait(session);
            if (reason.isEmpty()) {
                return true;
            }
            idle(reason.get());
        }
        return false;
    }

    public void idle(String reason) {
        synchronized (this) {
            reasonGivenAt = System.nanoTime();
            monitor.waitingFor(reason);
        }
        command.stop().sleep(NAP);
    }

    public synchronized void spend(long updatedRows) {
        rows.spend(updatedRows);
    }

    /** The limit, or 0. */
    synchronized long rowsPerSecond() {
        return controls.rowsPerSecond();
    }

    /** Under a limit, batches are kept to a fraction of a second's allowance. */
    public synchronized long maxBatchRows() {
        long byRows = controls.rowsPerSecond() == 0 ? Long.MAX_VALUE : controls.rowsPerSecond() / 5;
        long byWal = controls.walBytesPerSecond() == 0 ? Long.MAX_VALUE : controls.walBytesPerSecond() / 5 / 2048;
        return Math.min(byRows, byWal);
    }

    void halt() {
        halted = true;
    }

    /** Call once a second, on the command's own connection. */
    void reportOldSnapshot() {
        if (toldOfSnapshot) {
            return;
        }
        horizons.addLast(command.session()
                .value("SELECT pg_snapshot_xmax(pg_current_snapshot())::text::bigint % 4294967296 - 1")
                .orElseThrow());
        if (horizons.size() > OLD_SNAPSHOT_SECONDS) {
            List<Blockers.Blocker> holders =
                    Blockers.among(command.session(), SnapshotWait.holders(horizons.removeFirst()));
            toldOfSnapshot = !holders.isEmpty();
            if (toldOfSnapshot) {
                command.tell(listener -> listener.notice("An old snapshot is held by " + Blockers.brief(holders)
                        + ". The backfill stays correct, but grows the table more until that transaction ends."));
            }
        }
    }

    private synchronized Optional<String> reasonToWait(Session session) {
        long now = System.nanoTime();
        if (now - readAt >= READ_EVERY_NANOS) {
            readAt = now;
            controls = new Controls(command.ledger(session), migration).read();
            lag = controls.maxLag().isZero() ? Optional.of(Duration.ZERO) : replicas.measure(session);
        }
        countWal(session);
        boolean overRows = rows.isOverdrawn(controls.rowsPerSecond());
        boolean overWal = wal.isOverdrawn(controls.walBytesPerSecond());
        if (obeysPause && controls.paused()) {
            return Optional.of(PAUSED);
        }
        if (lag.isEmpty()) {
            return Optional.of("a replica to connect again, since the limit on replica lag cannot be kept without one");
        }
        if (lag.get().compareTo(controls.maxLag()) > 0) {
            return Optional.of(
                    "a replica that is " + lag.get().toSeconds() + " s behind, over the limit on replica lag");
        }
        if (overRows || overWal) {
            return Optional.of(
                    overRows
                            ? "the limit of " + controls.rowsPerSecond() + " rows a second"
                            : "the limit on the WAL rate");
        }
        if (now - reasonGivenAt > READ_EVERY_NANOS) {
            monitor.waitingFor(null);
        }
        return Optional.empty();
    }

    private void countWal(Session session) {
        long position =
                controls.walBytesPerSecond() == 0 ? -1 : session.number("SELECT pg_current_wal_insert_lsn() - '0/0'");
        if (position >= 0 && walPosition >= 0) {
            wal.spend(position - walPosition);
        }
        walPosition = position;
    }
}
