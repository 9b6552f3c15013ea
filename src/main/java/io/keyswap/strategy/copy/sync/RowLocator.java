package io.keyswap.strategy.copy.sync;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a row is known by in the log, and found by on both sides: its unique key, or else a hash of its values. Rows that
 * share a hash are brought into step together. An entry of the log is called {@code k}.
 *
 * @param key empty for a hash
 */
public record RowLocator(KeyValues values, Relation table, List<Part> key, boolean unique) {
    /** "kswp" in ASCII. It marks the index on the hash, also on a table that was made with LIKE. */
    private static final String SEED = "1802729328";

    private static final int MAX_HASHED = 16;

    private static final Pattern HASHABLE = Pattern.compile(
            "(smallint|integer|bigint|numeric|text|character( varying)?|uuid|boolean|date|timestamp|bytea)(\\([\\d,]+\\))?( with(out)? time zone)?");

    private static final Set<String> ORDERING = Set.of(",", " ", "ASC", "DESC", "NULLS", "FIRST", "LAST");

    /**
     * One column of the key.
     *
     * @param field its name in the log
     * @param equality the collation and the operator of its index, which no search path changes
     */
    record Part(Column column, String field, String equality) {
        String of(String row) {
            return row + "." + Sql.name(column.name());
        }

        String inEntry() {
            return "k." + field;
        }

        /** A domain over an enum has no operator of its own. */
        String matches(String row, String value) {
            String cast = column.type().equals(column.baseType()) ? "" : "::" + column.baseType();
            return of(row) + cast + " " + equality + " " + value + cast;
        }
    }

    static RowLocator of(KeyValues values, Relation table) {
        return values.job().catalog().indexesOn(table).stream()
                .filter(index -> index.unique() && index.valid() && !index.partial() && isPlain(index))
                .filter(index -> index.keyColumns().stream()
                        .map(table::column)
                        .allMatch(column -> column.holdsNoNulls() && !column.generated()))
                .min(Comparator.comparing((Index index) -> !index.isPrimaryKey())
                        .thenComparing(Index::name))
                .map(index -> new RowLocator(
                        values, table, parts(table, index), index.deferral().isEmpty()))
                .orElseGet(() -> new RowLocator(values, table, List.of(), false));
    }

    /** Only without an expression, a collation or an operator class does an index tell values apart as DISTINCT does. */
    private static boolean isPlain(Index index) {
        Tokens definition = Tokens.of(index.definition());
        int open = definition.list().indexOf("(");
        return index.method().equals("btree")
                && definition.list().subList(open + 1, definition.closing(open)).stream()
                                .filter(token -> !ORDERING.contains(token))
                                .count()
                        == index.keyColumns().size();
    }

    private static List<Part> parts(Relation table, Index index) {
        List<String> names = index.keyColumns().stream().distinct().toList();
        return names.stream()
                .map(name -> new Part(
                        table.column(name),
                        "key_" + (names.indexOf(name) + 1),
                        index.keys().get(index.keyColumns().indexOf(name)).equality()))
                .toList();
    }

    public static boolean isHashIndex(Index index) {
        return index.definition().contains("hash") && index.definition().contains(SEED);
    }

    static boolean isHashable(Column column) {
        return HASHABLE.matcher(column.baseType()).matches();
    }

    /** Differs between two locators that cannot read each other's log. */
    public String signature() {
        Stream<Column> columns =
                key.isEmpty() ? hashed().stream() : key.stream().map(Part::column);
        return (key.isEmpty() ? "hash of " : "key of ")
                + Sql.names(columns.map(Column::name).toList());
    }

    /** What both sides need an index on, if the row has no key. */
    public Optional<String> indexed(Side side) {
        return key.isEmpty() ? Optional.of("(" + hash("", side) + ")") : Optional.empty();
    }

    /** The log's columns for a row of one side, by their names. They have the key's own types, so no setting changes them. */
    Map<String, String> fields(Side side) {
        Map<String, String> fields = new LinkedHashMap<>();
        key.forEach(part -> fields.put(part.field(), declaration(part, side)));
        return key.isEmpty() ? Map.of("hash", "bigint") : fields;
    }

