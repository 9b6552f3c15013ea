package io.keyswap.step;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Sql;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The SQL for passing one table's rows through the application's own code, in batches by primary key. The row is called
 * {@code t}, and keys travel as JSON arrays.
 *
 * @param key the columns that identify a row, under their present names
 * @param oldKey SQL for the value that the application knows the row by
 * @param column the column that holds the new value
 * @param pending picks the rows that have yet to pass
 * @param value SQL that makes or reads a row's new value
 * @param assigns whether the value has to be written; otherwise the row has it already
 * @param harmless a condition that fails on a row which an update would harm
 */
public record RowFill(
        Relation relation,
        List<Column> key,
        String oldKey,
        Column column,
        String pending,
        String value,
        boolean assigns,
        Optional<String> harmless) {

    public String keyJson() {
        return "jsonb_build_array(" + keyList() + ")";
    }

    /** Holds while no user's trigger would fire for a write. */
    public String triggersSeen() {
        return Backfill.isSilent(relation);
    }

    public String anyPending() {
        return "EXISTS (SELECT FROM " + rows() + " WHERE " + pending + ")";
    }

    public String anyFilled() {
        return "EXISTS (SELECT FROM " + rows() + " WHERE NOT (" + pending + "))";
    }

    /** The keys of the next pending rows that meet a condition. */
    public String nextKeys(Optional<String> after, String condition, int limit) {
        return "SELECT %s::text FROM %s WHERE (%s) AND %s AND %s ORDER BY %s LIMIT %d"
                .formatted(
                        keyJson(),
                        rows(),
                        pending,
                        after.map(last -> compared(">", Sql.literal(last) + "::jsonb"))
                                .orElse("true"),
                        condition,
                        keyList(),
                        limit);
    }

    /** Those of some rows that are still pending, with their values and some columns. */
    public String read(List<String> keys, List<String> columns) {
        return """
                SELECT 0 AS id, given.key::text, %s::text AS "oldValue", (%s)::text AS "newValue", %s AS seen
                FROM unnest(%s::jsonb[]) AS given (key) JOIN %s ON %s WHERE %s""".formatted(
                        oldKey,
                        value,
                        asJson(columns),
                        Sql.literal(Sql.array(keys)),
                        rows(),
                        compared("=", "given.key"),
                        pending);
    }

    /** Those of some values that a row holds. */
    public String held(Collection<String> values) {
        String name = "t." + Sql.name(column.name());
        return "SELECT given FROM unnest(%s::text[]) given WHERE EXISTS (SELECT FROM %s WHERE %s = given::%s AND %s OFFSET 0)"
                .formatted(
                        Sql.literal(Sql.array(values)),
                        rows(),
                        name,
                        unlimited(column),
                        // A partial index has this condition.
                        TextToUuid.isText(column.baseType()) ? name + " <> ''" : "true");
    }

    /**
     * Writes the rows that are still pending, unchanged and not locked, and ends with a statement that can read their
     * ids from {@code locked}.
     *
     * @param json an array of objects with id, key, seen and changes
     */
    public String write(String json, List<String> seen, Collection<String> changed, String last) {
        String assignments = changed.stream()
                .map(name ->
                        "%1$s = CASE WHEN jsonb_exists(locked.changes, %2$s) THEN (locked.changes ->> %2$s)::%3$s ELSE t.%1$s END"
                                .formatted(
                                        Sql.name(name),
                                        Sql.literal(name),
                                        unlimited(name.equals(column.name()) ? column : relation.column(name))))
                .collect(Collectors.joining(", "));
        return """
                WITH locked AS MATERIALIZED (
                  SELECT given.id, given.key::jsonb, given.changes
                  FROM jsonb_to_recordset(%s) AS given (id bigint, key text, seen jsonb, changes jsonb)
                  JOIN %s ON %s WHERE (%s) AND %s = given.seen FOR UPDATE OF t SKIP LOCKED)%s
                %s""".formatted(
                        Sql.literal(json),
                        rows(),
                        compared("=", "given.key::jsonb"),
                        pending,
                        asJson(seen),
                        changed.isEmpty()
                                ? ""
                                : ", written AS (UPDATE %s SET %s FROM locked WHERE locked.changes <> '{}' AND %s%s)"
                                        .formatted(rows(), assignments, compared("=", "locked.key"), guard()),
                        last);
    }

    /** In a query of its own, where no column of {@code locked} can be taken for one of the table. */
    private String guard() {
        return harmless.map(guard -> " AND (SELECT " + guard + " FROM (SELECT t.*, t.tableoid) t)")
                .orElse("");
    }

    private String rows() {
        return Statements.rowsOf(relation);
    }

    private String keyList() {
        return key.stream().map(part -> "t." + Sql.name(part.name())).collect(Collectors.joining(", "));
    }

    private String compared(String operator, String json) {
        return IntStream.range(0, key.size())
                .mapToObj(position -> "(" + json + " ->> " + position + ")::" + unlimited(key.get(position)))
                .collect(Collectors.joining(", ", "(" + keyList() + ") " + operator + " (", ")"));
    }

    private static String asJson(List<String> columns) {
        return "jsonb_object(%s::text[], ARRAY[%s]::text[])"
                .formatted(
                        Sql.literal(Sql.array(columns)),
                        columns.stream()
                                .map(name -> "t." + Sql.name(name) + "::text")
                                .collect(Collectors.joining(", ")));
    }

    /** A cast to a type with a length cuts the value short, where an assignment would reject it. */
    private static String unlimited(Column column) {
        return column.baseType()
                .replaceFirst("\\([\\d,]+\\)", "")
                .replaceFirst("^character(?=$|\\[)", "bpchar")
                .replaceFirst("^bit(?=$|\\[)", "varbit");
    }
}
