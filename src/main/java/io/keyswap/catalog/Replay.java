package io.keyswap.catalog;

import io.keyswap.db.Sql;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What PostgreSQL made of a definition on an empty copy of its table whose key has the other type.
 *
 * @param error why it did not accept the definition, or null if it did
 * @param spelling the definition as it will print once the other type is live
 * @param shadowSpelling the same on the shadow columns, for indexes, checks and statistics
 * @param columns a view's columns
 */
public record Replay(@Nullable String error, String spelling, String shadowSpelling, List<Column> columns) {
    /** Runs statements that may fail. A pool takes "feature not supported" for a broken connection, so that is recoded. */
    static String attempt(List<String> statements) {
        return "DO "
                + Sql.body(
                        "BEGIN EXECUTE " + Sql.literal(String.join(";\n", statements))
                                + "; EXCEPTION WHEN feature_not_supported THEN RAISE invalid_object_definition USING MESSAGE = SQLERRM; END");
    }

    static Replay failed(String error) {
        return new Replay(error, "", "", List.of());
    }
}
