package io.keyswap.db.connect;

import io.keyswap.model.KeyswapException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.newsclub.net.unix.AFUNIXSocketFactory;
import org.postgresql.PGProperty;
import org.postgresql.ds.PGSimpleDataSource;

/** libpq's settings in the terms of the JDBC driver. */
final class DriverSettings {
    static final String APPLICATION_NAME = "keyswap";

    private static final String DEFAULT_TIMEOUT_SECONDS = "10";
    private static final List<String> SSL_MODES =
            List.of("disable", "allow", "prefer", "require", "verify-ca", "verify-full");

    private final Map<PGProperty, String> properties = new EnumMap<>(PGProperty.class);

    DriverSettings(Map<Keyword, String> keywords, Map<PGProperty, String> fromUrl, Path certificateDirectory) {
        keywords.forEach((keyword, value) -> keyword.driverProperty().ifPresent(name -> properties.put(name, value)));
        properties.put(
                PGProperty.TARGET_SERVER_TYPE, serverType(keywords.getOrDefault(Keyword.TARGET_SESSION_ATTRS, "any")));
        String timeout = timeoutSeconds(keywords.getOrDefault(Keyword.CONNECT_TIMEOUT, DEFAULT_TIMEOUT_SECONDS));
        properties.put(PGProperty.CONNECT_TIMEOUT, timeout);
        // libpq's limit covers the handshake too; the driver's connectTimeout ends once the socket is open.
        properties.put(PGProperty.LOGIN_TIMEOUT, timeout);
        properties.putAll(fromUrl);

        if (!SSL_MODES.contains(properties.getOrDefault(PGProperty.SSL_MODE, "prefer"))) {
            throw invalid(Keyword.SSLMODE, "one of " + String.join(", ", SSL_MODES));
        }
        TlsDefaults.apply(properties, certificateDirectory);

        properties.put(PGProperty.APPLICATION_NAME, APPLICATION_NAME);
        // Sends the name at start-up, so that it outlives RESET ALL.
        properties.put(PGProperty.ASSUME_MIN_SERVER_VERSION, "14");
        // An index build is silent for longer than many firewalls remember a connection.
        properties.put(PGProperty.TCP_KEEP_ALIVE, "true");
    }

    PGSimpleDataSource dataSource(Endpoint endpoint, String database, String user, String password) {
        PGSimpleDataSource source = new PGSimpleDataSource();
        properties.forEach(source::setProperty);
        source.setServerNames(new String[] {endpoint.isSocket() ? "localhost" : endpoint.hostInUrl()});
        source.setPortNumbers(new int[] {endpoint.port()});
        source.setDatabaseName(database);
        source.setUser(user);
        // Set even when empty, or the driver would search a password file by its own rules.
        source.setPassword(password);
        if (endpoint.isSocket()) {
            source.setSocketFactory(AFUNIXSocketFactory.FactoryArg.class.getName());
            source.setSocketFactoryArg(endpoint.socketFile().getPath());
            // The server never encrypts a socket, so libpq ignores these settings there.
            source.setSslMode("disable");
            source.setGssEncMode("disable");
        }
        return source;
    }

    private static String serverType(String sessionAttributes) {
        return switch (sessionAttributes) {
            case "any" -> "any";
            case "read-write", "primary" -> "primary";
            case "read-only", "standby" -> "secondary";
            default ->
                throw invalid(Keyword.TARGET_SESSION_ATTRS, "one of any, read-write, primary, read-only, standby");
        };
    }

    private static String timeoutSeconds(String text) {
        if (!text.strip().matches("-?\\d{1,6}")) {
            throw invalid(Keyword.CONNECT_TIMEOUT, "a whole number of seconds");
        }
        return String.valueOf(Math.max(0, Integer.parseInt(text.strip())));
    }

    private static KeyswapException invalid(Keyword keyword, String expected) {
        return KeyswapException.usage(keyword.origin() + " must be " + expected + ".");
    }
}
