package io.keyswap.benchmark;

import io.keyswap.db.Session;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;

/** The application: a few clients that read and write all the time, and time each statement. */
final class Load {
    private static final int CLIENTS = 4;
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    /** They find an order by its number, so they work with a key of any type. */
    private static final List<String> STATEMENTS = List.of(
            "INSERT INTO orders (number, customer, note) VALUES (-?, 1, 'new')",
            "UPDATE orders SET amount = amount + 1 WHERE number = ?",
            "INSERT INTO lines (order_id) SELECT id FROM orders WHERE number = ?",
            "SELECT count(*) FROM lines JOIN orders o ON o.id = order_id WHERE number = ?");

    private static final int WRITES = 3;
    static final String SIZE = "SELECT pg_database_size(current_database())";
    private static final String OWN_WAL = "SELECT wal_bytes FROM pg_stat_get_backend_wal(pg_backend_pid())";
    private static final String SLOWEST =
            "SELECT extract(epoch FROM clock_timestamp() - query_start) || ' ' || coalesce(wait_event_type || ':' || wait_event, 'CPU')"
                    + " FROM pg_stat_activity WHERE application_name = 'load' AND state = 'active' ORDER BY query_start LIMIT 1";

    /** One statement: when it ended, from the start, and how long it took. */
    record Sample(double atSeconds, double millis) {}

    /**
     * @param longestWaitEvent what the server said that the slowest statement was waiting for
     * @param walBytes what the clients themselves wrote
     * @param peakBytes the largest size that the database had
     */
    record Result(List<Sample> samples, int errors, String longestWaitEvent, long walBytes, long peakBytes) {
        double percentile(double share) {
            double[] sorted =
                    samples.stream().mapToDouble(Sample::millis).sorted().toArray();
            return sorted[(int) Math.round(share * (sorted.length - 1))];
        }
    }

    private final List<Sample> samples = Collections.synchronizedList(new ArrayList<>());
    private final AtomicInteger errors = new AtomicInteger();
    private final CountDownLatch warm = new CountDownLatch(CLIENTS);
    private final AtomicLong walBytes = new AtomicLong();
    private final AtomicLong peakBytes = new AtomicLong();
    private volatile boolean running = true;
    private volatile long started = Long.MAX_VALUE;

    private volatile String longestWaitEvent = "";
    private final List<String> statements;
    private final long pauseNanos;

    private Load(List<String> statements, long pauseNanos) {
        this.statements = statements;
        this.pauseNanos = pauseNanos;
    }

    static Result during(DataSource source, long rows, Runnable work) throws InterruptedException {
        return new Load(STATEMENTS, PAUSE_NANOS).run(source, rows, work);
    }

    /** Only the writes, with no pause. */
    static Result flatOut(DataSource source, long rows, Duration time) throws InterruptedException {
        return new Load(STATEMENTS.subList(0, WRITES), 0)
                .run(source, rows, () -> LockSupport.parkNanos(time.toNanos()));
    }

    private Result run(DataSource source, long rows, Runnable work) throws InterruptedException {
        List<Thread> threads = Stream.concat(
                        IntStream.range(0, CLIENTS)
                                .mapToObj(seed -> new Thread(() -> client(source, new Random(seed), rows))),
                        Stream.of(new Thread(() -> watch(source))))
                .toList();
        threads.forEach(Thread::start);
        warm.await();
        started = System.nanoTime();
        try {
            work.run();
        } finally {
            running = false;
        }
        for (Thread thread : threads) {
            thread.join();
        }
        return new Result(List.copyOf(samples), errors.get(), longestWaitEvent, walBytes.get(), peakBytes.get());
    }

    private void watch(DataSource source) {
        try (Session session = Session.open(source)) {
            int round = 0;
            for (double longest = 0.05; running; LockSupport.parkNanos(4 * PAUSE_NANOS)) {
                if (round++ % 5 == 0) {
                    peakBytes.accumulateAndGet(session.number(SIZE), Math::max);
                }
                Optional<String[]> slowest = session.value(SLOWEST).map(text -> text.split(" "));
                if (System.nanoTime() > started
                        && slowest.isPresent()
                        && Double.parseDouble(slowest.get()[0]) > longest) {
                    longest = Double.parseDouble(slowest.get()[0]);
                    longestWaitEvent = slowest.get()[1];
                }
            }
        }
    }

    private void client(DataSource source, Random random, long rows) {
        try (Connection connection = source.getConnection()) {
            connection.setClientInfo("ApplicationName", "load");
            for (int count = 0; running; count++) {
                if (count == 10 * STATEMENTS.size()) {
                    warm.countDown();
                }
                long before = System.nanoTime();
                try (PreparedStatement statement =
                        connection.prepareStatement(statements.get(count % statements.size()))) {
                    statement.setLong(1, 1 + random.nextLong(rows));
                    statement.execute();
                } catch (SQLException failure) {
                    errors.incrementAndGet();
                    System.err.println("Application error: " + failure.getMessage());
                }
                long after = System.nanoTime();
                if (after > started) {
                    samples.add(new Sample((after - started) / 1e9, (after - before) / 1e6));
                }
                LockSupport.parkNanos(pauseNanos);
            }
            try (PreparedStatement statement = connection.prepareStatement(OWN_WAL);
                    ResultSet written = statement.executeQuery()) {
                written.next();
                walBytes.addAndGet(written.getLong(1));
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }
}
