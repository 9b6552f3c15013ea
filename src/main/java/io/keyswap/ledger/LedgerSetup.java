package io.keyswap.ledger;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.flywaydb.database.postgresql.PostgreSQLConfigurationExtension;

/** Creates and upgrades a ledger, with a Flyway history of its own, and keeps it with the tables' owner. */
public record LedgerSetup(Session session, String schema) {
    /** The number of the last file in {@code sql/ledger}. */
    static final int VERSION = 3;

    private static final String HISTORY = "ledger_history";

    /** The format of the ledger, or 0 if there is none. Every earlier format is read as it is. */
    public long format() {
        Optional<String> owner = owner();
        long version = owner.isEmpty()
                ? 0
                : session.number("SELECT max(version::int) FROM " + Sql.name(schema, HISTORY) + " WHERE success");
        if (version > VERSION) {
            throw KeyswapException.refused(
                    "The schema " + schema + " was written by a later release of keyswap (format " + version
                            + ", and this one reads up to " + VERSION + "). Use that release.");
        }

        return version;
    }

    /**
     * Creates the ledger, or brings it to the latest format.
     *
     * @param connections gives connections that act as a role
     */
    public void create(String owner, Function<String, DataSource> connections) {
        if (format() == VERSION) {
            return;
        }
        try {
            session.execute("DO "
                    + Sql.body(Sql.fill(
                            "steps/create-schema.sql",
                            Map.of("schema", Sql.literal(schema), "owner", Sql.literal(owner)))));
        } catch (SqlFailure failure) {
            // Another run has just made it.
            if (!failure.is(SqlFailure.UNIQUE_VIOLATION) && !failure.is("42P06")) {
                throw failure;
            }
        }
        DataSource source = connections.apply(owner().orElse(owner));
        try {
            migrate(source);
        } catch (KeyswapException raced) {
            // Flyway decides on a baseline before it takes its lock, so it fails if another run makes the history just
            // then.
            migrate(source);
        }
    }

    /** The statements that give a ledger, which an earlier release left with a login, to the owner of its tables. */
    public List<String> passTo(String tableOwner) {
        if (owner().equals(Optional.of(tableOwner)) || !LedgerSchema.mayPassTo(session, schema, tableOwner)) {
            return List.of();
        }
        String to = " OWNER TO " + Sql.name(tableOwner);
        List<String> statements = new ArrayList<>();
        if (session.holds(
                "SELECT pg_has_role(nspowner, 'USAGE') AND has_database_privilege(current_database(), 'CREATE')"
                        + " FROM pg_namespace WHERE nspname = " + Sql.literal(schema))) {
            statements.add("ALTER SCHEMA " + Sql.name(schema) + to);
        }
        statements.add("ALTER TABLE " + Sql.name(schema, HISTORY) + to);
        return statements;
    }

    private Optional<String> owner() {
        return session.value(
                "SELECT pg_get_userbyid(relowner) FROM pg_class WHERE relnamespace = to_regnamespace(?) AND relname = ?",
                schema,
                HISTORY);
    }

    private void migrate(DataSource source) {
        try {
            FluentConfiguration flyway = Flyway.configure(LedgerSetup.class.getClassLoader());
            // The transactional lock holds a snapshot, for which another run's index build would wait.
            flyway.getConfigurationExtension(PostgreSQLConfigurationExtension.class)
                    .setTransactionalLock(false);
            flyway.dataSource(source)
                    .schemas(schema)
                    .createSchemas(false)
                    .table(HISTORY)
                    .installedBy("keyswap")
                    .locations("classpath:io/keyswap/sql/ledger")
                    .placeholderReplacement(false)
                    .baselineOnMigrate(true)
                    .baselineVersion("0")
                    .load()
                    .migrate();
        } catch (FlywayException failure) {
            for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
                if (cause instanceof SQLException error) {
                    throw new SqlFailure(error);
                }
            }
            throw KeyswapException.failed(
                    "Cannot set up the schema " + schema + ": " + failure.getMessage()
                            + "\nNo table of yours was changed.",
                    failure);
        }
    }
}
