package io.keyswap.routine;

import io.keyswap.routine.Disturbance.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Reads one SQL statement, and works out the columns that it returns. */
final class QueryReader {
    private static final String[] AFTER_FROM = {
        "where", "group", "having", "window", "order", "limit", "offset", "fetch", "for", "returning"
    };
    private static final String[] NO_ALIAS = {
        "on", "using", "natural", "left", "right", "full", "inner", "cross", "tablesample"
    };
    private static final String[] VERBS = {"select", "insert", "update", "delete", "merge", "values", "table"};

    private final Scope scope;

    /** The tables in this FROM list whose primary key stands for all their columns in GROUP BY. */
    private final Set<String> groupable = new HashSet<>();

    private QueryReader(Scope scope) {
        this.scope = scope;
    }

    static Row read(Phrase statement, Scope outer) {
        return new QueryReader(outer.inner()).statement(statement);
    }

    static Row afterSelect(Phrase query, Scope outer) {
        return new QueryReader(outer.inner()).select(query);
    }

    private Row statement(Phrase statement) {
        Phrase rest = statement.from(1);
        return switch (statement.at(0).syntax()) {
            case "with" -> with(rest.skip("recursive"), rest.is(0, "recursive"));
            case "select", "perform", "values", "table", "(" -> setOperation(statement);
            case "insert" -> insert(rest.skip("into"));
            case "update", "delete", "merge" -> change(rest.skip("from", "into"));
            case "copy" -> copy(rest);
            case "create" -> rest.is(0, "rule") ? rule(rest) : create(rest.skip("global", "local"));
            case "declare", "prepare" -> read(rest.after("for", "as").skip("hold", "for"), scope);
            case "call" -> ExpressionReader.value(statement, scope).rowOr(Row.UNKNOWN);
            default -> Row.UNKNOWN;
        };
    }

    private Row with(Phrase list, boolean recursive) {
        Phrase rest = list;
        while (true) {
            Phrase body = rest.after("as").skip("not", "materialized");
            if (recursive) {
                scope.tables.put(rest.at(0).text(), Row.UNKNOWN);
            }
            scope.tables.put(rest.at(0).text(), renamed(read(body.at(0).inner(), scope), rest.from(1)));
            rest = body.is(1, "search", "cycle") ? body.after("set").from(1) : body.from(1);
            rest = rest.is(0, ",", "(") ? rest : rest.from(Math.min(rest.find(","), rest.find(VERBS)));
            if (!rest.is(0, ",")) {
                return rest.is(0, "with") ? Row.UNKNOWN : read(rest, scope);
            }
            rest = rest.from(1);
        }
    }

    private Row setOperation(Phrase query) {
        List<Row> rows = new ArrayList<>();
        for (Phrase operand : query.split("union", "intersect", "except")) {
            Phrase part = operand.skip("all", "distinct");
            switch (part.at(0).syntax()) {
                case "(" -> rows.add(read(part.at(0).inner(), scope));
                case "table" -> rows.add(scope.table(part.from(1).skip("only").name()));
                case "values" ->
                    part.from(1)
                            .before(AFTER_FROM)
                            .split(",")
                            .forEach(row ->
                                    rows.add(ExpressionReader.list(row.at(0).inner(), scope)));
                default -> rows.add(afterSelect(part.from(1), scope));
            }
        }
        Row result = rows.stream().filter(Row::gains).findFirst().orElse(rows.isEmpty() ? Row.UNKNOWN : rows.get(0));
        rows.forEach(row -> scope.fill(result, row, true));
        if (IntStream.range(0, query.size())
                .anyMatch(at ->
                        query.is(at, "intersect", "except") || (query.is(at, "union") && !query.is(at + 1, "all")))) {
            scope.deduplicate(rows);
        }
        byNumber(result, keys(query, "order"));
        return rows.stream().reduce(result, Row::withKeysOf);
    }

    private Row select(Phrase query) {
        Phrase head = query.before(AFTER_FROM);
        Row source = from(head.after("from"));
        ExpressionReader.value(query.from(head.size()), scope);
        Phrase list = head.before("from", "into").skip("all", "distinct");
        Row result = ExpressionReader.list(list.from(list.is(0, "on") ? 2 : 0), scope);
        if (list.is(0, "on")) {
            byNumber(result, list.at(1).inner().split(","));
        } else if (query.is(0, "distinct")) {
            scope.deduplicate(List.of(result));
        }
        group(source, result, keys(query, "group"));
        return result;
    }

