package io.keyswap.reference;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@code sql/catalog/reference-tables.sql}.
 *
 * @param members itself and its partitions
 * @param triggerTargets the tables into which its triggers insert, as they are written there
 * @param columns only those that may hold a key, or say whose key it is
 */
record Table(
        long oid,
        String schema,
        String name,
        String sql,
        boolean partitioned,
        long pages,
        List<Long> members,
        List<String> triggerTargets,
        Set<String> columnNames,
        List<Column> columns) {
    /**
     * A column.
     *
     * @param base the type under any domains and arrays, with text for every kind of text
     * @param label whether it is text or an enum
     * @param equals the operator that its index serves
     * @param primaryKey whether it is the whole primary key
     * @param counts whether it has a sequence of its own
     * @param indexed whether an index starts with it
     * @param parent the table that a foreign key ties it to
     */
    record Column(
            String name,
            String sql,
            String type,
            String base,
            boolean label,
            String equals,
            boolean array,
            boolean inherited,
            boolean primaryKey,
            boolean counts,
            boolean indexed,
            @Nullable Long parent,
            @Nullable String parentColumn,
            boolean readable) {
        private static final List<String> INTEGERS = List.of("smallint", "integer", "bigint");

        boolean isInteger() {
            return INTEGERS.contains(base);
        }

        boolean isNarrowerThan(String integerType) {
            return isInteger() && INTEGERS.indexOf(base) < INTEGERS.indexOf(integerType);
        }

        /** Whether nothing else accounts for its values. */
        boolean isLoose() {
            return parent == null && !counts && !inherited;
        }
    }

    Optional<Column> column(String exactName) {
        return columns.stream()
                .filter(column -> column.name().equals(exactName))
                .findFirst();
    }

    /** The first column that has one of these names, in any spelling. */
    Optional<Column> like(List<String> names) {
        return names.stream()
                .flatMap(wanted -> columns.stream()
                        .filter(column -> Names.squashed(column.name()).equals(wanted)))
                .findFirst();
    }

    String describe(Column column) {
        return sql + "." + column.sql();
    }
}
