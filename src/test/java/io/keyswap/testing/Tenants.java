package io.keyswap.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * An application for Citus, whose statements each name their tenant. It inserts, updates and deletes orders, each with
 * one item, and records every acknowledged commit by a tag that does not depend on the key.
 */
public final class Tenants implements AutoCloseable {
    private static final int TENANTS = 16;
    private static final Duration PAUSE = Duration.ofMillis(30);

    private final TestDatabase database;
    private final Map<Long, Long> updates = new ConcurrentHashMap<>();

    /** The tags of transactions that failed, and so may or may not have committed. */
    private final Set<Long> doubted = ConcurrentHashMap.newKeySet();

    private final Queue<SQLException> errors = new ConcurrentLinkedQueue<>();
    private final AtomicLong turns = new AtomicLong();
    private final AtomicLong commits = new AtomicLong();
    private final List<Thread> threads =
            Stream.generate(() -> new Thread(this::write)).limit(2).toList();
    private final long rows;
    private volatile boolean stopping;

    private Tenants(TestDatabase database) {
        this.database = database;
        database.column("select tag from orders").forEach(tag -> updates.put(Long.valueOf(tag), 0L));
        rows = updates.size();
    }

    /** Orders with co-located items, both distributed by tenant. */
    public static String schema(String keyColumn, String keyType, int rows) {
        return """
                create table orders (tenant int, id %s, tag bigint not null, updates int not null default 0,
                    primary key (tenant, id), unique (tenant, tag));
                create table items (tenant int, tag bigint, order_id %s not null, primary key (tenant, tag));
                select create_distributed_table('orders', 'tenant');
                select create_distributed_table('items', 'tenant');
                alter table items add foreign key (tenant, order_id) references orders on delete cascade;
                create index on items (tenant, order_id);
                insert into orders (tenant, tag) select tag %% %d, tag from generate_series(1, %d) tag;
                insert into items select tenant, tag, id from orders;
                """.formatted(keyColumn, keyType, TENANTS, rows);
    }

    public static Tenants start(TestDatabase database) {
        Tenants started = new Tenants(database);
        started.threads.forEach(Thread::start);
        started.awaitCommits(2);
        return started;
    }

    public void awaitCommits(int more) {
        long goal = commits.get() + more;
        await().pollInterval(PAUSE).atMost(Duration.ofMinutes(1)).untilAsserted(() -> assertThat(commits)
                .as("commits, after the errors %s", errors)
                .hasValueGreaterThanOrEqualTo(goal));
    }

    /** No error, no lost write and no crossed link. */
    public void stopAndCheck() {
        stopAndCheckAfterOutage();
        assertThat(errors).as("the application's errors").isEmpty();
    }

    /** The same, but for the errors of a node that does not answer. */
    public void stopAndCheckAfterOutage() {
        awaitCommits(4);
        close();
        assertThat(errors).allMatch(error -> String.valueOf(error.getSQLState()).matches("08.*|57P.*"));
        Set<String> expected = new HashSet<>();
        updates.forEach((tag, count) -> expected.add(tag + " updated " + count + " has the item " + tag));
        Set<String> actual = new HashSet<>(database.column("""
                select concat(o.tag, ' updated ', updates, ' has the item ', i.tag)
                from orders o full join items i on i.tenant = o.tenant and i.order_id = o.id"""));
        for (Set<String> facts : List.of(expected, actual)) {
            doubted.forEach(tag -> facts.removeIf(fact -> fact.startsWith(tag + " ")));
        }
        Journeys.assertSame("from the acknowledged writes", actual, expected);
    }

    @Override
    public void close() {
        stopping = true;
        await().pollInterval(PAUSE).atMost(Duration.ofMinutes(1)).until(() -> threads.stream()
                .noneMatch(Thread::isAlive));
    }

    private void write() {
        while (!stopping) {
            try (Connection connection = database.dataSource().getConnection()) {
                connection.setAutoCommit(false);
                while (!stopping) {
                    takeTurn(connection, turns.incrementAndGet());
                    LockSupport.parkNanos(PAUSE.toNanos());
                }
            } catch (SQLException e) {
                errors.add(e);
                LockSupport.parkNanos(PAUSE.multipliedBy(5).toNanos());
            }
        }
    }

    /** Each turn has a row of its own. Seven spreads the turns over the tenants and the pages. */
    private void takeTurn(Connection connection, long turn) throws SQLException {
        boolean inserts = turn % 3 == 0 || turn * 7 > rows;
        long tag = inserts ? rows + turn : turn * 7;
        doubted.add(tag);
        if (inserts) {
            execute(connection, "insert into orders (tenant, tag) values (?, ?)", tag);
            execute(
                    connection,
                    "insert into items (tenant, tag, order_id) select tenant, tag, id from orders where tenant = ? and tag = ?",
                    tag);
            updates.put(tag, 0L);
        } else if (turn % 3 == 1) {
            execute(connection, "update orders set updates = updates + 1 where tenant = ? and tag = ?", tag);
            updates.put(tag, 1L);
        } else {
            execute(connection, "delete from orders where tenant = ? and tag = ?", tag);
            updates.remove(tag);
        }
        connection.commit();
        doubted.remove(tag);
        commits.incrementAndGet();
    }

    private static void execute(Connection connection, String sql, long tag) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            statement.setInt(1, (int) (tag % TENANTS));
            statement.setLong(2, tag);
            int changed = statement.executeUpdate();
            if (changed != 1) {
                throw new SQLException(changed + " rows for: " + sql, "P0002");
            }
        }
    }
}
