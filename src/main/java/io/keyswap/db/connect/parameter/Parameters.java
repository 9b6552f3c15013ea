package io.keyswap.db.connect.parameter;

import static io.keyswap.db.connect.parameter.Keyword.DBNAME;
import static io.keyswap.db.connect.parameter.Keyword.GSSENCMODE;
import static io.keyswap.db.connect.parameter.Keyword.MAX_PROTOCOL_VERSION;
import static io.keyswap.db.connect.parameter.Keyword.MIN_PROTOCOL_VERSION;
import static io.keyswap.db.connect.parameter.Keyword.PASSFILE;
import static io.keyswap.db.connect.parameter.Keyword.SERVICE;
import static io.keyswap.db.connect.parameter.Keyword.SERVICEFILE;
import static io.keyswap.db.connect.parameter.Keyword.SSLCERT;
import static io.keyswap.db.connect.parameter.Keyword.SSLCERTMODE;
import static io.keyswap.db.connect.parameter.Keyword.SSLCRL;
import static io.keyswap.db.connect.parameter.Keyword.SSLCRLDIR;
import static io.keyswap.db.connect.parameter.Keyword.SSLKEY;
import static io.keyswap.db.connect.parameter.Keyword.SSLMODE;
import static io.keyswap.db.connect.parameter.Keyword.SSLNEGOTIATION;
import static io.keyswap.db.connect.parameter.Keyword.SSLROOTCERT;
import static io.keyswap.db.connect.parameter.Keyword.SSL_MAX_PROTOCOL_VERSION;
import static io.keyswap.db.connect.parameter.Keyword.SSL_MIN_PROTOCOL_VERSION;
import static io.keyswap.db.connect.parameter.Keyword.USER;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Stream;

/** The value of each libpq parameter: from the connection string, else the service, else the environment. */
public final class Parameters {
    private static final String PROPERTY_PREFIX = "keyswap.";
    private static final List<Keyword> FILES =
            List.of(PASSFILE, SERVICEFILE, SSLROOTCERT, SSLCRL, SSLCRLDIR, SSLCERT, SSLKEY);

    private final Map<Keyword, String> values = new EnumMap<>(Keyword.class);
    private final Map<Keyword, String> ofService = new EnumMap<>(Keyword.class);

    private Parameters() {}

    /** Each value is checked by itself, and nothing is looked up. */
    public static Parameters of(Map<Keyword, String> values) {
        Parameters parameters = new Parameters();
        values.forEach(Keyword::check);
        parameters.override(values);
        return parameters;
    }

    public static Parameters resolve(Map<Keyword, String> stated, Map<String, String> environment) {
        Parameters parameters = new Parameters();
        for (Keyword keyword : Keyword.values()) {
            keyword.variable().map(environment::get).ifPresent(value -> parameters.override(Map.of(keyword, value)));
        }
        if (environment.getOrDefault("PGREQUIRESSL", "").startsWith("1")) {
            parameters.values.putIfAbsent(SSLMODE, "require");
        }
        parameters.override(stated);
        parameters.find(SERVICE).ifPresent(service -> {
            SERVICE.check(service);
            parameters.ofService.putAll(ServiceFile.lookUp(service, parameters.find(SERVICEFILE), environment));
            parameters.override(parameters.ofService);
            parameters.override(stated);
        });
        parameters.values.forEach(Keyword::check);
        // As in libpq, sslmode='' is an error, and no way to switch PGSSLMODE off.
        stated.forEach(Keyword::check);
        parameters.ofService.forEach((keyword, value) -> keyword.check(stated.getOrDefault(keyword, value)));
        parameters.addDefaults(UserFiles.locate(environment));
        parameters.checkCombination();
        // OpenSSL's variable for where the system's authorities are.
        String systemFile = environment.getOrDefault("SSL_CERT_FILE", "");
        if (!systemFile.isEmpty()) {
            parameters.values.replace(SSLROOTCERT, "system", systemFile);
        }
        return parameters;
    }

    /** Reads back what {@link #addTo} wrote. The driver hands nothing but strings to a socket factory. */
    public static Parameters from(Properties properties) {
        Parameters parameters = new Parameters();
        for (Keyword keyword : Keyword.values()) {
            parameters.override(Map.of(keyword, properties.getProperty(PROPERTY_PREFIX + keyword.parameter(), "")));
        }
        return parameters;
    }

    public void addTo(Properties properties) {
        values.forEach((keyword, value) -> properties.setProperty(PROPERTY_PREFIX + keyword.parameter(), value));
    }

