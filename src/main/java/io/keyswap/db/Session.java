package io.keyswap.db;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.PGStatement;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.QueryExecutor;
import org.postgresql.core.TransactionState;
import org.postgresql.jdbc.PreferQueryMode;

/**
 * One connection, for one thread. It goes back to its pool with the settings that it came with.
 *
 * <p>Behind a pooler in transaction mode, whatever outlives a transaction would reach the application. So a session is
 * either proved to be keyswap's own when it is opened, or does all its work in transactions that are rolled back.
 */
public final class Session implements AutoCloseable {

    private record Setting(String name, String value) {}

    private final DataSource source;
    private final Connection connection;
    private final Map<String, String> settingsToRestore = new LinkedHashMap<>();

    /** What starts each transaction of a session that may be shared. It is null in one of keyswap's own. */
    private final @Nullable String sharedBegin;

    private Session(DataSource source, @Nullable String sharedBegin) {
        this.source = source;
        this.sharedBegin = sharedBegin;
        try {
            connection = source.getConnection();
            connection.setAutoCommit(true);
        } catch (SQLException e) {
            throw new SqlFailure(e);
        }
    }

    /** Refuses a server session that others share. Behind a pooler, finding that out takes a second connection. */
    public static Session open(DataSource source) {
        Session session = new Session(source, null);
        try {
            Pooler.refuseTransactionMode(session);
            return session;
        } catch (RuntimeException failure) {
            session.close();
            throw failure;
        }
    }

    /** A session that only reads, and so may be shared. The settings hold in each of its transactions. */
    public static Session forReading(DataSource source, Map<String, String> settings) {
        StringBuilder begin = new StringBuilder("BEGIN READ ONLY");
        settings.forEach((name, value) -> begin.append("; SET LOCAL " + name + " = " + Sql.literal(value)));
        return new Session(source, begin.toString());
    }

    /** One more of the same kind. It comes from the same source, so it needs no proof of its own. */
    public Session another() {
        return new Session(source, sharedBegin);
    }

    public Connection connection() {
        return connection;
    }

    /** Changes settings until the session closes, passing over those that this server does not have. */
    public void set(Map<String, String> settings) {
        requireOwn();
        rows(Setting.class, """
                        SELECT name, coalesce(value, '') AS value, pg_catalog.set_config(name, wanted, false) FROM (
                  SELECT key AS name, pg_catalog.current_setting(key, true) AS value, value AS wanted
                  FROM pg_catalog.jsonb_each_text(?::jsonb) OFFSET 0) s
                WHERE value IS NOT NULL OR name LIKE 'keyswap.%'""", Json.write(settings))
                .forEach(setting -> settingsToRestore.putIfAbsent(setting.name(), setting.value()));
    }

    /** Runs statements in one round trip. Their text is sent as it is: a question mark is no parameter. */
    public void execute(List<String> statements) {
        if (!statements.isEmpty()) {
            execute(String.join(";\n", statements));
        }
    }

    /** Gives the number of rows that were changed. */
    public long execute(String sql) {
        return needsTransaction() ? discarding(() -> send(sql)) : send(sql);
    }

    private long send(String sql) {
        try (Statement statement = connection.createStatement()) {
            statement.setEscapeProcessing(false);
            long rows = 0;
            for (boolean isQuery = statement.execute(sql);
                    isQuery || statement.getLargeUpdateCount() >= 0;
                    isQuery = statement.getMoreResults()) {
                rows += isQuery ? 0 : statement.getLargeUpdateCount();
            }
            return rows;
        } catch (SQLException e) {
            throw new SqlFailure(e);
        }
    }

    /**
     * Runs statements as one transaction in one message. The server starts only when it has all of it, so neither a
     * stalled client nor a broken network can leave it sitting on the transaction's locks.
     */
    public long commit(List<String> statements) {
        requireOwn();
        List<String> transaction = new ArrayList<>(List.of("BEGIN"));
        transaction.addAll(statements);
        transaction.add("COMMIT");
        QueryExecutor driver = driver();
        PreferQueryMode mode = driver.getPreferQueryMode();
        driver.setPreferQueryMode(PreferQueryMode.SIMPLE);
        try {
            return execute(String.join(";\n", transaction));
        } catch (SqlFailure failure) {
            rollBack();
            throw failure;
        } finally {
            driver.setPreferQueryMode(mode);
        }
    }

    /** Does work in a transaction and commits it. */
    public <T> T inTransaction(Supplier<T> work) {
        requireOwn();
        execute("BEGIN");
        try {
            T result = work.get();
            execute("COMMIT");
            return result;
        } catch (RuntimeException failure) {
            rollBack();
            throw failure;
        }
    }

    /** Does work in a transaction that leaves no trace. */
    public <T> T discarding(Supplier<T> work) {
        try {
            send(Objects.requireNonNullElse(sharedBegin, "BEGIN"));
            return work.get();
        } finally {
            rollBack();
        }
    }

