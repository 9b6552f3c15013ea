package io.keyswap.db.connect;

import static java.util.stream.Collectors.joining;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.model.KeyswapException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGProperty;

/** Where and as whom to connect, decided as psql decides it: the URL, then the environment, then the defaults. */
public final class ConnectionSettings {
    private final Map<Keyword, String> keywords;
    private final List<Endpoint> endpoints;
    private final DriverSettings driver;
    private final PasswordFile passwordFile;

    private ConnectionSettings(
            Map<Keyword, String> keywords, List<Endpoint> endpoints, DriverSettings driver, PasswordFile passwordFile) {
        this.keywords = Map.copyOf(keywords);
        this.endpoints = endpoints;
        this.driver = driver;
        this.passwordFile = passwordFile;
    }

    /**
     * Reads the settings without connecting.
     *
     * @param url a {@code postgres://}, {@code postgresql://} or {@code jdbc:postgresql:} URL
     * @throws KeyswapException of kind {@code USAGE} when a setting is malformed
     */
    public static ConnectionSettings resolve(@Nullable String url, Map<String, String> environment) {
        Map<Keyword, String> keywords = new EnumMap<>(Keyword.class);
        for (Keyword keyword : Keyword.values()) {
            String value = environment.getOrDefault(keyword.variable(), "");
            if (!value.isEmpty()) {
                keywords.put(keyword, value);
            }
        }
        Map<PGProperty, String> driverProperties = Map.of();
        if (url != null) {
            ConnectionUrl parsed = new ConnectionUrl(url);
            keywords.putAll(parsed.keywords());
            driverProperties = parsed.driverProperties();
        }
        keywords.forEach(ConnectionSettings::checkUsable);

        UserFiles files = UserFiles.locate(environment);
        String passwordFile = keywords.get(Keyword.PASSFILE);
        return new ConnectionSettings(
                keywords,
                Endpoint.parse(keywords.getOrDefault(Keyword.HOST, ""), keywords.getOrDefault(Keyword.PORT, "")),
                new DriverSettings(keywords, driverProperties, files.certificateDirectory()),
                new PasswordFile(passwordFile == null ? files.passwordFile() : Path.of(passwordFile)));
    }

    private static void checkUsable(Keyword keyword, String value) {
        // Ignoring either would migrate a database other than the one that psql reaches.
        if (keyword == Keyword.SERVICE || keyword == Keyword.HOSTADDR) {
            throw KeyswapException.usage(keyword.origin()
                    + " is not supported. Remove it, and name the server in PGHOST, PGPORT and PGDATABASE or the URL.");
        }
        // A mistyped separator leaves the password inside a value that messages would print.
        if (keyword != Keyword.PASSWORD && value.toLowerCase(Locale.ROOT).matches("(?s).*(password=|://.*:.*@).*")) {
            throw KeyswapException.usage(keyword.origin()
                    + " seems to hold a password. Give it only its own value; a URL's parameters start with ? and are"
                    + " joined by &.");
        }
    }

    public ConnectionSettings withDatabase(String database) {
        Map<Keyword, String> changed = new HashMap<>(keywords);
        changed.put(Keyword.DBNAME, database);
        return new ConnectionSettings(changed, endpoints, driver, passwordFile);
    }

    /** {@code user@host:port/database}, safe to print. */
    public String describe() {
        return describe(endpoints);
    }

    private String describe(List<Endpoint> hosts) {
        return user() + "@" + hosts.stream().map(Endpoint::toString).collect(joining(",")) + "/" + database();
    }

    /** The variables that take a child process such as pg_dump to the same database. They may hold the password. */
    public Map<String, String> libpqEnvironment() {
        Map<String, String> variables = new HashMap<>();
        keywords.forEach((keyword, value) -> variables.put(keyword.variable(), value));
        variables.put(
                Keyword.HOST.variable(), endpoints.stream().map(Endpoint::host).collect(joining(",")));
        variables.put(
                Keyword.PORT.variable(),
                endpoints.stream()
                        .map(endpoint -> String.valueOf(endpoint.port()))
                        .collect(joining(",")));
        variables.put(Keyword.USER.variable(), user());
        variables.put(Keyword.DBNAME.variable(), database());
        variables.put(Keyword.PASSFILE.variable(), passwordFile.path().toString());
        variables.put("PGAPPNAME", DriverSettings.APPLICATION_NAME);
        return Map.copyOf(variables);
    }

    /**
     * Opens a pool that connects on demand. It stays with the first host that accepts a connection, because a
     * migration's locks and progress must all be on one server.
     *
     * @throws KeyswapException of kind {@code FAILED} when no host does
     */
    public HikariDataSource open(int maxConnections) {
        HikariConfig pool = new HikariConfig();
        pool.setPoolName(DriverSettings.APPLICATION_NAME);
        pool.setMaximumPoolSize(maxConnections);
        pool.setMinimumIdle(0);
        pool.setInitializationFailTimeout(-1);
        pool.setDataSource(firstAccepting());
        return new HikariDataSource(pool);
    }

    private DataSource firstAccepting() {
        List<ConnectionFailure> failures = new ArrayList<>();
        for (Endpoint endpoint : endpoints) {
            String password = Optional.ofNullable(keywords.get(Keyword.PASSWORD))
                    .or(() -> passwordFile.find(endpoint, database(), user()))
                    .orElse("");
            DataSource source = driver.dataSource(endpoint, database(), user(), password);
            try {
                source.getConnection().close();
                return source;
            } catch (SQLException error) {
                ConnectionFailure failure = new ConnectionFailure(endpoint, error, !password.isEmpty(), passwordFile);
                failures.add(failure);
                if (!failure.allowsNextHost()) {
                    break;
                }
            }
        }
        ConnectionFailure last = failures.get(failures.size() - 1);
        String causes = failures.stream()
                .map(failure ->
                        "Cannot connect to " + describe(List.of(failure.endpoint())) + ": " + failure.cause() + ".\n")
                .collect(joining());
        throw KeyswapException.failed(causes + last.nextStep(), last.error());
    }

    private String user() {
        return keywords.getOrDefault(Keyword.USER, System.getProperty("user.name"));
    }

    private String database() {
        return keywords.getOrDefault(Keyword.DBNAME, user());
    }

    @Override
    public String toString() {
        return describe();
    }
}
