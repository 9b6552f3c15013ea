package io.keyswap.db.connect.parameter;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;

/**
 * The settings that libpq sends at start-up, from {@code PGTZ}, {@code PGDATESTYLE} and {@code PGGEQO}. They take the
 * place of the driver's, so that a session and its {@code RESET} get the values that psql gets.
 *
 * @param settings by their names on the server
 */
public record SessionDefaults(Map<String, String> settings) {
    private static final String TIME_ZONE = "TimeZone";
    private static final String DATE_STYLE = "DateStyle";
    private static final String PROPERTY_PREFIX = "keyswap.session.";
    private static final Map<String, String> VARIABLES =
            Map.of(TIME_ZONE, "PGTZ", DATE_STYLE, "PGDATESTYLE", "geqo", "PGGEQO");

    /** In the order in which the server prefers them. Every role may read this catalog. */
    private static final String STORED_DATE_STYLE = """
            SELECT setting FROM pg_catalog.pg_db_role_setting, pg_catalog.unnest(setconfig) setting
            WHERE setting ILIKE 'datestyle=%'
              AND (setrole = 0 OR setrole IN (SELECT usesysid FROM pg_catalog.pg_stat_get_activity(pg_catalog.pg_backend_pid())))
              AND (setdatabase = 0
                   OR setdatabase IN (SELECT oid FROM pg_catalog.pg_database WHERE datname = pg_catalog.current_database()))
            ORDER BY setrole DESC, setdatabase DESC LIMIT 1""";

    public static SessionDefaults of(Map<String, String> environment) {
        Map<String, String> settings = new HashMap<>();
        VARIABLES.forEach((setting, variable) -> settings.put(setting, environment.getOrDefault(variable, "")));
        settings.values().removeIf(value -> value.isEmpty() || value.equalsIgnoreCase("default"));
        return new SessionDefaults(settings);
    }

    /** Reads back what {@link #addTo} wrote. */
    public static SessionDefaults from(Properties properties) {
        Map<String, String> environment = new HashMap<>();
        VARIABLES.forEach((setting, variable) ->
                environment.put(variable, properties.getProperty(PROPERTY_PREFIX + setting, "")));
        return of(environment);
    }

    public void addTo(Properties properties) {
        settings.forEach((setting, value) -> properties.setProperty(PROPERTY_PREFIX + setting, value));
    }

    /**
     * Adds the date style of the role or the database. The driver works only with ISO output, and asking for that
     * hides theirs, together with its order of day and month.
     */
    public SessionDefaults withStoredDateStyle(Connection connection, String options) throws SQLException {
        if (settings.containsKey(DATE_STYLE) || options.matches("(?is).*\\bdatestyle=.*")) {
            return this;
        }
        Map<String, String> all = new HashMap<>(settings);
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(STORED_DATE_STYLE)) {
            if (row.next()) {
                all.put(DATE_STYLE, row.getString(1).split("=", 2)[1]);
            }
        } catch (SQLException failure) {
            if (!"42501".equals(failure.getSQLState())) {
                throw failure;
            }
            // A site may have revoked the catalog, which is no reason to refuse the login.
        }
        return new SessionDefaults(all);
    }

    /** Corrects the parameters that the driver is about to send. */
    public void applyTo(Map<String, String> startup) {
        // The JVM's zone would hide those of PGOPTIONS, the role, the database and the server.
        startup.remove(TIME_ZONE);
        startup.putAll(settings);
        startup.computeIfPresent(
                DATE_STYLE,
                (name, style) -> dateOrder(style).map(order -> "ISO, " + order).orElse("ISO"));
    }

    private static Optional<String> dateOrder(String style) {
        List<String> words = List.of(style.toUpperCase(Locale.ROOT).split("\\W+"));
        return words.stream()
                .filter(word -> word.matches("YMD|DMY|MDY|US|(NON)?EURO.*"))
                .findFirst()
                .or(() -> words.contains("GERMAN") ? Optional.of("DMY") : Optional.empty());
    }
}
