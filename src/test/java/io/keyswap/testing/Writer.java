package io.keyswap.testing;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** One of the {@link Writers}. No other touches its rows, so it knows exactly what they must hold. */
final class Writer implements Runnable {
    private static final Duration PAUSE = Duration.ofMillis(10);
    private static final int FEWEST_ROWS = 5;

    /** Each statement changes exactly one row. */
    private record Write(String sql, long... values) {}

    private record Transaction(List<Write> writes, Runnable record) {}

    /** By tag: how often each parent was updated, and whose each child is. */
    final NavigableMap<Long, Long> parents = new TreeMap<>();

    final NavigableMap<Long, Long> children = new TreeMap<>();
    final AtomicLong commits = new AtomicLong();

    private final int number;
    private final DataSource source;
    private final AtomicLong tags;
    private final Queue<String> errors;
    private final AtomicLong disconnections;
    private final Random random;
    private @Nullable Transaction unanswered;
    private volatile boolean stopping;

    Writer(int number, DataSource source, AtomicLong tags, Queue<String> errors, AtomicLong disconnections) {
        this.number = number;
        this.source = source;
        this.tags = tags;
        this.errors = errors;
        this.disconnections = disconnections;
        random = new Random(number);
    }

    void stop() {
        stopping = true;
    }

    @Override
    public void run() {
        while (!stopping) {
            try (Connection connection = source.getConnection()) {
                connection.setAutoCommit(false);
                settle(connection);
                while (!stopping) {
                    commit(connection, next());
                    LockSupport.parkNanos(PAUSE.toNanos());
                }
            } catch (SQLException e) {
                if (String.valueOf(e.getSQLState()).matches("08.*|57P.*")) {
                    disconnections.incrementAndGet();
                } else {
                    errors.add(e.getSQLState() + " " + e.getMessage());
                }
                LockSupport.parkNanos(PAUSE.multipliedBy(10).toNanos());
            }
        }
    }

    /** Finds out what became of a commit that got no answer. */
    private void settle(Connection connection) throws SQLException {
        try (PreparedStatement query =
                connection.prepareStatement("select commits from writers where writer = ? for update")) {
            query.setInt(1, number);
            try (ResultSet row = query.executeQuery()) {
                row.next();
                if (unanswered != null && row.getLong(1) > commits.get()) {
                    record(unanswered);
                }
                unanswered = null;
            }
        }
        connection.rollback();
    }

    private void commit(Connection connection, Transaction transaction) throws SQLException {
        execute(connection, new Write("update writers set commits = commits + 1 where writer = ?", number));
        for (Write write : transaction.writes()) {
            execute(connection, write);
        }
        unanswered = transaction;
        connection.commit();
        unanswered = null;
        record(transaction);
    }

    private void record(Transaction transaction) {
        transaction.record().run();
        commits.incrementAndGet();
    }

    private static void execute(Connection connection, Write write) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(write.sql())) {
            for (int position = 0; position < write.values().length; position++) {
                statement.setLong(position + 1, write.values()[position]);
            }
            int rows = statement.executeUpdate();
            if (rows != 1) {
                throw new SQLException(rows + " rows for: " + write.sql(), "P0002");
            }
        }
    }

    private Transaction next() {
        if (Math.min(parents.size(), children.size()) < FEWEST_ROWS) {
            return insert();
        }
        long parent = any(parents);
        long child = any(children);
        return switch (random.nextInt(8)) {
            case 0, 1 -> insert();
            case 2 -> update("update parents set updates = updates + 1 where tag = ?", parent);
            case 3 -> update("update parents set id = default, updates = updates + 1 where tag = ?", parent);
            case 4, 5 ->
                new Transaction(
                        List.of(new Write(
                                "update children c set parent_id = p.id, parent_tag = p.tag from parents p where p.tag = ? and c.tag = ?",
                                parent,
                                child)),
                        () -> children.put(child, parent));
            case 6 ->
                new Transaction(
                        List.of(new Write("delete from children where tag = ?", child)), () -> children.remove(child));
            default ->
                new Transaction(List.of(new Write("delete from parents where tag = ?", parent)), () -> {
                    parents.remove(parent);
                    children.values().removeIf(other -> other == parent);
                });
        };
    }

    private Transaction insert() {
        long tag = tags.incrementAndGet();
        return new Transaction(
                List.of(
                        new Write("insert into parents (tag) values (?)", tag),
                        new Write(
                                "insert into children (tag, parent_id, parent_tag) select tag, id, tag from parents where tag = ?",
                                tag)),
                () -> {
                    parents.put(tag, 0L);
                    children.put(tag, tag);
                });
    }

    private Transaction update(String sql, long parent) {
        return new Transaction(List.of(new Write(sql, parent)), () -> parents.merge(parent, 1L, Long::sum));
    }

    private long any(NavigableMap<Long, Long> rows) {
        return Objects.requireNonNull(rows.ceilingKey(random.nextLong(rows.firstKey(), rows.lastKey() + 1)));
    }
}
