package io.keyswap.rule.framework;

import io.keyswap.catalog.NamedTable;
import java.util.List;
import java.util.Set;

/**
 * A table that a framework keeps for itself.
 *
 * @param columns all of its columns where other tools use the name too, or else none
 */
record Marker(String name, Set<String> columns) {
    /** Reads {@code name} or {@code name(column,column)}. */
    static Marker of(String text) {
        List<String> words = List.of(text.split("[(,)]"));
        return new Marker(words.get(0), Set.copyOf(words.subList(1, words.size())));
    }

    /** A common name counts only in the application's schemas: hosted services keep such tables in their own. */
    boolean matches(NamedTable table, Set<String> applicationSchemas) {
        return table.name().equals(name)
                && (columns.isEmpty()
                        || (columns.equals(table.columns()) && applicationSchemas.contains(table.schema())));
    }
}
