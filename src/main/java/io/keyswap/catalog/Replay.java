package io.keyswap.catalog;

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
    static Replay failed(String error) {
        return new Replay(error, "", "", List.of());
    }
}
