package io.keyswap.ledger;

import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;

/** Creates and upgrades the schema keyswap, with a Flyway history of its own. */
public final class LedgerSchema {
    /** The number of the last file in {@code sql/ledger}. */
    static final int VERSION = 1;

    private static final String HISTORY = "ledger_history";

    private LedgerSchema() {}

    /** Upgrades a ledger that exists, and says whether one does. */
    public static boolean open(Session session, DataSource source) {
        int version = version(session);
        if (version > VERSION) {
            throw KeyswapException.refused("The schema keyswap was written by a later release of keyswap (format "
                    + version + ", and this one reads up to " + VERSION + "). Use that release.");
        }
        if (version > 0 && version < VERSION) {
            create(source);
        }
        return version > 0;
    }

    public static void create(DataSource source) {
        try {
            Flyway.configure(LedgerSchema.class.getClassLoader())
                    .dataSource(source)
                    .schemas("keyswap")
                    .table(HISTORY)
                    .locations("classpath:io/keyswap/sql/ledger")
                    .placeholderReplacement(false)
                    .baselineOnMigrate(true)
                    .baselineVersion("0")
                    // The transactional lock holds a snapshot, for which another run's index build would wait.
                    .configuration(Map.of("flyway.postgresql.transactional.lock", "false"))
                    .load()
                    .migrate();
        } catch (FlywayException failure) {
            for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
                if (cause instanceof SQLException error) {
                    throw new SqlFailure(error);
                }
            }
            throw KeyswapException.failed(
                    "Cannot set up the schema keyswap: " + failure.getMessage() + "\nNo table of yours was changed.",
                    failure);
        }
    }

    private static int version(Session session) {
        List<String> owners = session.column("SELECT relowner::regrole::text FROM pg_class"
                + " WHERE relnamespace = to_regnamespace('keyswap') AND relname = '" + HISTORY + "'");
        if (owners.isEmpty()) {
            return 0;
        }
        try {
            return (int) session.number("SELECT max(version::int) FROM keyswap." + HISTORY + " WHERE success");
        } catch (SqlFailure failure) {
            if (!failure.is(SqlFailure.INSUFFICIENT_PRIVILEGE)) {
                throw failure;
            }
            throw KeyswapException.refused("The schema keyswap, which holds the state of all migrations, belongs to "
                    + owners.get(0) + ". Connect as that role or as a member of it.");
        }
    }
}
