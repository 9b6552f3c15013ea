package io.keyswap.benchmark;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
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

    /** One statement: when it ended, from the start, and how long it took. */
    record Sample(double atSeconds, double millis) {}

    record Result(List<Sample> samples, int errors) {
        double percentile(double share) {
            double[] sorted =
                    samples.stream().mapToDouble(Sample::millis).sorted().toArray();
            return sorted[(int) Math.round(share * (sorted.length - 1))];
        }
    }

    private final List<Sample> samples = Collections.synchronizedList(new ArrayList<>());
    private final AtomicInteger errors = new AtomicInteger();
    private final CountDownLatch warm = new CountDownLatch(CLIENTS);
    private volatile boolean running = true;
    private volatile long started = Long.MAX_VALUE;

    private Load() {}

    static Result during(DataSource source, long rows, Runnable work) throws InterruptedException {
        Load load = new Load();
        List<Thread> clients = IntStream.range(0, CLIENTS)
                .mapToObj(seed -> new Thread(() -> load.client(source, new Random(seed), rows)))
                .toList();
        clients.forEach(Thread::start);
        load.warm.await();
        load.started = System.nanoTime();
        try {
            work.run();
        } finally {
            load.running = false;
        }
        for (Thread client : clients) {
            client.join();
        }
        return new Result(List.copyOf(load.samples), load.errors.get());
    }

    private void client(DataSource source, Random random, long rows) {
        try (Connection connection = source.getConnection()) {
            for (int count = 0; running; count++) {
                if (count == 10 * STATEMENTS.size()) {
                    warm.countDown();
                }
                long before = System.nanoTime();
                try (PreparedStatement statement =
                        connection.prepareStatement(STATEMENTS.get(count % STATEMENTS.size()))) {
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
                LockSupport.parkNanos(PAUSE_NANOS);
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }
}
