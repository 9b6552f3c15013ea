package io.keyswap.lifecycle;

import io.keyswap.command.Command;
import io.keyswap.db.SqlFailure;
import io.keyswap.ledger.Migration;
import io.keyswap.model.KeyswapException;
import io.keyswap.survey.StoredScope;
import java.io.IOException;
import java.io.OutputStream;
import java.sql.SQLException;
import org.postgresql.PGConnection;

/** The command mapping. It streams from the server, so the table's size does not matter. */
public final class Mapping {
    private Mapping() {}

    public static void write(Command command, String table, OutputStream csv) {
        Migration migration = command.requireMigration(table);
        if (new StoredScope(command.ledger(), migration).keyNames().size() > 1) {
            throw KeyswapException.usage("The migration of " + migration.tableName()
                    + " widens several keys, and each keeps its values. Use the keys as they are.");
        }
        String query = "COPY (" + Strategies.of(migration.spec()).mapping(command, migration)
                + ") TO STDOUT WITH (FORMAT csv, HEADER)";
        try {
            command.session()
                    .connection()
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyOut(query, csv);
            csv.flush();
        } catch (SQLException e) {
            throw new SqlFailure(e);
        } catch (IOException e) {
            throw KeyswapException.failed(
                    "Cannot write the mapping: " + e.getMessage() + ". Check where it goes, and try again.", e);
        }
    }
}
