package io.keyswap.routine;

import io.keyswap.routine.Disturbance.Kind;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The names that are visible at one place in a routine, and the rules for a value that goes from one to another. */
final class Scope {
    private static final Set<String> TEXT_TYPES = Set.of("text", "varchar", "character", "char", "bpchar", "citext");

    final Inspector inspector;
    final List<String> path;

    /** The entries of a FROM list, by alias. */
    final Map<String, Row> ranges = new LinkedHashMap<>();

    /** Common table expressions, transition tables, and tables that the routine makes. */
    final Map<String, Row> tables = new HashMap<>();

    final Map<String, Value> variables = new HashMap<>();
    final Map<String, Value> types = new HashMap<>();

    /** The text that is shown as evidence. */
    String statement = "";

    /** Whether PostgreSQL printed the statement, which is then bound to its columns wherever they stand. */
    boolean bound;

    private final String routine;
    private @Nullable Scope outer;

    Scope(Inspector inspector, String routine, List<String> path) {
        this.inspector = inspector;
        this.routine = routine;
        this.path = path;
    }

    Scope inner() {
        Scope inner = new Scope(inspector, routine, path);
        inner.outer = this;
        inner.statement = statement;
        inner.bound = bound;
        return inner;
    }

    void declare(String name, Value type) {
        types.put(name, type);
        variables.put(name, type);
    }

    /** A table that the rest of the routine sees. */
    void made(Phrase name, Row row) {
        if (outer == null) {
            tables.put(key(name), row);
        } else {
            outer.made(name, row);
        }
    }

    Row table(Phrase name) {
        for (Scope scope = this; scope != null; scope = scope.outer) {
            Row row = scope.tables.get(key(name));
            if (row != null) {
                return row;
            }
        }
        return inspector
                .schema
                .table(name, path)
                .or(() -> Optional.ofNullable(inspector.temporaryTables.get(name.part(0)))
                        .filter(row -> name.part(1).equals("pg_temp")
                                || (name.size() == 1 && !inspector.schema.hasRelation(name))))
                .orElse(name.part(0).contains(Value.HOLE) ? Row.UNKNOWN : Row.OTHER);
    }

    /** @param column whether it can be a column, which it cannot before a dot */
    Optional<Value> find(String name, boolean column) {
        boolean further = column;
        for (Row row : column ? ranges.values() : List.<Row>of()) {
            Optional<Value> field = row.field(name);
            if (field.isPresent()) {
                return field;
            }
            // A table whose columns are not known may well have this one, which would hide those of outer queries.
            further &= row.extent() == Row.Extent.CLOSED;
        }
        Row range = ranges.get(name);
        Value value = range == null ? variables.get(name) : Value.of(range);
        return value != null || outer == null ? Optional.ofNullable(value) : outer.find(name, further);
    }

    /** A value of the type that is written at the start of the phrase. */
    Value type(Phrase phrase) {
        Phrase rest = phrase.from(phrase.name().size());
        Value type = elementType(phrase);
        return rest.from(rest.is(0, "%") ? 2 : 0).is(0, "[", "array") ? type.asArray() : type;
    }

    private Value elementType(Phrase phrase) {
        Phrase name = phrase.name();
        if (phrase.is(name.size(), "%") && phrase.is(name.size() + 1, "type")) {
            Optional<Value> like = name.size() == 1
                    ? Optional.ofNullable(types.get(name.part(0)))
                    : find(name.part(1), false)
                            .map(value -> value.rowOr(Row.OTHER))
                            .orElseGet(() -> table(name.to(name.size() - 2)))
                            .field(name.part(0))
                            .map(column -> column.named(""));
            return like.orElse(Value.PLAIN);
        }
        Row row = table(name);
        boolean composite = !row.equals(Row.OTHER) || phrase.is(name.size(), "%") || inspector.schema.hasRelation(name);
        return composite ? Value.of(row) : Value.PLAIN.named(name.part(0));
    }

    static boolean takesAnyRow(Value type) {
        return Definition.ANY_ROW.contains(type.name());
    }

    /** What a cast, an assignment or a parameter makes of a value. */
    Value convert(Value value, Value type, boolean exact) {
        if (takesAnyRow(type)) {
            return value;
        }
        if (TEXT_TYPES.contains(type.name())) {
            serialize(value);
        } else if (value.row() != null) {
            fill(value.row(), type.rowOr(Row.OTHER), exact);
        } else if (value.textOrHole().startsWith("(")) {
            fill(Row.OTHER, type.rowOr(Row.OTHER), true);
        }
        return new Value("", type.key(), type.row(), value.text(), type.array());
    }

    void fill(Row source, Row target, boolean exact) {
        if (!source.fits(target, exact)) {
            report(Kind.BY_POSITION, source.gains() ? source : target);
        }
    }

    /** Rows are held against each other, as by DISTINCT or EXCEPT. Two equal ones differ once just one is filled. */
    void deduplicate(List<Row> rows) {
        List<Row> gaining = rows.stream().filter(Row::gains).toList();
        boolean mixed = gaining.stream().map(Row::origins).distinct().count() > 1;
        gaining.stream()
                .flatMap(row -> row.origins().stream())
                .filter(table -> mixed || inspector.schema.uniqueness(table) == Table.Uniqueness.NONE)
                .forEach(table -> report(Kind.EMPTY_COLUMN, table));
    }

    void serialize(Value value) {
        report(Kind.SERIALIZED_ROW, value.rowOr(Row.OTHER));
    }

    /** The rows go to a client, which may read them in any way. */
    void handOut(Row row) {
        report(Kind.SELECT_STAR, row);
    }

    /** Reports a row, if it gains a column. */
    void report(Kind kind, Row row) {
        if (row.gains()) {
            report(kind, row.added().get(0).table());
        }
    }

    private static String key(Phrase name) {
        return name.size() > 1 ? name.part(1) + "." + name.part(0) : name.part(0);
    }

    void report(Kind kind, String detail) {
        inspector.found.add(new Disturbance(kind, routine, detail, statement));
    }
}