    /** The values of those columns. */
    String logged(String row, Side side) {
        return key.isEmpty()
                ? hash(row + ".", side)
                : key.stream().map(part -> part.of(row)).collect(Collectors.joining(", "));
    }

    /** The same as the columns of {@code jsonb_to_record}, which is how format 2 logged a row. */
    public String formerFields(Side side) {
        return key.isEmpty()
                ? "hash bigint"
                : key.stream()
                        .map(part -> Sql.name(part.column().name()) + " " + declaration(part, side))
                        .collect(Collectors.joining(", "));
    }

    /** Holds for the rows of the side that was written, which the entry stands for. */
    String inSource(String row, Side side) {
        if (key.isEmpty()) {
            return hash(row + ".", side) + " = k.hash";
        }
        return each(row, Part::inEntry, (twin, column, value) -> column + " = " + value);
    }

    /** Whether live rows with different keys can have the same key in a copy on this side. */
    public boolean mergesOn(Side to) {
        return to == Side.NEW && values.keepsSpellings() && twins().findAny().isPresent();
    }

    /** Holds for all old rows that have the key of the entry once they are converted. */
    String mergingWithEntry(String row) {
        return each(row, Part::inEntry, values::matchesAnySpelling);
    }

    /** Holds for an entry whose key is not in its usual spelling. */
    String isUnusualEntry() {
        return key.stream()
                .flatMap(part -> twin(part.column()).map(twin -> values.isUnusual(twin, part.inEntry())).stream())
                .collect(Collectors.joining(" OR "));
    }

    /** Holds for the rows of the copy that the entry stands for. The copy's index serves it. */
    String inCopy(String row, Side side) {
        if (key.isEmpty()) {
            return hash(row + ".", side) + " = k.hash";
        }
        return each(row, Part::inEntry, (twin, column, value) -> values.matches(twin, column, value, side));
    }

    /** The same for the rows of either side, in a form that a hash join takes. */
    String joins(String row, Side side, Side logged) {
        if (key.isEmpty()) {
            return "hash_record_extended(" + hashedRow(row + ".", side) + ", " + SEED + ") = k.hash";
        }
        return each(
                row,
                Part::inEntry,
                (twin, column, value) ->
                        values.comparable(twin, column, side) + " = " + values.comparable(twin, value, logged));
    }

    /** Holds for the rows of the copy that are known by the same as a row of the other side. */
    String like(String row, Side side, String other) {
        if (key.isEmpty()) {
            return hash(row + ".", side) + " = " + hash(other + ".", side.other());
        }
        return each(row, part -> part.of(other), (twin, column, value) -> values.matches(twin, column, value, side));
    }

    Stream<Twin> twins() {
        return key.stream().flatMap(part -> twin(part.column()).stream());
    }

    private String declaration(Part part, Side side) {
        return twin(part.column()).map(twin -> twin.half(side).baseType()).orElseGet(() -> (part.column()
                                .baseType() + " "
                        + part.equality().substring(0, part.equality().lastIndexOf("OPERATOR(")))
                .strip());
    }

    /** A function of keyswap's, which takes any type that the application gives a column later. */
    private String hash(String prefix, Side side) {
        return values.helpers().name("hash") + "(" + hashedRow(prefix, side) + ", " + SEED + ")";
    }

    private String hashedRow(String prefix, Side side) {
        return hashed().stream()
                .map(column -> twin(column)
                        .map(twin -> values.comparable(twin, prefix + twin.live(), side))
                        .orElse(prefix + Sql.name(column.name())))
                .collect(Collectors.joining(", ", "ROW(", ")"));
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

    /** Compares each column of a row's key with a value. */
    private String each(String row, Function<Part, String> value, TwinMatch changing) {
        return key.stream()
                .map(part -> twin(part.column())
                        .map(twin -> changing.of(twin, part.of(row), value.apply(part)))
                        .orElseGet(() -> part.matches(row, value.apply(part))))
                .collect(Collectors.joining(" AND "));
    }

    private interface TwinMatch {
        String of(Twin twin, String column, String value);
    }
}
