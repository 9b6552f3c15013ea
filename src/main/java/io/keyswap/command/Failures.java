package io.keyswap.command;

import io.keyswap.db.SqlFailure;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.State;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Words for what went wrong. */
public final class Failures {
    private static final int MAX_REASONS = 200;

    private Failures() {}

    public static KeyswapException explain(SqlFailure failure, @Nullable String step, Stop stop) {
        String during = step == null ? "" : " in the step \"" + step + "\"";
        if (stop.isRequested()) {
            return Stop.stopped();
        }
        if (failure.isContention()) {
            return KeyswapException.busy("Busy" + during + ": another session holds a lock that is needed ("
                    + failure.getMessage() + "). Run the same command again.");
        }
        if (failure.isConnectionLost()) {
            return KeyswapException.failed(
                    "The connection was lost" + during + ": " + failure.getMessage()
                            + "\nEach step is done whole or not at all. Run keyswap status to see where the migration stands,"
                            + " and the same command to go on.",
                    failure);
        }
        if (failure.is(SqlFailure.BAD_ENCODING)) {
            return KeyswapException.failed(
                    "Failed" + during + ": " + failure.getMessage()
                            + "\nA name, comment, definition or value that keyswap has to read is not UTF-8, which a database with the"
                            + " encoding SQL_ASCII allows. No data is lost. Find it with pg_dump --schema-only | grep -naxv '.*' in a UTF-8 locale, save it"
                            + " as UTF-8, and run the same command again.",
                    failure);
        }
        return KeyswapException.failed(
                "Failed" + during + ": " + failure.getMessage()
                        + "\nNo data is lost. Correct the cause and run the same command again; keyswap status shows the other ways.",
                failure);
    }

    /** Gives all reasons at once. It is a refusal only while the command has changed nothing. */
    public static KeyswapException blocked(List<Finding> blockers, boolean changed) {
        String reasons = blockers.stream().limit(MAX_REASONS).map(Finding::text).collect(Collectors.joining("\n\n"))
                + (blockers.size() > MAX_REASONS
                        ? "\n\nThere are " + (blockers.size() - MAX_REASONS) + " more. plan lists all."
                        : "");
        String heading = blockers.size() == 1 ? ": " : ", for " + blockers.size() + " reasons:\n\n";
        String gap = blockers.size() == 1 ? "\n" : "\n\n";
        return changed
                ? KeyswapException.failed(
                        "Stopped" + heading + reasons + gap + "The application is not affected, and no data is lost.")
                : KeyswapException.refused("Refused" + heading + reasons + gap + "Nothing was changed.");
    }

    public static void requireBothKeys(Migration migration, State earliest) {
        if (migration.state().compareTo(earliest) < 0 || migration.state().compareTo(State.SWAPPED) > 0) {
            throw KeyswapException.refused("The migration of " + migration.tableName() + " is " + migration.state()
                    + ". Old and new keys stand side by side only from " + earliest
                    + " to SWAPPED. See keyswap status for the next step.");
        }
    }
}
