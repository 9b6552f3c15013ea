package io.keyswap.routine;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A table or view that a migration changes.
 *
 * @param sql its name for people to read
 * @param columns in their order once all have been added
 */
public record Table(String schema, String name, String sql, List<Column> columns, Uniqueness uniqueness) {
    /** What keeps two of its rows from being equal. */
    public enum Uniqueness {
        NONE,
        UNIQUE_INDEX,
        /** One that is not deferrable, so that GROUP BY need not list the other columns. */
        PRIMARY_KEY
    }

    /** @param added whether the migration adds it */
    public record Column(
            String name, boolean added, @Nullable Change change) {}

    /** @param shadow the added column that takes its name at cutover, or an empty string in a view */
    public record Change(String description, String shadow, String oldType, String newType) {}
}
