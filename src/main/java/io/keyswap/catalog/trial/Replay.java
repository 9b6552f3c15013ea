package io.keyswap.catalog.trial;

import io.keyswap.catalog.Column;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import java.util.List;
import java.util.Set;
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

    /** Fails if a call that went to a built-in function has come to mean a user's. */
    Replay calling(String original) {
        Set<String> called = Tokens.of(spelling).qualifiedCalls();
        called.removeAll(Tokens.of(original).qualifiedCalls());
        return called.isEmpty()
                ? this
                : failed("it would come to call " + String.join(" and ", called) + " in place of the built-in one");
    }
}
