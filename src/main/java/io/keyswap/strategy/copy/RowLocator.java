package io.keyswap.strategy.copy;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What a row is known by in the log, and found by on both sides: its unique key, or else a hash of its values. Rows that
 * share a hash are brought into step together.
 *
 * @param key empty for a hash
 */
record RowLocator(KeyValues values, Relation table, List<Column> key, boolean unique) {
    /** "kswp" in ASCII. It marks the index on the hash, also on a table that was made with LIKE. */
    private static final String SEED = "1802729328";

    private static final int MAX_HASHED = 16;
    private static final Pattern HASHABLE = Pattern.compile(
            "(smallint|integer|bigint|numeric|text|character( varying)?|uuid|boolean|date|timestamp|bytea)(\\([\\d,]+\\))?( with(out)? time zone)?");

    static RowLocator of(KeyValues values, Relation table) {
        return values.job().catalog().indexesOn(table).stream()
                .filter(index -> index.unique()
                        && index.valid()
                        && !index.partial()
                        && !index.onExpressions()
                        && index.method().equals("btree"))
                .filter(index -> index.keyColumns().stream()
                        .map(table::column)
                        .allMatch(column -> column.holdsNoNulls() && !column.generated()))
                // Only a plain index is sure to serve a plain comparison.
                .filter(index -> !Tokens.of(index.definition()).list().contains("COLLATE"))
                .min(Comparator.comparing((Index index) -> !index.isPrimaryKey())
                        .thenComparing(Index::name))
                .map(index -> new RowLocator(
                        values,
                        table,
                        index.keyColumns().stream()
                                .distinct()
                                .map(table::column)
                                .toList(),
                        index.deferral().isEmpty()))
                .orElseGet(() -> new RowLocator(values, table, List.of(), false));
    }

    static boolean isHashIndex(Index index) {
        return index.definition().contains("hash_record_extended")
                && index.definition().contains(SEED);
    }

    static boolean isHashable(Column column) {
        return HASHABLE.matcher(column.baseType()).matches();
    }

    /** Differs between two locators that cannot read each other's log. */
    String signature() {
        return (key.isEmpty() ? "hash of " : "key of ")
                + Sql.names((key.isEmpty() ? hashed() : key)
                        .stream().map(Column::name).toList());
    }

    /** What both sides need an index on, if the row has no key. */
    Optional<String> indexed(Side side) {
        return key.isEmpty() ? Optional.of("(" + hash("", side) + ")") : Optional.empty();
    }

    /** The entry in the log for a row of one side. */
    String logged(String row, Side side) {
        return key.isEmpty()
                ? "jsonb_build_object('hash', " + hash(row + ".", side) + ")"
                : key.stream()
                        .map(column -> Sql.literal(column.name()) + ", " + row + "." + Sql.name(column.name()))
                        .collect(Collectors.joining(", ", "jsonb_build_object(", ")"));
    }

    /** The log's distinct entries for one copy, as rows called {@code k}. */
    String entries(String copy, Side side) {
        String columns = key.isEmpty()
                ? "hash bigint"
                : key.stream()
                        .map(column -> Sql.name(column.name()) + " "
                                + twin(column)
                                        .map(twin -> twin.half(side).baseType())
                                        .orElse(column.declaration()))
                        .collect(Collectors.joining(", "));
        return "(SELECT DISTINCT entry.* FROM " + values.helpers().log() + " l, jsonb_to_record(l.key) AS entry ("
                + columns + ") WHERE l.copy = " + copy + " AND l.key IS NOT NULL) k";
    }

    /** Holds for the rows of the side that was written, which the entry {@code k} stands for. */
    String inSource(String row, Side side) {
        return key.isEmpty()
                ? hash(row + ".", side) + " = k.hash"
                : each(column -> row + "." + Sql.name(column.name()) + " = k." + Sql.name(column.name()));
    }

    /** Whether live rows with different keys can have the same key in a copy on this side. */
    boolean mergesOn(Side to) {
        return to == Side.NEW
                && values.keepsSpellings()
                && key.stream().anyMatch(column -> twin(column).isPresent());
    }

    /** Holds for all old rows that have the key of the entry {@code k} once they are converted. */
    String mergingWithEntry(String row) {
        return each(column -> {
            String name = "." + Sql.name(column.name());
            return twin(column)
                    .map(twin -> values.matchesAnySpelling(twin, row + name, "k" + name))
                    .orElse(row + name + " = k" + name);
        });
    }

    /** Holds for an entry {@code k} whose key is not in its usual spelling. */
    String isUnusualEntry() {
        return key.stream()
                .flatMap(column -> twin(column).stream())
                .map(twin -> values.isUnusual(twin, "k." + twin.live()))
                .collect(Collectors.joining(" OR "));
    }

    /** Holds for the rows of the copy that the entry {@code k} stands for. */
    String inCopy(String row, Side side) {
        return key.isEmpty() ? hash(row + ".", side) + " = k.hash" : like(row, side, "k");
    }

    /** Holds for the rows of the copy that are known by the same as a row of the other side. */
    String like(String row, Side side, String other) {
        if (key.isEmpty()) {
            return hash(row + ".", side) + " = " + hash(other + ".", side.other());
        }
        return each(column -> {
            String name = "." + Sql.name(column.name());
            return twin(column)
                    .map(twin -> values.matches(twin, row + name, other + name, side))
                    .orElse(row + name + " = " + other + name);
        });
    }

    private String hash(String prefix, Side side) {
        return hashed().stream()
                .map(column -> twin(column)
                        .map(twin -> values.comparable(twin, prefix + twin.live(), side))
                        .orElse(prefix + Sql.name(column.name())))
                .collect(Collectors.joining(", ", "hash_record_extended(ROW(", "), " + SEED + ")"));
    }

    private List<Column> hashed() {
        return table.columns().stream()
                .filter(column -> !column.generated() && (twin(column).isPresent() || isHashable(column)))
                .sorted(Comparator.comparing((Column column) -> twin(column).isEmpty())
                        .thenComparing(Column::name))
                .limit(MAX_HASHED)
                .toList();
    }

    private Optional<Twin> twin(Column column) {
        return values.job().twin(table.oid(), column.name());
    }

    private String each(Function<Column, String> condition) {
        return key.stream().map(condition).collect(Collectors.joining(" AND "));
    }
}
