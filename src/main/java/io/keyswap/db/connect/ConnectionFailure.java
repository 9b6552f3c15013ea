package io.keyswap.db.connect;

import static java.util.Objects.requireNonNullElse;

import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.sql.SQLException;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.postgresql.util.PSQLException;

/** One failed attempt to connect, put as a cause and a next step. */
record ConnectionFailure(Endpoint endpoint, SQLException error, boolean hadPassword, PasswordFile passwordFile) {
    private static final String CHECK_ADDRESS =
            "Check that the server is running there, and check PGHOST and PGPORT or the URL.";

    /** As in libpq, a server that answers and rejects the login ends the search. */
    boolean allowsNextHost() {
        return !lacksPassword() && (state().startsWith("08") || state().equals("57P03"));
    }

    String cause() {
        if (lacksPassword()) {
            return "the server asks for a password, and none was given";
        }
        if (endpoint.isSocket() && !endpoint.socketFile().exists()) {
            return "the socket " + endpoint.socketFile() + " does not exist";
        }
        if (isCausedBy(UnknownHostException.class)) {
            return "the host name is unknown";
        }
        if (isCausedBy(ConnectException.class)) {
            return "nothing accepts connections there";
        }
        if (timedOut()) {
            return "the server did not answer in time";
        }
        if (error instanceof PSQLException driverError && driverError.getServerErrorMessage() != null) {
            return requireNonNullElse(driverError.getServerErrorMessage().getMessage(), message());
        }
        Throwable inner = error.getCause();
        String detail = inner == null ? "" : requireNonNullElse(inner.getMessage(), "");
        String summary = message().replaceFirst("\\.$", "");
        return summary.contains(detail) ? summary : summary + " (" + detail + ")";
    }

    String nextStep() {
        if (lacksPassword()) {
            return passwordFile.isExposed()
                    ? "Run chmod 0600 " + passwordFile.path() + ": it is ignored while other users have access to it."
                    : "Set PGPASSWORD, or add a line for this server to " + passwordFile.path() + ".";
        }
        if (timedOut()) {
            return "Check the address and any firewall on the way, or raise PGCONNECT_TIMEOUT.";
        }
        return switch (state()) {
            case "28P01" -> "Check the user, and the password in the URL, PGPASSWORD or " + passwordFile.path() + ".";
            case "28000" -> "Check PGUSER or the URL, and that pg_hba.conf admits this user with these TLS settings.";
            case "3D000" -> "Name an existing database in PGDATABASE or the URL.";
            case "42501" -> "Have the role granted that privilege, or connect as the table's owner.";
            case "42704", "42601", "22023" -> "Check PGOPTIONS and the URL's parameters.";
            case "53300", "57P03" -> "Try again when the server has a connection to give.";
            default -> concernsTls() ? "Check PGSSLMODE, PGSSLROOTCERT, PGSSLCERT and PGSSLKEY." : CHECK_ADDRESS;
        };
    }

    // The driver gives these three cases no state of their own, so its wording has to tell them apart.
    private boolean lacksPassword() {
        return !hadPassword
                && (state().equals("28P01")
                        || (state().equals("08004") && message().contains("password")));
    }

    private boolean timedOut() {
        return isCausedBy(SocketTimeoutException.class) || message().contains("timed out");
    }

    private boolean concernsTls() {
        return message()
                .toLowerCase(Locale.ROOT)
                .matches("(?s).*(\\bssl\\b|certificate|hostnameverifier|private key).*");
    }

    private boolean isCausedBy(Class<? extends Throwable> type) {
        return Stream.<Throwable>iterate(error, Objects::nonNull, Throwable::getCause)
                .anyMatch(type::isInstance);
    }

    private String state() {
        return requireNonNullElse(error.getSQLState(), "");
    }

    private String message() {
        return requireNonNullElse(error.getMessage(), "");
    }
}
