package io.keyswap.demo;

import io.keyswap.PrefixedUuid;
import io.keyswap.demo.DemoReport.Traffic;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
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

    private final String name;
    private final int loadedRows;
    private final Thread thread;
    private final Queue<UUID> committed = new ConcurrentLinkedQueue<>();
    private final AtomicLong errors = new AtomicLong();
    private final AtomicLong longestNanos = new AtomicLong();
    private final AtomicReference<@Nullable String> firstError = new AtomicReference<>();
    private volatile boolean stopping;

    Client(String name, DataSource database, int loadedRows) {
        this.name = name;
        this.loadedRows = loadedRows;
        thread = new Thread(() -> work(database), "keyswap-demo-client");
    }

    void start() {
        thread.start();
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
        return new Traffic(name, committed.size(), errors.get(), firstError.get());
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
        try (PreparedStatement scan = connection.prepareStatement("""
                        UPDATE trackingevents SET scans = scans + 1
                        WHERE id = (SELECT "trackingEventId" FROM trackingeventdetails WHERE id = ?)""");
                PreparedStatement add = connection.prepareStatement("""
                        WITH event AS (INSERT INTO trackingevents (status) VALUES ('live') RETURNING id)
                        INSERT INTO trackingeventdetails ("trackingEventId", body) SELECT id, 'live' FROM event
                        RETURNING "trackingEventId"::text""")) {
            scan.setLong(1, 1 + ThreadLocalRandom.current().nextInt(loadedRows));
            scan.executeUpdate();
            try (ResultSet added = add.executeQuery()) {
                added.next();
                return PrefixedUuid.parse(Demo.PREFIX, added.getString(1)).uuid();
            }
        }
    }

    private void count(SQLException error) {
        errors.incrementAndGet();
        firstError.compareAndSet(null, error.getMessage());
    }
}
