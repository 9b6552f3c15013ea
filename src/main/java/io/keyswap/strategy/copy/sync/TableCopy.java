package io.keyswap.strategy.copy.sync;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.rule.StoredValues;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.RowCopy;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The rows of one table, and their copy on the other side. Where the change moves rows between partitions, it is a whole
 * partitioned table, and the rows are routed again. In its SQL a row of the copy is called {@code c}.
 *
 * @param to the side that the copy is
 */
public record TableCopy(KeyValues values, Relation table, Side to, RowLocator locator) {
    public static List<TableCopy> of(Job job, Side to) {
        KeyValues values = KeyValues.of(job);
        return job.roots().stream()
                .flatMap(root -> isRoutedAgain(job, root)
                        ? Stream.of(root)
                        : job.catalog().family(root).stream().filter(Relation::storesRows))
                .distinct()
                .map(table -> new TableCopy(values, table, to, RowLocator.of(values, table)))
                .toList();
    }

    /** A wider integer has the same hash and the same order. */
    public static boolean isRoutedAgain(Job job, Relation root) {
        return !ChangingColumns.widens(job.scope())
                && job.catalog().family(root).stream()
                        .anyMatch(table ->
                                job.twinsOn(table).stream().map(Twin::name).anyMatch(table.partitionKey()::contains));
    }

    Job job() {
        return values.job();
    }

    CopyHelpers helpers() {
        return values.helpers();
    }

    public WriteLog log() {
        return new WriteLog(this);
    }

    /** Names it in the table of copies, on both sides. */
    public String id() {
        return Sql.literal(job().idOf(table).text());
    }

    /** The tables that are written, and that have the trigger. */
    public List<Relation> leaves() {
        return table.isPartitioned()
                ? job().catalog().family(table).stream()
                        .filter(Relation::storesRows)
                        .toList()
                : List.of(table);
    }

    public String source() {
        return (table.isPartitioned() ? "" : "ONLY ") + table.sql();
    }

    String target() {
        return (table.isPartitioned() ? "" : "ONLY ") + helpers().copyOf(job(), table, to);
    }

    /** The qualified name of a helper that serves this copy alone. */
    String helper(String word) {
        return helpers().name(word + "_" + job().idOf(table).helper(to));
    }

    /** Those that keyswap writes. */
    List<Column> columns() {
        return table.columns().stream().filter(column -> !column.generated()).toList();
    }

    /** The stored generated columns. The copy computes them itself, and must come to the same values. */
    List<Column> generated() {
        return StoredValues.columnsOf(table).stream()
                .filter(column -> twin(column).isEmpty() && !followsKey(job(), table, column))
                .toList();
    }

    /** Whether a generated column is computed from a key whose values change, and so changes too. */
    public static boolean followsKey(Job job, Relation table, Column column) {
        Tokens expression = Tokens.of(String.valueOf(column.defaultExpression()));
        return column.generated()
                && !ChangingColumns.widens(job.scope())
                && job.twinsOn(table).stream().map(Twin::name).anyMatch(expression::mentions);
    }

    /** All that must be equal on both sides. */
    List<Column> stored() {
        return Stream.concat(columns().stream(), generated().stream()).toList();
    }

    Optional<Twin> twin(Column column) {
        return job().twin(table.oid(), column.name());
    }

    /** A column of a live row, as the copy holds it. */
    String value(String row, Column column) {
        String value = row + "." + Sql.name(column.name());
        return twin(column).map(twin -> values.strictly(twin, value, to)).orElse(value);
    }

    /** A column of a row of either side, in the form that is the same on both. */
    String comparable(String row, Column column, Side side) {
        String value = row + "." + Sql.name(column.name());
        return twin(column).map(twin -> values.comparable(twin, value, side)).orElse(value);
    }

    /** The same for several, as a record. */
    String record(String row, List<Column> some, Side side) {
        return some.stream()
                .map(column -> comparable(row, column, side))
                .collect(Collectors.joining(", ", "ROW(", ")"));
    }

    /** Inserts live rows with this name. What follows is their FROM clause, if they need one. */
    String insert(String row) {
        return insert(column -> value(row, column));
    }

    /** Inserts live rows called {@code t} in the place of deleted ones, whose spellings are in {@code keyswap_own}. */
    String insertAgain() {
        return insert(column -> twin(column)
                .filter(twin -> restoresSpellings())
                .map(twin -> "coalesce((keyswap_own ->> %s)::%s, %s)"
                        .formatted(place("t", column, Side.NEW), twin.old().baseType(), value("t", column)))
                .orElse(value("t", column)));
    }

    /** A JSON object of those values in a row of the copy that would be spelled otherwise if it were inserted again. */
    String ownSpelling() {
        if (!restoresSpellings()) {
            return "NULL::jsonb";
        }
        return columns().stream()
                .flatMap(column -> twin(column).stream().map(twin -> "%s, nullif(c.%s::text COLLATE \"C\", (%s)::text)"
                        .formatted(
                                place("c", column, to),
                                twin.live(),
                                values.orNull(twin, "(" + comparable("c", column, to) + ")", to))))
                .collect(Collectors.joining(
                        ", ",
                        "CASE WHEN EXISTS (SELECT FROM " + helpers().spellings()
                                + ") THEN jsonb_strip_nulls(jsonb_build_object(",
                        ")) END"));
    }

    /** Deletes one row of the copy that is found by a condition, and that meets another. */
    String deleteOne(String found, String same) {
        return "DELETE FROM " + target() + " c WHERE " + oneRow(found, same);
    }

    String oneRow(String found, String same) {
        String both = found + " AND " + same;
        return locator.unique()
                ? both
                : found + " AND (c.tableoid, c.ctid) = (SELECT c.tableoid, c.ctid FROM " + target() + " c WHERE " + both
                        + " LIMIT 1 FOR UPDATE SKIP LOCKED)";
    }

    public List<Step> copyRows() {
        return leaves().stream()
                .<Step>map(leaf -> new RowCopy(
                        "Copy the rows of " + leaf.sql(),
                        job().idOf(leaf),
                        leaf,
                        CopyHelpers.AS_WRITER,
                        insert("t") + " FROM " + Statements.rowsOf(leaf),
                        helpers().ranges()))
                .toList();
    }

    /** The statements that note the unusual spellings in all live rows. */
    public List<String> noteSpellings() {
        if (to == Side.OLD || !values.keepsSpellings()) {
            return List.of();
        }
        return job().twinsOn(table).stream()
                .flatMap(twin -> values.noteSpellings(twin, source() + " t").stream())
                .toList();
    }

    private boolean restoresSpellings() {
        return to == Side.OLD && values.keepsSpellings();
    }

    /** Names a value in a row, alike on both sides. */
    private String place(String row, Column column, Side side) {
        List<Column> parts = Stream.concat(locator.key().stream().map(RowLocator.Part::column), Stream.of(column))
                .toList();
        return "(" + Sql.literal(column.name()) + " || " + record(row, parts, side) + "::text)";
    }

    private String insert(Function<Column, String> value) {
        return "INSERT INTO " + helpers().copyOf(job(), table, to) + " AS c ("
                + Sql.names(columns().stream().map(Column::name).toList()) + ") SELECT "
                + columns().stream().map(value).collect(Collectors.joining(", "));
    }
}
