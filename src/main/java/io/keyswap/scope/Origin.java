package io.keyswap.scope;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What was settled when the migration started. The ledger stores it, so the components are a format.
 *
 * @param table the key's table as it was called then, which is how the user's expressions know it
 * @param searchPath where those expressions find their functions
 * @param viewSchemas the old side's schema of views and the new side's, or none
 * @param hooked whether rows pass through a row hook
 * @param ownGenerator whether the application makes the backfill's values
 * @param wasNotNull whether the column was NOT NULL
 * @param routineId for a public id, what the names of its helpers start with
 * @param userSettings the time zone and date order in which the user's SQL runs, or null in format 1
 */
public record Origin(
        String table,
        String column,
        String oldType,
        String oldBaseType,
        String newType,
        List<String> searchPath,
        List<String> viewSchemas,
        boolean hooked,
        boolean ownGenerator,
        boolean wasNotNull,
        String routineId,
        @Nullable Map<String, String> userSettings) {
    /** The old type of a public id's column that did not exist. */
    public static final String NO_TYPE = "none";

    /** Whether values come from the application's code, so that no trigger can make one. */
    public boolean isMadeOutside() {
        return hooked || ownGenerator;
    }

    public boolean addsColumn() {
        return oldType.equals(NO_TYPE);
    }
}
