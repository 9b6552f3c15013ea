package io.keyswap.differential.concurrent;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.locks.LockSupport;
import org.postgresql.PGConnection;
import org.postgresql.ds.PGSimpleDataSource;
import org.postgresql.jdbc.PreferQueryMode;

/** One session of the application. Like a good client, it repeats a transaction that failed to serialize. */
final class Client implements AutoCloseable {
    /** Stands between a COPY and its data. */
    static final String COPY_DATA = ";\n";

    private static final int MOST_ATTEMPTS = 200;

    interface Work<T> {
        T run() throws SQLException;
    }

    /** @param error the server's message, if the lines are only its SQLSTATE */
    record Answer(List<String> lines, String error) {
        boolean failed() {
            return !error.isEmpty();
        }
    }

    final String pid;

    private final Connection connection;

    Client(PGSimpleDataSource source) {
        source.setPreferQueryMode(PreferQueryMode.SIMPLE);
        source.setOptions("-c statement_timeout=60s -c jit=off");
        try {
            connection = source.getConnection();
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
        pid = must("select pg_backend_pid()").get(0);
    }

    static boolean isRetryable(SQLException error) {
        return "40001".equals(error.getSQLState()) || "40P01".equals(error.getSQLState());
    }

    /** One round trip. Gives a line for each row, and for each statement that changed any. */
    List<String> send(String sql) throws SQLException {
        if (sql.startsWith("copy ")) {
            return List.of(copy(sql.split(COPY_DATA, 2)) + " rows");
        }
        List<String> lines = new ArrayList<>();
        try (Statement statement = connection.createStatement()) {
            statement.setEscapeProcessing(false);
            for (boolean rows = statement.execute(sql);
                    rows || statement.getUpdateCount() >= 0;
                    rows = statement.getMoreResults()) {
                if (rows) {
                    read(statement.getResultSet(), lines);
                } else if (statement.getUpdateCount() > 0) {
                    lines.add(statement.getUpdateCount() + " rows");
                }
            }
        }
        return lines;
    }

    /** For a statement that has no reason to fail. */
    List<String> must(String sql) {
        try {
            return send(sql);
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    static Fault failure(SQLException error) {
        return new Fault("a statement fails with " + error.getSQLState(), String.valueOf(error.getMessage()));
    }

    <T> T retrying(Work<T> transaction) throws SQLException {
        for (int attempt = 1; ; attempt++) {
            try {
                return transaction.run();
            } catch (SQLException e) {
                send("rollback");
                if (!isRetryable(e) || attempt == MOST_ATTEMPTS) {
                    throw e;
                }
                LockSupport.parkNanos(Duration.ofMillis(attempt).toNanos());
            }
        }
    }

    Answer answer(List<String> transaction) {
        try {
            return retrying(() -> {
                List<String> lines = new ArrayList<>();
                for (String sql : transaction) {
                    lines.addAll(send(sql));
                }
                return new Answer(lines, "");
            });
        } catch (SQLException e) {
            // Which constraint a statement breaks first depends on where its rows lie.
            String state = String.valueOf(e.getSQLState()).replaceFirst("^23...", "23000");
            return new Answer(List.of("error " + state), String.valueOf(e.getMessage()));
        }
    }

    /** Also while another thread waits for an answer. */
    @Override
    public void close() {
        try {
            connection.abort(Runnable::run);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    private long copy(String[] statementAndData) throws SQLException {
        try {
            return connection
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyIn(statementAndData[0], new StringReader(statementAndData[1]));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void read(ResultSet rows, List<String> lines) throws SQLException {
        while (rows.next()) {
            StringJoiner line = new StringJoiner(" ");
            for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
                line.add(rows.getString(column));
            }
            lines.add(line.toString());
        }
    }
}
