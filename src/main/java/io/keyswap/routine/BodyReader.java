package io.keyswap.routine;

import io.keyswap.routine.Definition.Parameter;
import io.keyswap.routine.Disturbance.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads a routine's body from top to bottom, and keeps track of what its variables hold. */
final class BodyReader {
    private static final Value RECORD = Value.PLAIN.named("record");

    /** A string that doubles with each assignment must not fill the memory. */
    private static final int MAX_TEXT = 100_000;

    private final Scope scope;
    private final Branches branches;

    /** The strings that a variable was given since it was last executed. Each may be from another branch. */
    private final Map<String, List<String>> drafts = new HashMap<>();

    private Value result = RECORD;
    private boolean declaring;

    BodyReader(Scope scope) {
        this.scope = scope;
        branches = new Branches(scope);
    }

    void read(Definition routine, Map<Parameter, Value> arguments) {
        int number = 0;
        for (Parameter parameter : routine.parameters()) {
            Value type = scope.type(Lexer.read(parameter.type()));
            boolean numbered = routine.isPlpgsql() || "ibv".indexOf(parameter.mode()) >= 0;
            scope.statement = parameter.name() + " " + parameter.type();
            for (String name : numbered ? List.of(parameter.name(), "$" + ++number) : List.<String>of()) {
                declare(name, type);
                scope.variables.put(name, arguments.getOrDefault(parameter, type));
            }
        }
        int outputs = routine.having("obt").size();
        result = outputs > 1
                ? Value.of(Row.of(Collections.nCopies(outputs, Value.PLAIN)))
                : routine.result().equals("trigger")
                        ? scope.types.getOrDefault("new", RECORD)
                        : scope.type(Lexer.read(routine.result()));
        if (routine.isPlpgsql()) {
            block(routine.source());
        } else {
            List<Row> rows = statements(routine.source());
            if (!rows.isEmpty() && !routine.result().equals("void")) {
                returnRows(rows.get(rows.size() - 1));
            }
        }
    }

    /** Reads plain SQL, and gives the columns of each statement. */
    List<Row> statements(String source) {
        List<Row> rows = new ArrayList<>();
        for (Phrase statement : Lexer.read(source).split(";")) {
            if (statement.size() > 0) {
                scope.statement = source.substring(
                        statement.at(0).start(),
                        statement.at(statement.size() - 1).end());
                if (statement.is(0, "do")) {
                    statement.tokens().stream()
                            .filter(token -> token.kind() == Token.Kind.STRING)
                            .forEach(body -> block(body.text()));
                }
                rows.add(QueryReader.read(statement, scope));
            }
        }
        return rows;
    }

    private void block(String source) {
        for (Phrase statement : Lexer.read(source).split(";")) {
            for (Phrase rest = statement; rest.size() > 0; ) {
                Phrase part = rest.to(length(rest));
                scope.statement = source.substring(
                        part.at(0).start(), part.at(part.size() - 1).end());
                if (!structure(part) && !branches.isDead()) {
                    if (declaring) {
                        declaration(part.at(0).text(), part.from(1).skip("constant", "no", "scroll"));
                    } else {
                        statement(part);
                    }
                }
                rest = rest.from(part.size());
            }
        }
    }

    /** Control structures have no semicolon between their heading and their first statement. */
    private static int length(Phrase text) {
        return switch (text.at(0).syntax()) {
            case "declare", "begin", "exception", "else", "loop" -> 1;
            case "<<", "#" -> 3;
            case "if", "elsif", "elseif", "when" -> text.find("then") + 1;
            case "case" -> text.find("when");
            case "for", "foreach", "while" -> text.find("loop") + 1;
            default -> text.size();
        };
    }

    /** Tells whether the part was all structure, with no expression to read. */
    private boolean structure(Phrase part) {
        if (part.is(0, "if", "case")) {
            branches.begin(part.is(0, "case") ? part.from(1) : Phrase.EMPTY);
        } else if (part.is(0, "end") && part.is(1, "if", "case")) {
            branches.end();
        }
        if (part.is(0, "if", "elsif", "elseif", "when", "else")) {
            branches.next(part.from(1).before("then"));
        }
        declaring = part.is(0, "declare") || (declaring && !part.is(0, "begin"));
        return part.is(0, "declare", "begin", "end", "<<", "#");
    }

    private void declaration(String name, Phrase rest) {
        if (rest.is(0, "cursor")) {
            declare(name, RECORD);
            scope.variables.put(
                    name,
                    Value.of(QueryReader.read(rest.after("for", "is"), scope)).asArray());
        } else if (rest.is(0, "alias")) {
            scope.declare(name, scope.types.getOrDefault(rest.part(0), RECORD));
            scope.variables.put(name, value(rest.after("for")));
        } else {
            declare(name, scope.type(rest));
            assign(name, value(rest.after(":=", "=", "default")));
        }
    }

    private void declare(String name, Value type) {
        scope.declare(name, type);
        if (Scope.takesAnyRow(type)
                || type.key() != null
                || !type.rowOr(Row.OTHER).equals(Row.OTHER)) {
            scope.report(Kind.COMPILED_TYPE, "");
        }
    }

