package io.keyswap.plan;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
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
final class TriggerFunction {
    private record Field(String record, String column, int number, String type) {
        /** No name is the start of another. */
        String variable() {
            return record.toLowerCase(Locale.ROOT) + "_"
                    + DurableId.of(column + column.hashCode()).text().replace('$', '_');
        }

        String currentName() {
            return "names[" + number + "]";
        }
    }

    private final Job job;
    private final Relation table;
    private final Side shadow;
    private final Map<String, Column> expected = new HashMap<>();
    private final Set<Field> fields = new LinkedHashSet<>();

    TriggerFunction(Job job, Relation table, Side shadow) {
        this.job = job;
        this.table = table;
        this.shadow = shadow;
    }

    /** Takes a column to exist that the table has yet to get. */
    TriggerFunction expecting(Column column) {
        expected.put(column.name(), column);
        return this;
    }

    Row now() {
        return new Row(shadow, column -> variable("NEW", column));
    }

    Row before() {
        return new Row(shadow, column -> variable("OLD", column));
    }

    /** Wraps statements that use {@link #now} and {@link #before}. What they assign with := goes into the row. */
    Helper around(String name, String statements) {
        List<Field> assigned = fields.stream()
                .filter(field -> statements.contains(field.variable() + " :="))
                .toList();
        if (job.isPortable()) {
            return Helper.function(
                    name,
                    "",
                    "trigger",
                    "DECLARE %s\nBEGIN\n  %s\n  %s\n  %s\n  RETURN NEW;\nEND"
                            .formatted(declarations(), reads(), statements, writes(assigned)));
        }
        return Helper.function(name, "", "trigger", """
                DECLARE %s names text[];
                BEGIN
                  BEGIN %s
                  EXCEPTION WHEN undefined_column THEN
                    names := ARRAY(SELECT attname FROM pg_attribute
                      WHERE attrelid = coalesce(pg_partition_root(TG_RELID), TG_RELID) AND attnum > 0 ORDER BY attnum);
                    %s
                  END;
                %s  IF names IS NULL THEN %s
                  ELSE NEW := jsonb_populate_record(NEW, jsonb_build_object(%s));
                  END IF;
                  RETURN NEW;
                END""".formatted(
                        declarations(),
                        reads(),
                        each(
                                fields,
                                "\n    ",
                                field -> "EXECUTE format('SELECT ($1).%I', " + field.currentName() + ") INTO "
                                        + field.variable() + " USING " + field.record() + ";"),
                        "  " + statements + "\n",
                        writes(assigned),
                        each(assigned, ", ", field -> field.currentName() + ", " + field.variable())));
    }

    private String declarations() {
        return each(fields, " ", field -> field.variable() + " " + field.type() + ";");
    }

    private String reads() {
        return each(
                fields,
                " ",
                field -> field.variable() + " := " + field.record() + "." + Sql.name(field.column()) + ";");
    }

    private static String writes(List<Field> assigned) {
        return each(assigned, " ", field -> "NEW." + Sql.name(field.column()) + " := " + field.variable() + ";");
    }

    private String variable(String record, String column) {
        Field field = job.twinsOn(table).stream()
                .flatMap(twin -> column.equals(twin.name())
                        ? Stream.of(twin.half(shadow.other()))
                        : Stream.of(twin.half(shadow))
                                .filter(half -> half.shadowName().equals(column)))
                .findFirst()
                .map(half -> new Field(record, column, half.number(), half.baseType()))
                .orElseGet(() -> {
                    Column found = expected.computeIfAbsent(column, table::column);
                    return new Field(record, column, found.number(), found.baseType());
                });
        fields.add(field);
        return field.variable();
    }

    private static String each(Collection<Field> some, String separator, Function<Field, String> text) {
        return some.stream().map(text).collect(Collectors.joining(separator));
    }
}
