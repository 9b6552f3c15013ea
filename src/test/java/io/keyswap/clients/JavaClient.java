package io.keyswap.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.testing.TestDatabase;
import java.net.URI;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.hibernate.cfg.JdbcSettings;

/** pgjdbc behind HikariCP, with or without Hibernate, on one connection that outlives every stage. */
final class JavaClient implements Client {
    /** Twice the driver's threshold for preparing a statement on the server. */
    private static final int TRANSACTIONS = 10;

    /** Hibernate logs each error that these tests expect. A logger that nothing holds forgets its level. */
    private static final Logger HIBERNATE = Logger.getLogger("org.hibernate");

    static {
        HIBERNATE.setLevel(Level.OFF);
    }

    private interface Transaction {
        void run() throws Exception;
    }

    private final HikariDataSource pool = new HikariDataSource();
    private final Set<String> errors = ConcurrentHashMap.newKeySet();
    private final AtomicLong attempts = new AtomicLong();
    private final AtomicBoolean stopped = new AtomicBoolean();
    private volatile boolean failing;
    private CompletableFuture<Void> loop = CompletableFuture.completedFuture(null);

    private JavaClient(TestDatabase database, String settings) {
        URI server = URI.create(database.url());
        pool.setJdbcUrl("jdbc:postgresql://%s:%d%s?user=app_owner&%s"
                .formatted(server.getHost(), server.getPort(), server.getPath(), settings));
        pool.setMaximumPoolSize(1);
        pool.setAutoCommit(false);
    }

    /** @param columns what it selects and returns */
    static Client jdbc(TestDatabase database, String settings, KeyType type, String columns) {
        JavaClient client = new JavaClient(database, settings);
        return client.repeat(() -> {
            try (Connection connection = client.pool.getConnection()) {
                Object key =
                        query(connection, "insert into orders (note) values (?) returning " + columns, "new", type);
                query(connection, "select " + columns + " from orders where id = ?", key, type);
                query(connection, "insert into lines (order_id) values (?) returning order_id as id", key, type);
                connection.commit();
            }
        });
    }

    static Client hibernate(TestDatabase database, String settings, KeyType type) {
        JavaClient client = new JavaClient(database, settings);
        SessionFactory factory = sessionFactory(client.pool, type.entity());
        client.repeat(() -> {
            Orders<?> order = type.entity().getDeclaredConstructor().newInstance();
            factory.inTransaction(session -> {
                session.persist(order);
                session.flush();
                session.clear();
                session.find(type.entity(), order.id).note = "changed";
            });
        });
        client.loop = client.loop.thenRun(factory::close);
        return client;
    }

    static SessionFactory sessionFactory(DataSource source, Class<?>... entities) {
        Configuration configuration = new Configuration();
        Stream.of(entities).forEach(configuration::addAnnotatedClass);
        configuration.getProperties().put(JdbcSettings.JAKARTA_NON_JTA_DATASOURCE, source);
        return configuration.buildSessionFactory();
    }

    @Override
    public String errors() {
        long wanted = attempts.get() + TRANSACTIONS;
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofMinutes(1))
                .until(() -> attempts.get() > wanted);
        String found =
                errors.isEmpty() ? "" : failing ? "always" : errors.equals(Set.of("0A000")) ? "stale plan" : "briefly";
        errors.clear();
        return found;
    }

    @Override
    public void close() {
        stopped.set(true);
        loop.join();
        pool.close();
    }

    private Client repeat(Transaction transaction) {
        loop = CompletableFuture.runAsync(
                () -> {
                    while (!stopped.get()) {
                        try {
                            transaction.run();
                            failing = false;
                        } catch (Exception failure) {
                            failing = true;
                            errors.add(Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
                                    .flatMap(cause -> cause instanceof SQLException sql
                                            ? Stream.of(String.valueOf(sql.getSQLState()))
                                            : Stream.empty())
                                    .findFirst()
                                    .orElse(failure.toString()));
                        }
                        attempts.incrementAndGet();
                        LockSupport.parkNanos(Duration.ofMillis(15).toNanos());
                    }
                },
                task -> new Thread(task, "client").start());
        return this;
    }

    private static Object query(Connection connection, String sql, Object parameter, KeyType type) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            statement.setObject(1, parameter);
            try (ResultSet row = statement.executeQuery()) {
                assertThat(row.next()).as(sql).isTrue();
                return type.read(row);
            }
        }
    }
}
