package io.keyswap.db.connect;

import static java.util.stream.Collectors.joining;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.db.connect.parameter.ConnectionString;
import io.keyswap.db.connect.parameter.Endpoint;
import io.keyswap.db.connect.parameter.Keyword;
import io.keyswap.db.connect.parameter.Parameters;
import io.keyswap.db.connect.parameter.PasswordFile;
import io.keyswap.db.connect.parameter.SessionDefaults;
import io.keyswap.model.KeyswapException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Where and as whom to connect, decided as psql decides it: the URL, the service, the environment, the defaults. */
public final class ConnectionSettings {
    private static final String SECRET = "\\w*(?:password|secret)";

    private final Parameters parameters;
    private final List<Endpoint> endpoints;
    private final DriverSettings driver;
    private final SessionDefaults defaults;

    /** The host that accepted last. Copies for other databases share it, and so stay on the same server. */
    private final AtomicReference<@Nullable Endpoint> chosen;

    private ConnectionSettings(
            Parameters parameters,
            DriverSettings driver,
            SessionDefaults defaults,
            AtomicReference<@Nullable Endpoint> chosen) {
        this.parameters = parameters;
        this.endpoints = Endpoint.parse(parameters);
        this.driver = driver;
        this.defaults = defaults;
        this.chosen = chosen;
    }

    /**
     * Reads the settings without connecting.
     *
     * @param url a {@code postgres://}, {@code postgresql://} or {@code jdbc:postgresql:} URL, or {@code key=value} pairs
     * @throws KeyswapException of kind {@code USAGE} when a setting is malformed, or cannot be honoured
     */
    public static ConnectionSettings resolve(@Nullable String url, Map<String, String> environment) {
        ConnectionString stated = url == null ? ConnectionString.EMPTY : ConnectionString.parse(url);
        return new ConnectionSettings(
                Parameters.resolve(stated.keywords(), environment),
                new DriverSettings(stated.driverProperties()),
                SessionDefaults.of(environment),
                new AtomicReference<>());
    }

    /** Whether the text is meant as a URL or as {@code key=value} pairs, and not as the name of a database. */
    public static boolean isConnectionString(String text) {
        return text.contains("://") || text.startsWith("jdbc:") || ConnectionString.isKeyValue(text);
    }

    /**
     * What a connection string itself states, by libpq's names. No service is looked up, so this works on any machine.
     *
     * @throws KeyswapException of kind {@code USAGE} when it is malformed
     */
    public static Map<String, String> stated(String url) {
        Parameters parameters = Parameters.of(ConnectionString.parse(url).keywords());
        Endpoint.parse(parameters);
        Map<String, String> stated = new HashMap<>();
        for (Keyword keyword : Keyword.values()) {
            parameters.find(keyword).ifPresent(value -> stated.put(keyword.parameter(), value));
        }
        return stated;
    }

    /** A connection string as it was written, less its passwords. Empty if they cannot be cut out for certain. */
    public static Optional<String> withoutSecrets(String url) {
        try {
            Map<String, String> wanted = stated(url);
            if (!wanted.keySet().removeIf(name -> name.matches(SECRET))) {
                return Optional.of(url);
            }
            String cut = ConnectionString.isKeyValue(url)
                    ? url.replaceAll("(^|\\s)" + SECRET + "\\s*=\\s*('(\\\\.|[^'\\\\])*'|\\S*)", "")
                            .strip()
                    : url.replaceFirst("(//[^:/@]*):[^@]*@", "$1@")
                            .replaceAll("(?<=[?&])" + SECRET + "=[^&]*&?", "")
                            .replaceFirst("[?&]$", "");
            return Optional.of(cut).filter(rest -> stated(rest).equals(wanted));
        } catch (KeyswapException malformed) {
            return Optional.empty();
        }
    }

    public ConnectionSettings withDatabase(String database) {
        return new ConnectionSettings(parameters.with(Map.of(Keyword.DBNAME, database)), driver, defaults, chosen);
    }

    /** {@code user@host:port/database}, safe to print. */
    public String describe() {
        return describe(endpoints);
    }

