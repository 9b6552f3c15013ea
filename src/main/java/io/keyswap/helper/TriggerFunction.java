package io.keyswap.helper;

import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.DurableId;
import io.keyswap.step.Side;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A trigger function that goes on working when a column that it uses is renamed. */
public final class TriggerFunction {
    /** @param currentName SQL for the column's name after a rename */
    private record Field(String record, String column, String currentName, String type) {
        /** No name is the start of another. */
        String variable() {
            return record.toLowerCase(Locale.ROOT) + "_"
                    + DurableId.of(column + column.hashCode()).text().replace('$', '_');
        }
    }

    private final Job job;
    private final ColumnList columns;
    private final Side shadow;
    private final Map<String, Column> expected = new HashMap<>();
    private final Set<Field> fields = new LinkedHashSet<>();

    public TriggerFunction(ColumnList columns, Side shadow) {
        job = columns.job();
        this.columns = columns;
        this.shadow = shadow;
    }

    /** Takes a column to exist that the table has yet to get. */
    public TriggerFunction expecting(Column column) {
        expected.put(column.name(), column);
        return this;
    }

    public Row now() {
        return new Row(shadow, column -> variable("NEW", column));
    }

    public Row before() {
        return new Row(shadow, column -> variable("OLD", column));
    }

    /** Wraps statements that use {@link #now} and {@link #before}. What they assign with := goes into the row. */
    public Helper around(String name, String statements) {
        return around(name, statements, "");
    }

    /** @param last statements that see the finished row as NEW */
    public Helper around(String name, String statements, String last) {
        List<Field> assigned = fields.stream()
                .filter(field -> statements.contains(field.variable() + " :="))
                .toList();
        return Helper.function(name, "", "trigger", """
                DECLARE %s names text[];
                BEGIN
                  BEGIN %s
                  EXCEPTION WHEN undefined_column THEN
                    names := %s;
                    %s
                  END;
                  %s
                  IF names IS NULL THEN %s
                  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(%s));
                  END IF;
                  %sRETURN NEW;
                END""".formatted(
                each(fields, " ", field -> field.variable() + " " + field.type() + ";"),
                each(
                        fields,
                        " ",
                        field -> field.variable() + " := " + field.record() + "." + Sql.name(field.column()) + ";"),
                columns.names("coalesce(pg_partition_root(TG_RELID), TG_RELID)"),
                each(fields, "\n    ", TriggerFunction::readRenamed),
                statements,
                each(assigned, " ", field -> "NEW." + Sql.name(field.column()) + " := " + field.variable() + ";"),
                each(assigned, ", ", field -> field.currentName() + ", " + field.variable()),
                last.isEmpty() ? "" : last + "\n  "));
    }

    private static String readRenamed(Field field) {
        return field.column().equals(Twin.ROW_MARK)
                ? field.variable() + " := to_jsonb(" + field.record() + ") ->> " + field.currentName() + ";"
                : "EXECUTE format('SELECT ($1).%I', " + field.currentName() + ") INTO " + field.variable() + " USING "
                        + field.record() + ";";
    }

    private String variable(String record, String column) {
        Field field = job.twinsOn(columns.table()).stream()
                .flatMap(twin -> Stream.of(Side.values())
                        .filter(side ->
                                column.equals(side == shadow ? twin.half(side).shadowName() : twin.name()))
                        .map(side -> new Field(
                                record,
                                column,
                                listed(columns.position(twin, side)),
                                twin.half(side).baseType())))
                .findFirst()
                .orElseGet(() -> column.equals(Twin.ROW_MARK)
                        ? new Field(record, column, Sql.literal(column), "boolean")
                        : new Field(
                                record,
                                column,
                                listed(columns.position(column)),
                                expected.computeIfAbsent(column, columns.table()::column)
                                        .baseType()));
        fields.add(field);
        return field.variable();
    }

    private static String listed(int position) {
        return "names[" + position + "]";
    }

    private static String each(Collection<Field> some, String separator, Function<Field, String> text) {
        return some.stream().map(text).collect(Collectors.joining(separator));
    }

    /** What a trigger's name starts with to fire after every user's. Triggers fire in the byte order of their names. */
    public static String lastPrefix(Job job, Relation host) {
        return job.catalog().family(host).stream()
                        .flatMap(table -> job.userAttachmentsOn(table).stream())
                        .filter(Attachment::beforeRow)
                        .map(trigger -> trigger.name()
                                .codePoints()
                                .takeWhile(point -> point >= '~')
                                .toArray())
                        .max(Arrays::compare)
                        .map(points -> new String(points, 0, Math.min(points.length, 10)))
                        .orElse("")
                + "~";
    }
}