    /** Paths become absolute, since a hook runs in another directory. */
    public Map<String, String> asVariables() {
        Map<String, String> variables = new HashMap<>();
        values.forEach((keyword, value) -> {
            boolean isPath = FILES.contains(keyword) && !value.equals("system");
            keyword.variable()
                    .ifPresent(name -> variables.put(name, isPath ? new File(value).getAbsolutePath() : value));
        });
        return variables;
    }

    /** A copy with other values. An empty one removes its parameter. */
    public Parameters with(Map<Keyword, String> changes) {
        Parameters copy = new Parameters();
        copy.values.putAll(values);
        copy.ofService.putAll(ofService);
        copy.override(changes);
        return copy;
    }

    public Optional<String> find(Keyword keyword) {
        return Optional.ofNullable(values.get(keyword));
    }

    /** Empty when the parameter is not set. */
    public String get(Keyword keyword) {
        return values.getOrDefault(keyword, "");
    }

    public boolean is(Keyword keyword, String... anyOf) {
        return List.of(anyOf).contains(get(keyword));
    }

    public Optional<Integer> number(Keyword keyword) {
        return find(keyword).map(text -> Integer.parseInt(text.strip()));
    }

    public String user() {
        return find(USER).orElse(System.getProperty("user.name"));
    }

    public String database() {
        return find(DBNAME).orElse(user());
    }

    public boolean requiresTls() {
        return is(SSLMODE, "require", "verify-ca", "verify-full");
    }

    /** TLS 1.0 and 1.1 are off in every JDK that keyswap runs on, so only the last two need telling apart. */
    public List<String> tlsVersions() {
        return Stream.of("TLSv1.3", "TLSv1.2")
                .filter(version -> version.compareToIgnoreCase(get(SSL_MIN_PROTOCOL_VERSION)) >= 0
                        && version.compareToIgnoreCase(
                                        find(SSL_MAX_PROTOCOL_VERSION).orElse(version))
                                <= 0)
                .toList();
    }

    /** Whether the service sets this parameter, and sets none that was overridden since. */
    public boolean serviceStillGives(Keyword keyword) {
        return ofService.containsKey(keyword)
                && ofService.entrySet().stream().allMatch(entry -> is(entry.getKey(), entry.getValue()));
    }

    private void override(Map<Keyword, String> changes) {
        values.putAll(changes);
        values.values().removeIf(String::isEmpty);
    }

    private void addDefaults(UserFiles files) {
        values.putIfAbsent(PASSFILE, files.passwordFile().toString());
        Path directory = files.certificateDirectory();
        addIfExists(SSLROOTCERT, directory.resolve("root.crt"));
        addIfExists(SSLCERT, directory.resolve("postgresql.crt"));
        addIfExists(SSLKEY, directory.resolve("postgresql.key"));
        // The driver's own default.
        addIfExists(SSLKEY, directory.resolve("postgresql.pk8"));
        if (is(SSLROOTCERT, "system")) {
            values.putIfAbsent(SSLMODE, "verify-full");
        } else if (find(SSLCRLDIR).isEmpty()) {
            addIfExists(SSLCRL, directory.resolve("root.crl"));
        }
    }

    private void addIfExists(Keyword keyword, Path file) {
        if (Files.exists(file)) {
            values.putIfAbsent(keyword, file.toString());
        }
    }

    private void checkCombination() {
        if (is(SSLROOTCERT, "system") && !is(SSLMODE, "verify-full")) {
            throw SSLMODE.mustBe(
                    "verify-full, since sslrootcert=system proves nothing unless the host name is checked");
        }
        if (is(SSLNEGOTIATION, "direct") && !requiresTls()) {
            throw SSLMODE.mustBe("require, verify-ca or verify-full when sslnegotiation is direct");
        }
        if (is(SSLCERTMODE, "require") && (is(SSLMODE, "disable") || is(GSSENCMODE, "require"))) {
            throw SSLCERTMODE.mustBe("allow or disable when TLS is not used");
        }
        if (tlsVersions().isEmpty()) {
            throw SSL_MAX_PROTOCOL_VERSION.mustBe("TLSv1.2 or later, and no lower than ssl_min_protocol_version");
        }
        if (is(MIN_PROTOCOL_VERSION, "3.2", "latest") && is(MAX_PROTOCOL_VERSION, "3.0")) {
            throw MAX_PROTOCOL_VERSION.mustBe("no lower than min_protocol_version");
        }
    }
}
