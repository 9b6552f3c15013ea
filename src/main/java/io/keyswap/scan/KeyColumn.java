package io.keyswap.scan;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@code sql/scan/columns.sql}.
 *
 * @param id the oid of its table, a dot and its name
 * @param baseType smallint, integer, bigint, or text for every kind of text
 * @param keyTable the table, or a partition of it, whose primary key has this column; null if there is none
 * @param parents the ids of the columns that it refers to
 * @param ordered whether an index gives its lowest and highest values
 */
record KeyColumn(
        String id,
        String table,
        String name,
        String type,
        String baseType,
        boolean partitioned,
        @Nullable String keyTable,
        boolean composite,
        List<String> parents,
        List<Long> sequences,
        long rows,
        long pages,
        boolean readable,
        int indexes,
        boolean ordered) {
    long tableOid() {
        return Long.parseLong(id.substring(0, id.indexOf('.')));
    }

    String qualified() {
        return table + "." + name;
    }

    /** The table in a FROM clause. A table that inherits from it has a key of its own. */
    String source() {
        return partitioned ? table : "ONLY " + table;
    }

    boolean isText() {
        return baseType.equals("text");
    }

    long highest() {
        return switch (baseType) {
            case "smallint" -> Short.MAX_VALUE;
            case "integer" -> Integer.MAX_VALUE;
            default -> Long.MAX_VALUE;
        };
    }

    long end(boolean ascending) {
        return ascending ? highest() : -highest() - 1;
    }
}
