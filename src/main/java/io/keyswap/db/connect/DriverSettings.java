package io.keyswap.db.connect;

import static java.util.stream.Collectors.joining;

import io.keyswap.db.connect.parameter.Endpoint;
import io.keyswap.db.connect.parameter.Keyword;
import io.keyswap.db.connect.parameter.Parameters;
import io.keyswap.model.KeyswapException;
import java.util.Arrays;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGProperty;

/**
 * libpq's parameters in the terms of the JDBC driver.
 *
 * @param fromUrl the parameters that only the driver knows
 */
record DriverSettings(Map<PGProperty, String> fromUrl) {
    static final String APPLICATION_NAME = "keyswap";

    private static final int DEFAULT_TIMEOUT_SECONDS = 10;
    private static final String STATED_PREFIX = "keyswap.stated.";

    /** What keyswap's socket factories take the place of, and then apply themselves. */
    private static final PGProperty[] INTERCEPTED = {
        PGProperty.SOCKET_FACTORY, PGProperty.SSL_FACTORY, PGProperty.LOCAL_SOCKET_ADDRESS
    };

    /** Whether the URL names Java classes that take over from keyswap's handling of certificates. */
    static boolean replacesTls(Properties stated) {
        return Stream.of(PGProperty.SSL_FACTORY, PGProperty.SSL_HOSTNAME_VERIFIER, PGProperty.SSL_PASSWORD_CALLBACK)
                .anyMatch(property -> property.isPresent(stated));
    }

    /** The properties as they would be without keyswap's socket factories. */
    static Properties stated(Properties properties) {
        Properties stated = new Properties();
        properties.stringPropertyNames().forEach(name -> stated.setProperty(name, properties.getProperty(name)));
        for (PGProperty property : INTERCEPTED) {
            property.set(stated, properties.getProperty(STATED_PREFIX + property.getName()));
        }
        return stated;
    }

    /** Whether something else finds the host, so that it may have no address here. */
    boolean usesProxy() {
        return fromUrl.containsKey(PGProperty.SOCKET_FACTORY)
                || !System.getProperty("socksProxyHost", "").isBlank();
    }

    /** For one attempt at one server, which the parameters name. */
    Properties properties(Parameters parameters, Endpoint endpoint) {
        Properties properties = new Properties();
        parameters.addTo(properties);
        for (Keyword keyword : Keyword.values()) {
            keyword.driverProperty()
                    .ifPresent(property ->
                            property.set(properties, parameters.find(keyword).orElse(null)));
        }
        PGProperty.USER.set(properties, parameters.user());
        PGProperty.PG_DBNAME.set(properties, parameters.database());
        // Set even when empty, or the driver would search a password file by its own rules.
        PGProperty.PASSWORD.set(properties, parameters.get(Keyword.PASSWORD));
        PGProperty.REQUIRE_AUTH.set(properties, withoutOauth(parameters.get(Keyword.REQUIRE_AUTH)));
        if (parameters.is(Keyword.MIN_PROTOCOL_VERSION, "3.2", "latest")) {
            PGProperty.PROTOCOL_VERSION.set(properties, "3.2");
        }

        int timeout = Math.min(
                Math.max(0, parameters.number(Keyword.CONNECT_TIMEOUT).orElse(DEFAULT_TIMEOUT_SECONDS)),
                Integer.MAX_VALUE / 1000);
        PGProperty.CONNECT_TIMEOUT.set(properties, timeout);
        // libpq's limit covers the handshake too; the driver's connectTimeout ends once the socket is open.
        PGProperty.LOGIN_TIMEOUT.set(properties, timeout);
        PGProperty.SSL_RESPONSE_TIMEOUT.set(properties, timeout * 1000);
        fromUrl.forEach((property, value) -> property.set(properties, value));

        PGProperty.APPLICATION_NAME.set(properties, APPLICATION_NAME);
        // Sends the name at start-up, so that it outlives RESET ALL.
        PGProperty.ASSUME_MIN_SERVER_VERSION.set(properties, "14");
        // An index build is silent for longer than many firewalls remember a connection.
        PGProperty.TCP_KEEP_ALIVE.set(
                properties, parameters.number(Keyword.KEEPALIVES).orElse(1) != 0);

        chooseEncryption(properties, parameters, endpoint);
        for (PGProperty property : INTERCEPTED) {
            Object stated = properties.remove(property.getName());
            if (stated != null) {
                properties.put(STATED_PREFIX + property.getName(), stated);
            }
        }
        PGProperty.SOCKET_FACTORY.set(properties, PlainSocketFactory.class.getName());
        PGProperty.SSL_FACTORY.set(properties, TlsSocketFactory.class.getName());
        return properties;
    }

    private static void chooseEncryption(Properties properties, Parameters parameters, Endpoint endpoint) {
        boolean needsCertificate = parameters.is(Keyword.SSLCERTMODE, "require");
        if (endpoint.isSocket()) {
            // The server never encrypts a socket, and libpq ignores sslmode there.
            if (needsCertificate || parameters.is(Keyword.GSSENCMODE, "require")) {
                throw (needsCertificate ? Keyword.SSLCERTMODE : Keyword.GSSENCMODE)
                        .mustBe("other than require for a Unix socket, which is never encrypted");
            }
            PGProperty.SSL_MODE.set(properties, "disable");
            PGProperty.GSS_ENC_MODE.set(properties, "disable");
        } else if (parameters.is(Keyword.GSSENCMODE, "require")) {
            // The driver would skip Kerberos for direct TLS.
            PGProperty.SSL_NEGOTIATION.set(properties, "postgres");
        } else if (needsCertificate) {
            PGProperty.GSS_ENC_MODE.set(properties, "disable");
            PGProperty.SSL_MODE.set(properties, parameters.requiresTls() ? parameters.get(Keyword.SSLMODE) : "require");
        }
        if (!replacesTls(properties)) {
            // TlsSocketFactory verifies, with messages that name the cause.
            properties.replace(PGProperty.SSL_MODE.getName(), "verify-full", "require");
        } else if (Stream.of(Keyword.SSLCRL, Keyword.SSLCRLDIR).anyMatch(list -> !parameters.is(list, ""))
                || parameters.is(Keyword.SSLCERTMODE, "disable")) {
            throw KeyswapException.usage("The URL's sslfactory, sslhostnameverifier or sslpasswordcallback would ignore"
                    + " sslcrl, sslcrldir, root.crl and sslcertmode=disable. Remove one or the other.");
        } else if (!parameters.is(Keyword.SSLROOTCERT, "")) {
            // Given a root certificate, libpq checks the server against it even under "require".
            properties.replace(PGProperty.SSL_MODE.getName(), "require", "verify-ca");
        }
    }

    /** The driver does not know that method, and so never uses it. */
    private static @Nullable String withoutOauth(String methods) {
        String known = Arrays.stream(methods.split(","))
                .filter(method -> !method.endsWith("oauth"))
                .collect(joining(","));
        return known.isEmpty() ? null : known;
    }
}
