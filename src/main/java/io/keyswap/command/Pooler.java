package io.keyswap.command;

import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.postgresql.PGConnection;

/** Tells a transaction-mode pooler by its behaviour: one client's statements reach different server sessions. */
final class Pooler {
    private static final String PID = "SELECT pg_backend_pid()";

    private Pooler() {}

    static void refuseTransactionMode(Session session, DataSource source) {
        long first = session.number(PID);
        if (first == announcedPid(session)) {
            return;
        }
        boolean shared;
        try (Session other = Session.open(source)) {
            // A pooler that takes its server connections in turn shows at once. Another needs a rival for the first.
            shared = session.number(PID) != first
                    || other.discarding(() -> other.number(PID) == first || session.number(PID) != first);
        } catch (SqlFailure failure) {
            // A statement-mode pooler drops a client that opens a transaction.
            shared = String.valueOf(failure.getMessage()).contains("pool");
            if (!shared) {
                throw failure;
            }
        }
        if (shared) {
            throw KeyswapException.refused(
                    "Refused: this connection goes through a pooler in transaction mode, such as PgBouncer,"
                            + " which loses the session locks and settings that keep a migration safe.\n"
                            + "Nothing was changed. Connect keyswap straight to PostgreSQL, or through a pool in session mode.");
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