    /** Does work whose DDL is all discarded, and so gives the driver no reason to forget its prepared statements. */
    public <T> T keepingStatements(Supplier<T> work) {
        QueryExecutor driver = driver();
        boolean forgets;
        try {
            forgets = driver.isFlushCacheOnDdl();
        } catch (NoSuchMethodError olderDriver) {
            // The application's own may be one that always keeps them.
            return work.get();
        }
        driver.setFlushCacheOnDdl(false);
        try {
            return work.get();
        } finally {
            driver.setFlushCacheOnDdl(forgets);
        }
    }

    /** The first column of every row, as text. Without parameters the SQL is sent as it is. */
    public List<String> column(String sql, String... parameters) {
        return needsTransaction() ? discarding(() -> fetch(sql, parameters)) : fetch(sql, parameters);
    }

    private List<String> fetch(String sql, String[] parameters) {
        try (Statement statement =
                parameters.length == 0 ? connection.createStatement() : connection.prepareStatement(sql)) {
            if (sharedBegin != null) {
                // A statement that is prepared under a name outlives a rollback.
                statement.unwrap(PGStatement.class).setPrepareThreshold(0);
            }
            List<String> values = new ArrayList<>();
            try (ResultSet rows = query(statement, sql, parameters)) {
                while (rows.next()) {
                    Optional.ofNullable(rows.getString(1)).ifPresent(values::add);
                }
            }
            return values;
        } catch (SQLException e) {
            throw new SqlFailure(e);
        }
    }

    public Optional<String> value(String sql, String... parameters) {
        return column(sql, parameters).stream().findFirst();
    }

    public long number(String sql, String... parameters) {
        return Long.parseLong(value(sql, parameters).orElse("0"));
    }

    public boolean holds(String condition) {
        return value("SELECT (" + condition + ")::int").filter("1"::equals).isPresent();
    }

    /** Every row as a record whose components are named like the columns. */
    public <T> List<T> rows(Class<T> type, String sql, String... parameters) {
        return column("SELECT to_jsonb(result.*) FROM (\n" + sql + "\n) result", parameters).stream()
                .map(json -> Json.read(json, type))
                .toList();
    }

    /**
     * Like {@link #rows}, for text that is only read. SQL_ASCII and the Windows encodings store bytes that the
     * server refuses to send as UTF-8; each becomes U+FFFD here.
     */
    public <T> List<T> lenientRows(Class<T> type, String query, String... parameters) {
        String stored = value("SELECT getdatabaseencoding()").orElseThrow();
        boolean windows = stored.startsWith("WIN") && Charset.isSupported(stored.replace("WIN", "cp"));
        Charset charset = windows ? Charset.forName(stored.replace("WIN", "cp")) : StandardCharsets.UTF_8;
        String sent = windows || stored.equals("SQL_ASCII") ? "SQL_ASCII" : "UTF8";
        return column(
                        "SELECT encode(convert_to(to_json(result.*)::text, '" + sent + "'), 'base64') FROM (\n" + query
                                + "\n) result",
                        parameters)
                .stream()
                .map(row -> Json.read(new String(Base64.getDecoder().decode(row.replace("\n", "")), charset), type))
                .toList();
    }

    public <T> T row(Class<T> type, String sql, String... parameters) {
        return Objects.requireNonNull(rows(type, sql, parameters).get(0));
    }

    /** Asks the server to stop the running statement. Any thread may call this. */
    public void cancel() {
        try {
            connection.unwrap(PGConnection.class).cancelQuery();
        } catch (SQLException ignored) {
            // A connection that is gone has nothing left to cancel.
        }
    }

    /** Ends the server's session, and so all that it holds, where a pool would keep it. */
    public void abort() {
        try {
            connection.abort(Runnable::run);
        } catch (SQLException ignored) {
            // It is gone already.
        }
    }

    @Override
    public void close() {
        try (connection) {
            if (!settingsToRestore.isEmpty()) {
                set(Map.copyOf(settingsToRestore));
            }
        } catch (SQLException | SqlFailure ignored) {
            // The pool discards a broken connection, and the error that broke it is the one to report.
        }
    }

    private void requireOwn() {
        if (sharedBegin != null) {
            throw new IllegalStateException(
                    "A session for reading may be shared, so nothing may outlive its transactions.");
        }
    }

    private boolean needsTransaction() {
        return sharedBegin != null && driver().getTransactionState() == TransactionState.IDLE;
    }

    private QueryExecutor driver() {
        try {
            return connection.unwrap(BaseConnection.class).getQueryExecutor();
        } catch (SQLException e) {
            throw new SqlFailure(e);
        }
    }

    private void rollBack() {
        try {
            send("ROLLBACK");
        } catch (SqlFailure ignored) {
            // The server rolls back by itself when the connection is lost.
        }
    }

    private static ResultSet query(Statement statement, String sql, String[] parameters) throws SQLException {
        if (statement instanceof PreparedStatement prepared && parameters.length > 0) {
            for (int index = 0; index < parameters.length; index++) {
                prepared.setString(index + 1, parameters[index]);
            }
            return prepared.executeQuery();
        }
        statement.setEscapeProcessing(false);
        return statement.executeQuery(sql);
    }
}
