package io.keyswap.demo;

import io.keyswap.demo.DemoReport.Traffic;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** An application that writes without rest, in transactions of prepared statements, and never retries. */
final class Client implements AutoCloseable {
    private static final Duration PAUSE = Duration.ofMillis(5);

    private final Release release;
    private final int loadedRows;
    private final Thread thread;
    private final Queue<UUID> committed = new ConcurrentLinkedQueue<>();
    private final AtomicLong errors = new AtomicLong();
    private final AtomicLong longestNanos = new AtomicLong();
    private final AtomicReference<@Nullable String> firstError = new AtomicReference<>();
    private volatile boolean stopping;

    Client(Release release, DataSource database, int loadedRows) {
        this.release = release;
        this.loadedRows = loadedRows;
        thread = new Thread(() -> work(database), "keyswap-demo-client");
    }

    /** Returns once it has made its first transaction, which loads classes and so is no measure of the database. */
    void start() {
        thread.start();
        while (thread.isAlive() && longestNanos.get() == 0) {
            LockSupport.parkNanos(PAUSE.toNanos());
        }
        longestNanos.set(0);
    }

    /** The event that each committed transaction added, with one detail. Each also counted a scan of a loaded event. */
    List<UUID> committed() {
        return List.copyOf(committed);
    }

    /** The slowest transaction since the last call. */
    double takeLongestMillis() {
        return longestNanos.getAndSet(0) / 1000 / 1000.0;
    }

    Traffic traffic() {
        return new Traffic(release.label(), committed.size(), errors.get(), firstError.get());
    }

    @Override
    public void close() {
        stopping = true;
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void work(DataSource database) {
        try (Connection connection = database.getConnection()) {
            try (Statement setting = connection.createStatement()) {
                // The old version is running before its schema exists, and finds the tables until then.
                setting.execute("SET search_path = " + release.schema() + ", public");
            }
            connection.setAutoCommit(false);
            while (!stopping) {
                long started = System.nanoTime();
                try {
                    UUID event = write(connection);
                    connection.commit();
                    committed.add(event);
                } catch (SQLException e) {
                    count(e);
                    connection.rollback();
                }
                longestNanos.accumulateAndGet(System.nanoTime() - started, Math::max);
                LockSupport.parkNanos(PAUSE.toNanos());
            }
        } catch (SQLException e) {
            count(e);
        }
    }

    private UUID write(Connection connection) throws SQLException {
        try (PreparedStatement scan = connection.prepareStatement(
                        "UPDATE trackingevents SET scans = scans + 1 WHERE id = ? RETURNING *");
                PreparedStatement event =
                        connection.prepareStatement("INSERT INTO trackingevents (status) VALUES ('live') RETURNING *");
                PreparedStatement detail =
                        connection.prepareStatement("INSERT INTO trackingeventdetails VALUES (DEFAULT, ?, 'live')")) {
            scan.setObject(
                    1,
                    release.key(
                            Tracker.loadedEvent(1 + ThreadLocalRandom.current().nextInt(loadedRows))));
            release.read(scan.executeQuery());
            UUID added = release.read(event.executeQuery());
            detail.setObject(1, release.key(added));
            detail.executeUpdate();
            return added;
        }
    }

    private void count(SQLException error) {
        errors.incrementAndGet();
        firstError.compareAndSet(null, error.getMessage());
    }
}
