package io.keyswap.routine;

import io.keyswap.model.KeyswapException;
import io.keyswap.routine.WrittenDefinition.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Reads the statements that a user gives for the objects that change with the key. PostgreSQL judges the rest of each. */
public final class DefinitionFile {
    private final String source;
    private final Phrase statement;

    private DefinitionFile(String source, Phrase statement) {
        this.source = source;
        this.statement = statement;
    }

    /** @throws KeyswapException of kind {@code USAGE} for a statement of another kind */
    public static List<WrittenDefinition> parse(String source) {
        if (source.indexOf('\0') >= 0) {
            throw KeyswapException.usage(
                    "The definitions hold a zero character, which SQL cannot. Save them as UTF-8.");
        }
        List<WrittenDefinition> all = new ArrayList<>();
        for (Phrase rest = Lexer.read(source).skip(";"); rest.size() > 0; rest = rest.skip(";")) {
            int end = end(rest);
            all.add(new DefinitionFile(source, rest.to(end)).read());
            rest = rest.from(end);
        }
        return all;
    }

    /**
     * Replaces the schema in each qualified name of some relations.
     *
     * @param otherSchema from a relation's schema and name to the schema that it is to have, as SQL
     */
    public static String redirected(String source, Map<List<String>, String> otherSchema) {
        StringBuilder text = new StringBuilder(source);
        redirect(Lexer.read(source), otherSchema, text);
        return text.toString();
    }

    /** From the end, so that the positions of earlier tokens hold. */
    private static void redirect(Phrase phrase, Map<List<String>, String> otherSchema, StringBuilder text) {
        for (int position = phrase.size() - 1; position >= 0; position--) {
            Token token = phrase.at(position);
            redirect(token.inner(), otherSchema, text);
            String schema = otherSchema.get(
                    List.of(token.text(), phrase.at(position + 2).text()));
            boolean call = phrase.is(position + 3, "(") && !phrase.is(position - 1, "into");
            if (schema != null && token.isName() && phrase.is(position + 1, ".") && !call) {
                text.replace(token.start(), token.end(), schema);
            }
        }
    }

    /** The semicolons of a BEGIN ATOMIC body end nothing, and its END is the one that follows a semicolon. */
    private static int end(Phrase rest) {
        boolean inBody = false;
        int position = 0;
        for (; position < rest.size() && (inBody || !rest.is(position, ";")); position++) {
            inBody = inBody
                    ? !(rest.is(position, "end") && rest.is(position - 1, ";", "atomic"))
                    : rest.is(position, "atomic") && rest.is(position - 1, "begin");
        }
        return position;
    }

    private WrittenDefinition read() {
        if (statement.is(0, "alter") && statement.is(1, "table")) {
            return columnDefault(statement.from(2));
        }
        Phrase created = statement.is(0, "create") ? statement.from(1).skip("or", "replace") : Phrase.EMPTY;
        Phrase name = created.from(1).name();
        Phrase rest = created.from(1 + name.size());
        return switch (created.at(0).syntax()) {
            case "policy" -> {
                Phrase table = rest.from(1).name();
                require(
                        name.size() == 1 && rest.is(0, "on"),
                        "Write a policy as CREATE POLICY name ON table USING (...).");
                yield written(Kind.POLICY, table, name.part(0), false, rest.from(1 + table.size()));
            }
            case "view" -> {
                require(
                        rest.is(0, "as") && !rest.is(rest.size() - 1, "option"),
                        "Write a view as CREATE VIEW name AS query. It keeps its options and the names of its columns.");
                yield written(Kind.VIEW, name, "", false, rest.from(1));
            }
            case "function", "procedure" -> {
                require(
                        rest.is(0, "("),
                        "The name of a function or procedure is followed by its parameters in parentheses.");
                yield written(created.is(0, "function") ? Kind.FUNCTION : Kind.PROCEDURE, name, "", false, rest);
            }
            default ->
                throw error("Only CREATE POLICY, CREATE VIEW, CREATE FUNCTION, CREATE PROCEDURE and ALTER TABLE ..."
                        + " SET DEFAULT can be given. Leave this statement out: keyswap drops the original, and carries"
                        + " over its owner, grants and comment.");
        };
    }

    private WrittenDefinition columnDefault(Phrase altered) {
        Phrase table = altered.skip("only").name();
        Phrase action = altered.skip("only").from(table.size());
        Phrase column = action.from(1).skip("column");
        Phrase expression = column.from(3);
        require(
                action.is(0, "alter")
                        && column.at(0).isName()
                        && column.is(2, "default")
                        && !expression.has(",")
                        && column.is(1, expression.size() == 0 ? "drop" : "set"),
                "Write each default as a statement of its own: ALTER TABLE name ALTER column SET DEFAULT expression.");
        return written(Kind.DEFAULT, table, column.at(0).text(), altered.is(0, "only"), expression);
    }

    private WrittenDefinition written(Kind kind, Phrase name, String member, boolean only, Phrase rest) {
        require(name.size() == 1 || name.size() == 3, "Name the object as name or schema.name.");
        require(!rest.has("create"), "Another statement starts before this one ends. Add the missing semicolon.");
        String text = rest.size() == 0
                ? ""
                : source.substring(rest.at(0).start(), rest.at(rest.size() - 1).end());
        return new WrittenDefinition(kind, line(), name.part(1), name.part(0), member, only, text);
    }

    private void require(boolean holds, String otherwise) {
        if (!holds) {
            throw error(otherwise);
        }
    }

    private KeyswapException error(String message) {
        return KeyswapException.usage("Line " + line() + " of the definitions: " + message);
    }

    private int line() {
        return (int) source.substring(0, statement.at(0).start() + 1).lines().count();
    }
}
