package io.keyswap.db.connect;

import static java.util.Objects.requireNonNullElse;

import io.keyswap.db.connect.parameter.Endpoint;
import io.keyswap.db.connect.parameter.PasswordFile;
import java.net.ConnectException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateRevokedException;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.postgresql.util.PSQLException;

/** One failed attempt to connect, put as a cause and a next step. */
record ConnectionFailure(SQLException error) {
    static final String CANNOT_CONNECT_NOW = "57P03";
    static final String CHECK_REVOCATION_LISTS = "Check the server's certificate, and that PGSSLCRL, PGSSLCRLDIR or"
            + " ~/.postgresql/root.crl has a current list from each authority in its chain.";

    private static final String CHECK_ADDRESS =
            "Check that the server is running there, and check PGHOST and PGPORT or the URL.";

    boolean isUnreachable() {
        return causeOf(PlainSocketFactory.Unreachable.class).isPresent() || timedOut();
    }

    /** As in libpq, a server that answers and then fails the login or a check ends the search. */
    boolean allowsNextHost() {
        return isUnreachable() || state().equals(CANNOT_CONNECT_NOW);
    }

    /** Not so when the server turns the client's certificate away: libpq hears of that only after the handshake. */
    boolean preventsTls() {
        return causeOf(Rejection.class).isPresent()
                || causeOf(CertificateException.class).isPresent()
                || innermostMessage().matches(".*alert: (protocol_version|handshake_failure)");
    }

    String cause(Endpoint endpoint, boolean hadPassword) {
        Optional<Rejection> rejection = causeOf(Rejection.class);
        if (rejection.isPresent()) {
            return requireNonNullElse(rejection.get().getMessage(), "");
        }
        if (!hadPassword && asksForPassword()) {
            return "the server asks for a password, and none was given";
        }
        if (endpoint.isSocket()
                && !endpoint.isAbstractSocket()
                && !endpoint.socketFile().exists()) {
            return "the socket " + endpoint.socketFile() + " does not exist";
        }
        if (causeOf(UnknownHostException.class).isPresent()) {
            return "the host name is unknown";
        }
        if (causeOf(ConnectException.class).isPresent()) {
            return "nothing accepts connections there";
        }
        if (timedOut()) {
            return "the server did not answer in time";
        }
        if (causeOf(CertificateRevokedException.class).isPresent()) {
            return "the server's certificate, or one above it, has been revoked";
        }
        if (message().startsWith("SSL error") && causeOf(SocketException.class).isPresent()) {
            return "the server hung up during the TLS handshake, as it does when it does not trust a client certificate";
        }
        if (causeOf(CertificateException.class).isPresent()) {
            return "the server's certificate is not trusted (" + innermostMessage() + ")";
        }
        if (error instanceof PSQLException driverError && driverError.getServerErrorMessage() != null) {
            return requireNonNullElse(driverError.getServerErrorMessage().getMessage(), message());
        }
        String summary = message().replaceFirst("\\.$", "");
        return summary.contains(innermostMessage()) ? summary : summary + " (" + innermostMessage() + ")";
    }

    String nextStep(PasswordFile passwordFile, boolean hadPassword) {
        Optional<Rejection> rejection = causeOf(Rejection.class);
        if (rejection.isPresent()) {
            return rejection.get().nextStep();
        }
        if (!hadPassword && asksForPassword()) {
            return passwordFile.isExposed()
                    ? "Run chmod 0600 " + passwordFile.path() + ": it is ignored while other users have access to it."
                    : "Set PGPASSWORD, or add a line for this server to " + passwordFile.path() + ".";
        }
        if (timedOut()) {
            return "Check the address and any firewall on the way, or raise PGCONNECT_TIMEOUT.";
        }
        if (innermostMessage().matches("(?s).*(revoked|revocation).*")) {
            return CHECK_REVOCATION_LISTS;
        }
        if (message().matches("(?s).*(requireAuth|Channel [Bb]inding|GSS).*")) {
            return "Check PGREQUIREAUTH, PGCHANNELBINDING and PGGSSENCMODE against the server's pg_hba.conf.";
        }
        return switch (state()) {
            case "28P01" -> "Check the user, and the password in the URL, PGPASSWORD or " + passwordFile.path() + ".";
            case "28000" -> "Check PGUSER or the URL, and that pg_hba.conf admits this user with these TLS settings.";
            case "3D000" -> "Name an existing database in PGDATABASE or the URL.";
            case "42501" -> "Have the role granted that privilege, or connect as the table's owner.";
            case "42704", "42601", "22023" -> "Check PGOPTIONS, PGTZ and the URL's parameters.";
            case "53300", CANNOT_CONNECT_NOW -> "Try again when the server has a connection to give.";
            default ->
                causeOf(SSLException.class).isPresent() || message().contains("SSL")
                        ? "Check PGSSLMODE, PGSSLROOTCERT, PGSSLCRL, PGSSLCERT and PGSSLKEY."
                        : CHECK_ADDRESS;
        };
    }

    // The driver gives these two cases no state of their own, so its wording has to tell them apart.
    private boolean asksForPassword() {
        return state().equals("28P01") || (state().equals("08004") && message().matches("(?s).*[^']password.*"));
    }

    private boolean timedOut() {
        return causeOf(SocketTimeoutException.class).isPresent() || message().contains("timed out");
    }

    private Stream<Throwable> causes() {
        return Stream.<Throwable>iterate(error, Objects::nonNull, Throwable::getCause);
    }

    private <T extends Throwable> Optional<T> causeOf(Class<T> type) {
        return causes().filter(type::isInstance).map(type::cast).findFirst();
    }

    private String innermostMessage() {
        return causes().map(cause -> requireNonNullElse(cause.getMessage(), ""))
                .reduce("", (outer, inner) -> inner.isEmpty() ? outer : inner)
                .replaceFirst("\\.$", "");
    }

    private String state() {
        return requireNonNullElse(error.getSQLState(), "");
    }

    private String message() {
        return requireNonNullElse(error.getMessage(), "");
    }
}
