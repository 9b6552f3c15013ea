package io.keyswap.reference;

import io.keyswap.db.Probes;
import io.keyswap.db.Sql;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a few values of a column, and looks them up in a key. No read grows with its table. */
record Samples(Probes probes) {
    private static final int PAGES = 20;
    private static final int PAGES_OF_PAIR = 100;
    private static final int ROWS_PER_PAGE = 250;
    private static final int VALUES = 100;
    private static final int KINDS = 1000;
    private static final int MODELS = 10_000;

    /** The largest table that is searched without an index. */
    private static final int PAGES_WITHOUT_INDEX = 1000;

    /**
     * Distinct values, as text.
     *
     * @param gap a sentence that says why there are none, or null
     * @param empty whether the column is known to have none
     */
    record Sample(List<String> values, @Nullable String gap, boolean empty) {
        static Sample of(List<String> values, boolean whole) {
            if (!values.isEmpty()) {
                return new Sample(values, null, false);
            }
            return new Sample(values, whole ? "It has no values yet." : "The sample has none of its values.", whole);
        }
    }

    Supplier<Sample> values(Table table, Table.Column column) {
        String value = column.array() ? "unnest(" + column.sql() + ")" : column.sql();
        return ask(
                table,
                column.readable(),
                PAGES,
                "SELECT value FROM (SELECT left(%s::text, 200) FROM (%s) sample LIMIT %d) every (value) WHERE value <> '' GROUP BY 1 ORDER BY hashtext(value) LIMIT %d"
                        .formatted(value, pages(table, PAGES, column.sql()), PAGES * ROWS_PER_PAGE, VALUES));
    }

    /** JSON arrays of a kind and an id. An index finds every kind, and the statistics some that the pages lack. */
    Supplier<Sample> pairs(PolymorphicPair pair) {
        Table table = pair.table();
        Map<String, String> parts = Map.of(
                "table", table.sql(),
                "kind", pair.kind().sql(),
                "id", pair.id().sql(),
                "kinds", String.valueOf(KINDS),
                "values", String.valueOf(VALUES),
                "pages",
                        pages(
                                table,
                                PAGES_OF_PAIR,
                                pair.kind().sql() + ", " + pair.id().sql()),
                "statistics",
                        "(schemaname, tablename, attname) = (%s, %s, %s)"
                                .formatted(
                                        Sql.literal(table.schema()),
                                        Sql.literal(table.name()),
                                        Sql.literal(pair.kind().name())));
        // The operators of citext are not on the path, so its index would not serve.
        boolean indexed = pair.kind().indexed() && pair.kind().equals().contains("pg_catalog");
        return ask(
                table,
                pair.kind().readable() && pair.id().readable(),
                indexed ? Long.MAX_VALUE : PAGES_OF_PAIR,
                Sql.fill(indexed ? "scan/pairs-by-index.sql" : "scan/pairs-by-page.sql", parts));
    }

    /** JSON arrays of a content type's id and its model. */
    Supplier<Sample> models(Table types) {
        String name = types.columnNames().contains("app_label") ? "app_label || '.' || model" : "model";
        return ask(
                types,
                true,
                0,
                "SELECT json_build_array(id::text, " + name + ") FROM " + types.sql() + " LIMIT " + MODELS);
    }

    /** Two numbers: how many values are keys, and how many are not above the highest key. The second is 0 for text. */
    Supplier<Probes.Answer> lookUp(Target target, List<String> values) {
        Table table = target.table();
        Table.Column key = target.column();
        if (!key.indexed() && table.pages() > PAGES_WITHOUT_INDEX) {
            return () -> new Probes.Answer(List.of(), "no index starts with the key");
        }
        String given =
                Sql.literal(Sql.array(values.stream().filter(target::accepts).toList()))
                        + (key.isInteger() ? "::bigint[]" : "");
        String found =
                "SELECT count(*) FROM (SELECT DISTINCT %1$s FROM (SELECT %1$s FROM %2$s WHERE %1$s %3$s ANY (%4$s) LIMIT %5$d) hits) found"
                        .formatted(key.sql(), table.sql(), key.equals(), given, PAGES * ROWS_PER_PAGE);
        String below = key.isInteger()
                ? "SELECT count(*) FROM unnest(%s) value WHERE (value > (SELECT max(%s) FROM %s)) IS NOT TRUE"
                        .formatted(given, key.sql(), table.sql())
                : "0";
        return probes.ask(
                "SELECT unnest(ARRAY[(" + found + "), (" + below + ")])", key.readable(), table.partitioned());
    }

    private Supplier<Sample> ask(Table table, boolean readable, long pages, String query) {
        Supplier<Probes.Answer> answer = probes.ask(query, readable, table.partitioned());
        return () -> answer.get().failure() == null
                ? Sample.of(answer.get().values(), table.pages() <= pages)
                : new Sample(
                        List.of(),
                        "Its values could not be read: " + answer.get().failure() + ".",
                        false);
    }

    /** Whole pages from all over the table. The limit bounds the read when the table has outgrown its statistics. */
    private static String pages(Table table, int pages, String columns) {
        return "SELECT %s FROM %s TABLESAMPLE SYSTEM (%s) REPEATABLE (0) LIMIT %d"
                .formatted(
                        columns,
                        table.sql(),
                        Math.min(100, 100.0 * pages / Math.max(1, table.pages())),
                        pages * ROWS_PER_PAGE);
    }
}
