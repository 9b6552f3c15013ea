package io.keyswap.db;

import io.keyswap.model.KeyswapException;
import java.sql.SQLException;
import java.util.stream.IntStream;
import org.postgresql.PGConnection;

/** Tells a transaction-mode pooler by its behaviour: one client's statements reach different server sessions. */
final class Pooler {
    private static final String PID = "SELECT pg_catalog.pg_backend_pid()";

    /** In a busy pool, one round can end on the first server session by chance. */
    private static final int ROUNDS = 10;

    private Pooler() {}

    static void refuseTransactionMode(Session session) {
        long first = session.number(PID);
        if (first != announcedPid(session) && isShared(session, first)) {
            throw KeyswapException.refused(
                    "Refused: this connection goes through a pooler in transaction mode, such as PgBouncer,"
                            + " which loses the session locks and settings that keep a migration safe.\n"
                            + "Nothing was changed. Connect keyswap straight to PostgreSQL, or through a pool in session mode.");
        }
    }

    private static boolean isShared(Session session, long first) {
        try (Session rival = session.another()) {
            // A pooler that takes its server connections in turn shows at once. Another needs a rival for the first.
            return IntStream.range(0, ROUNDS)
                    .anyMatch(round -> session.number(PID) != first
                            || rival.discarding(() -> rival.number(PID) == first || session.number(PID) != first));
        } catch (SqlFailure failure) {
            // A statement-mode pooler drops a client that opens a transaction.
            if (String.valueOf(failure.getMessage()).contains("pool")) {
                return true;
            }
            throw failure;
        }
    }

    /** A pooler announces a process id of its own making. */
    private static long announcedPid(Session session) {
        try {
            return session.connection().unwrap(PGConnection.class).getBackendPID();
        } catch (SQLException e) {
            throw new SqlFailure(e);
        }
    }
}