    private void statement(Phrase statement) {
        Phrase rest = statement.from(1);
        Phrase target = statement.before(":=", "=");
        if (target.size() < statement.size()
                && statement.from(statement.name().size()).is(0, ":=", "=", "[")) {
            assign(target.size() == 1 ? target.part(0) : "", value(statement.from(target.size() + 1)));
            return;
        }
        switch (statement.at(0).syntax()) {
            case "if", "elsif", "elseif", "when", "case", "while", "exit", "continue", "raise", "assert" -> value(rest);
            case "foreach" ->
                assign(
                        rest.at(0).text(),
                        value(rest.after("array").before("loop")).element());
            case "for" -> loop(rest.before("in"), rest.after("in").before("loop"));
            case "open" -> {
                for (Row row : rest.has("for") ? rows(rest.after("for")) : List.<Row>of()) {
                    scope.variables.put(rest.at(0).text(), Value.of(row).asArray());
                    scope.handOut(result.name().equals("refcursor") ? row : Row.OTHER);
                }
            }
            case "return" -> {
                if (rest.is(0, "query")) {
                    rows(rest.from(1)).forEach(this::returnRows);
                } else {
                    scope.convert(value(rest.skip("next")), result, true);
                }
            }
            default -> sql(statement);
        }
    }

    private void loop(Phrase targets, Phrase source) {
        if (IntStream.range(0, source.size()).anyMatch(at -> source.is(at, ".") && source.is(at + 1, "."))) {
            value(source);
        } else {
            rows(source).forEach(row -> into(targets, row));
        }
    }

    /** PL/pgSQL takes its INTO clause out of a statement, wherever it stands. */
    private void sql(Phrase statement) {
        int into = statement.find("into");
        into += statement.is(into - 1, "insert", "merge")
                ? 1 + statement.from(into + 1).find("into")
                : 0;
        Phrase tail = statement.from(into + 1).skip("strict");
        int end = tail.name().size();
        while (tail.is(end, ",")) {
            end += 1 + tail.from(end + 1).name().size();
        }
        Phrase targets = tail.to(end);
        List<Token> query = new ArrayList<>(statement.to(into).tokens());
        query.addAll(tail.from(end).tokens());
        rows(statement.is(0, "fetch") ? statement.to(into).from(into - 1) : new Phrase(query))
                .forEach(row -> into(targets, row));
    }

    /** The columns of a query or a cursor, or those of each query that an EXECUTE may run. */
    private List<Row> rows(Phrase query) {
        Value cursor = query.at(0).isName() && !query.isQuery() && query.size() <= 2
                ? scope.variables.get(query.at(0).text())
                : null;
        if (!query.is(0, "execute")) {
            return List.of(cursor == null ? QueryReader.read(query, scope) : cursor.rowOr(Row.UNKNOWN));
        }
        Phrase command = query.from(1).before("using");
        Scope dynamic = scope.inner();
        List<Phrase> arguments = query.after("using").split(",");
        for (int index = 0; index < arguments.size(); index++) {
            dynamic.variables.put("$" + (index + 1), value(arguments.get(index)));
        }
        List<String> texts = command.size() == 1 ? drafts.remove(command.part(0)) : null;
        List<Row> rows = new ArrayList<>();
        for (String text : texts == null ? List.of(value(command).textOrHole()) : texts) {
            Lexer.read(text).split(";").stream()
                    .map(statement -> QueryReader.read(statement, dynamic))
                    .reduce((earlier, last) -> last)
                    .ifPresent(rows::add);
        }
        return rows;
    }

    private void into(Phrase targets, Row row) {
        Value type = targets.size() == 1 ? scope.types.getOrDefault(targets.part(0), RECORD) : Value.PLAIN;
        if (targets.size() == 1 && (Scope.takesAnyRow(type) || (type.row() != null && !type.array()))) {
            assign(targets.part(0), Value.of(row));
        } else if (targets.size() == 1 && row.only().isPresent()) {
            assign(targets.part(0), row.only().orElseThrow());
        } else if (targets.size() > 0) {
            scope.fill(row, Row.of(Collections.nCopies(targets.split(",").size(), Value.PLAIN)), false);
        }
    }

    private void assign(String name, Value value) {
        if (name.isEmpty()) {
            return;
        }
        Value kept = value.textOrHole().length() > MAX_TEXT ? Value.PLAIN : value;
        scope.variables.put(name, scope.convert(kept, scope.types.getOrDefault(name, RECORD), false));
        String text = kept.textOrHole();
        List<String> texts = drafts.computeIfAbsent(name, unused -> new ArrayList<>());
        texts.removeIf(earlier -> text.startsWith(earlier) || earlier.equals(Value.HOLE));
        texts.add(text);
    }

    private void returnRows(Row row) {
        scope.handOut(row);
        if (result.name().equals("record")) {
            // Its callers have to list the columns, unless they keep the row whole.
            scope.report(Kind.PERHAPS_BY_POSITION, row);
        } else if (row.only().filter(value -> value.key() == null).isPresent()) {
            scope.convert(row.only().orElseThrow(), result, true);
        } else if (!Scope.takesAnyRow(result)) {
            scope.fill(row, result.rowOr(Row.OTHER), true);
        }
    }

    /** An expression of PL/pgSQL is a query without its SELECT, so it may have a FROM. */
    private Value value(Phrase expression) {
        if (expression.has("from")) {
            return QueryReader.afterSelect(expression, scope).only().orElse(Value.PLAIN);
        }
        return ExpressionReader.value(expression, scope);
    }
}
