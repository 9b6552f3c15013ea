package io.keyswap.db;

import java.sql.SQLException;
import java.util.Objects;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** An error from the server or the connection, in the server's words and without the statement. */
public final class SqlFailure extends RuntimeException {

    public static final String UNIQUE_VIOLATION = "23505";
    public static final String CHECK_VIOLATION = "23514";
    public static final String INSUFFICIENT_PRIVILEGE = "42501";
    public static final String CANCELED = "57014";
    public static final String BAD_ENCODING = "22021";

    private static final long serialVersionUID = 1L;

    private final String state;

    public SqlFailure(SQLException cause) {
        super(describe(cause), cause);
        state = Objects.requireNonNullElse(cause.getSQLState(), "");
    }

    public boolean is(String sqlState) {
        return state.equals(sqlState);
    }

    /** A lock timeout, a deadlock, or two sessions changing one catalog row: all pass if tried again. */
    public boolean isContention() {
        return is("55P03") || is("40P01") || String.valueOf(getMessage()).contains("tuple concurrently");
    }

    /** Whether a value was rejected: by its type, a constraint or a user's function. */
    public boolean isAboutValue() {
        return state.startsWith("22") || state.startsWith("23") || state.startsWith("P0");
    }

    public boolean isConnectionLost() {
        return state.startsWith("08") || state.startsWith("57P");
    }

    /** Whether the statement itself is at fault, so that running it again would fail the same way. */
    public boolean isAboutStatement() {
        return !isContention() && !isConnectionLost() && !is(CANCELED) && !state.startsWith("53");
    }

    private static String describe(SQLException cause) {
        ServerErrorMessage server = cause instanceof PSQLException failure ? failure.getServerErrorMessage() : null;
        if (server == null) {
            return String.valueOf(cause.getMessage());
        }
        return server.getMessage() + (server.getDetail() == null ? "" : " (" + server.getDetail() + ")");
    }
}