    /** An added column that {@code *} selects is not among the keys. */
    private void group(Row source, Row result, List<Phrase> keys) {
        byNumber(result, keys);
        List<Row> wholeRows = keys.stream()
                .filter(key -> key.size() == 1 || key.is(2, "*"))
                .flatMap(key -> scope.find(key.at(0).text(), true).stream())
                .map(key -> key.rowOr(Row.OTHER))
                .toList();
        scope.deduplicate(wholeRows);
        if (!keys.isEmpty() && wholeRows.stream().noneMatch(Row::gains)) {
            result.origins().stream()
                    .filter(table -> source.origins().contains(table) && !groupable.contains(table))
                    .forEach(table -> scope.report(Kind.BY_POSITION, table));
        }
    }

    /** The items of GROUP BY or ORDER BY. */
    private static List<Phrase> keys(Phrase query, String clause) {
        return query.after(clause)
                .skip("by", "all", "distinct")
                .before(AFTER_FROM)
                .split(",");
    }

    /** A key that is a number means the column at that position. */
    private void byNumber(Row result, List<Phrase> keys) {
        for (Phrase key : keys) {
            if (key.at(0).syntax().matches("\\d{1,4}")) {
                scope.fill(
                        result,
                        Row.of(Collections.nCopies(Integer.parseInt(key.at(0).text()), Value.PLAIN)),
                        false);
            }
        }
    }

    private Row rule(Phrase rule) {
        ExpressionReader.value(rule.before("do").after("where"), scope);
        Phrase actions = rule.after("do").skip("also", "instead");
        (actions.is(0, "(") ? actions.at(0).inner() : actions).split(";").forEach(action -> read(action, scope));
        return Row.UNKNOWN;
    }

    private Row insert(Phrase statement) {
        Phrase name = statement.name();
        Phrase rest = statement.from(name.size());
        String alias = rest.is(0, "as") ? rest.at(1).text() : name.part(0);
        rest = rest.from(rest.is(0, "as") ? 2 : 0);
        int end = 0;
        while (end < rest.size()
                && !rest.is(end, "returning")
                && !(rest.is(end, "on") && rest.is(end + 1, "conflict"))) {
            end++;
        }
        store(name, rest.to(end));
        scope.ranges.put(alias, scope.table(name));
        scope.variables.put("excluded", Value.of(scope.table(name)));
        return returning(rest.from(end));
    }

    /** @param clause what follows the table's name: perhaps a column list, and then the rows */
    private void store(Phrase name, Phrase clause) {
        boolean listed = clause.is(0, "(") && !clause.at(0).inner().isQuery();
        Phrase query = clause.from(listed ? 1 : 0).skip("overriding", "system", "user", "value");
        Row source = read(query, scope);
        Row target = listed ? Row.OTHER : scope.table(name);
        source.fields().forEach(field -> scope.serialize(field.value()));
        if (!source.gains()) {
            scope.report(Kind.NO_COLUMN_LIST, query.is(0, "default") ? Row.OTHER : target);
        } else if (target.extent() != Row.Extent.UNKNOWN) {
            scope.fill(source, target, true);
        } else {
            // A trigger that routes rows to inheritance children looks the same as one that fills a history table.
            boolean routes = scope.inspector.schema.candidates(name.part(0)).stream()
                    .anyMatch(row -> !row.equals(source) && source.fits(row, true));
            scope.report(routes ? Kind.PERHAPS_BY_POSITION : Kind.BY_POSITION, source);
        }
    }

    private Row change(Phrase statement) {
        Phrase target = statement.before("set", "using", "where", "returning");
        Phrase rest = statement.from(target.size());
        Phrase actions = rest.is(0, "using") ? rest.from(rest.find("when")) : Phrase.EMPTY;
        Phrase head = rest.to(rest.size() - actions.size()).before(AFTER_FROM);
        from(target);
        from(head.after("from", "using"));
        ExpressionReader.value(head.before("from", "using").skip("set"), scope);
        for (Phrase action : actions.before("returning").split("when")) {
            if (action.has("insert")) {
                store(target.skip("only").name(), action.after("insert"));
            }
        }
        return returning(rest.from(head.size()));
    }

    private Row returning(Phrase tail) {
        ExpressionReader.value(tail.before("returning"), scope);
        Phrase list = tail.after("returning");
        Phrase aliases = list.is(0, "with") ? list.at(1).inner() : Phrase.EMPTY;
        // From PostgreSQL 18, RETURNING has OLD and NEW of its own where no variable is called so, and can rename them.
        scope.ranges.values().stream().findFirst().map(Value::of).ifPresent(row -> {
            List.of("old", "new")
                    .forEach(name ->
                            scope.variables.put(name, scope.find(name, false).orElse(row)));
            aliases.split(",").forEach(alias -> scope.variables.put(alias.part(0), row));
        });
        return ExpressionReader.list(list.from(list.is(0, "with") ? 2 : 0), scope);
    }