    private String describe(List<Endpoint> hosts) {
        return parameters.user() + "@" + hosts.stream().map(Endpoint::toString).collect(joining(",")) + "/"
                + parameters.database();
    }

    /**
     * The variables that take a child process such as pg_dump to the same database. They may hold the password. Once
     * a host has been chosen, they name no other.
     */
    public Map<String, String> libpqEnvironment() {
        Parameters passed = parameters
                .with(Endpoint.parameters(
                        Optional.ofNullable(chosen.get()).map(List::of).orElse(endpoints)))
                .with(Map.of(Keyword.USER, parameters.user(), Keyword.DBNAME, parameters.database()));
        // A service goes before these variables, so it is passed only for the one secret that has no variable.
        if (!passed.serviceStillGives(Keyword.SSLPASSWORD)) {
            passed = passed.with(Map.of(Keyword.SERVICE, ""));
        }
        Map<String, String> variables = passed.asVariables();
        variables.put("PGAPPNAME", DriverSettings.APPLICATION_NAME);
        return Map.copyOf(variables);
    }

    /**
     * The whole environment for a child process, without the inherited variables that would lead it elsewhere. If
     * there are several hosts and none has been chosen, this connects to choose one.
     */
    public Map<String, String> childEnvironment(Map<String, String> inherited) {
        if (endpoints.size() > 1 && chosen.get() == null) {
            try {
                firstAccepting();
            } catch (KeyswapException ignored) {
                // The child may be the hook that reports this very failure.
            }
        }
        Map<String, String> variables = new HashMap<>(inherited);
        for (Keyword keyword : Keyword.values()) {
            keyword.variable().ifPresent(variables::remove);
        }
        variables.putAll(libpqEnvironment());
        return variables;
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

    private record Candidate(Endpoint endpoint, String sessionAttributes) {}

    private List<Candidate> candidates() {
        List<Endpoint> hosts = new ArrayList<>(endpoints);
        if (parameters.is(Keyword.LOAD_BALANCE_HOSTS, "random")) {
            Collections.shuffle(hosts);
        }
        String wanted = parameters.get(Keyword.TARGET_SESSION_ATTRS);
        Endpoint earlier = chosen.get();
        return (wanted.equals("prefer-standby") ? List.of(wanted, "any") : List.of(wanted))
                .stream()
                        .flatMap(pass -> hosts.stream().map(host -> new Candidate(host, pass)))
                        .sorted(Comparator.comparing(
                                candidate -> !candidate.endpoint().equals(earlier)))
                        .toList();
    }

    private DataSource firstAccepting() {
        PasswordFile passwordFile = new PasswordFile(Path.of(parameters.get(Keyword.PASSFILE)));
        Set<String> causes = new LinkedHashSet<>();
        for (Iterator<Candidate> candidates = candidates().iterator(); ; ) {
            Candidate candidate = candidates.next();
            Endpoint endpoint = candidate.endpoint();
            String password = parameters
                    .find(Keyword.PASSWORD)
                    .or(() -> passwordFile.find(endpoint, parameters.database(), parameters.user()))
                    .orElse("");
            Parameters attempt = parameters.with(
                    Map.of(Keyword.PASSWORD, password, Keyword.TARGET_SESSION_ATTRS, candidate.sessionAttributes()));
            try {
                DataSource source = new ServerDataSource(endpoint, attempt, driver, defaults).probe();
                chosen.set(endpoint);
                return source;
            } catch (SQLException error) {
                ConnectionFailure failure = new ConnectionFailure(error);
                causes.add("Cannot connect to " + describe(List.of(endpoint)) + ": "
                        + failure.cause(endpoint, !password.isEmpty()) + ".\n");
                if (!failure.allowsNextHost() || !candidates.hasNext()) {
                    throw KeyswapException.failed(
                            String.join("", causes) + failure.nextStep(passwordFile, !password.isEmpty()), error);
                }
            }
        }
    }

    @Override
    public String toString() {
        return describe();
    }
}
