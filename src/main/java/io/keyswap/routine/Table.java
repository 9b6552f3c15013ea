package io.keyswap.routine;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A table or view that a migration changes.
 *
 * @param sql its name for people to read
 * @param columns in their order once all have been added
 */
public record Table(String schema, String name, String sql, List<Column> columns) {
    /** @param added whether the migration adds it */
    public record Column(
            String name, boolean added, @Nullable Change change) {}

    /** @param shadow the added column that takes its name at cutover, or an empty string in a view */
    public record Change(String description, String shadow, String oldType, String newType) {}
}