    private Row copy(Phrase statement) {
        Phrase name = statement.skip("binary").name();
        Phrase rest = statement.skip("binary").from(name.size());
        if (rest.is(0, "from", "to")) {
            scope.report(Kind.NO_COLUMN_LIST, scope.table(name));
            // Unlike INSERT, it wants a value for every column.
            scope.report(Kind.BY_POSITION, rest.is(0, "from") ? scope.table(name) : Row.OTHER);
        }
        return name.size() == 0 ? read(rest.at(0).inner(), scope) : Row.UNKNOWN;
    }

    /** A table that is made from a changing one at run time has the same columns. */
    private Row create(Phrase statement) {
        if (statement.skip("temp", "temporary", "unlogged").is(0, "table")) {
            Phrase name = statement.after("table").skip("if", "not", "exists").name();
            Phrase rest = statement.after("table").skip("if", "not", "exists").from(name.size());
            List<Row> parts = new ArrayList<>();
            for (Phrase item : rest.at(0).inner().split(",")) {
                parts.add(item.is(0, "like") ? scope.table(item.from(1).name()) : Row.of(List.of(Value.PLAIN)));
            }
            Row row = rest.has("as")
                    ? renamed(read(rest.after("as"), scope), rest)
                    : rest.is(0, "partition") ? scope.table(rest.after("of").name()) : Row.joining(parts);
            if (statement.is(0, "temp", "temporary")) {
                scope.inspector.temporaryTables.put(name.part(0), row);
            }
            if (!statement.is(0, "table", "unlogged")
                    || name.part(0).contains(Value.HOLE)
                    || !statement.has("exists")) {
                scope.made(name, row);
            }
        }
        return Row.UNKNOWN;
    }

    private Row from(Phrase list) {
        List<Row> all = new ArrayList<>();
        for (Phrase entry : list.split(",")) {
            List<Row> joined = new ArrayList<>();
            boolean natural = false;
            for (Phrase item : entry.split("join")) {
                Row row = range(item.skip("lateral", "only"));
                // The shadows have the same name too, and are null until the backfill has reached them.
                if (natural
                        && row.added().stream().anyMatch(shadow -> Row.joining(joined)
                                .field(shadow.value().name())
                                .isPresent())) {
                    scope.report(Kind.NATURAL_JOIN, row);
                }
                joined.add(row);
                natural = item.has("natural");
                ExpressionReader.value(item.after("on"), scope);
            }
            all.addAll(joined);
        }
        return Row.joining(all);
    }

    private Row range(Phrase item) {
        Phrase name = item.name();
        Phrase inner = item.at(0).inner();
        boolean bracketed = item.is(name.size(), "(");
        Phrase rest = item.from(name.size() + (bracketed ? 1 : 0)).skip("*", "with", "ordinality", "as");
        boolean aliased = rest.at(0).isName() && !rest.is(0, NO_ALIAS);
        if (name.size() == 0 && !inner.isQuery() && !aliased) {
            return from(inner);
        }
        String alias = aliased ? rest.at(0).text() : name.part(0);
        Row row;
        if (name.size() == 0) {
            row = inner.isQuery() ? read(inner, scope) : new QueryReader(scope.inner()).from(inner);
        } else if (name.part(0).equals("unnest") && item.at(name.size()).inner().has(",")) {
            // Only in FROM does it take several arrays.
            row = Row.joining(item.at(name.size()).inner().split(",").stream()
                    .map(array -> asRow(ExpressionReader.value(array, scope).element(), "unnest"))
                    .toList());
        } else if (bracketed) {
            row = asRow(ExpressionReader.value(item.to(name.size() + 1), scope), alias);
        } else {
            row = table(name);
        }
        row = aliased ? renamed(row, rest.from(1)) : row;
        scope.ranges.put(alias, row);
        return row;
    }

    private static Row asRow(Value result, String name) {
        return result.key() == null ? result.rowOr(Row.UNKNOWN) : Row.of(List.of(result.named(name)));
    }

    private Row table(Phrase name) {
        Schema schema = scope.inspector.schema;
        schema.table(name, scope.path).stream()
                .flatMap(row -> row.origins().stream())
                .filter(table -> schema.uniqueness(table) == Table.Uniqueness.PRIMARY_KEY)
                .forEach(groupable::add);
        return scope.table(name);
    }

    /** Column aliases go by position. */
    private Row renamed(Row row, Phrase aliases) {
        if (!aliases.is(0, "(")) {
            return row;
        }
        List<Phrase> names = aliases.at(0).inner().split(",");
        if (!scope.bound) {
            scope.fill(row, Row.of(Collections.nCopies(names.size(), Value.PLAIN)), false);
        }
        List<Row.Field> fields = new ArrayList<>(row.fields());
        for (int index = 0; index < Math.min(names.size(), fields.size()); index++) {
            Row.Field field = fields.get(index);
            fields.set(
                    index,
                    new Row.Field(field.value().named(names.get(index).at(0).text()), field.shift(), field.table()));
        }
        return new Row(fields, row.extent());
    }
}
