package io.keyswap.routine;

import java.util.Locale;

/**
 * One statement of a user's file of definitions, cut behind the name of its object.
 *
 * @param schema empty where the name has none
 * @param name the table of a policy or default, or the view or routine itself
 * @param member the name of a policy, or the column of a default
 * @param only whether a default leaves the table's children alone
 * @param text the clauses of a policy, a view's query, a default's expression, or a routine from its parameters on.
 *     It is empty for DROP DEFAULT.
 */
public record WrittenDefinition(
        Kind kind, int line, String schema, String name, String member, boolean only, String text) {
    public enum Kind {
        POLICY,
        DEFAULT,
        VIEW,
        FUNCTION,
        PROCEDURE
    }

    public boolean isRoutine() {
        return kind == Kind.FUNCTION || kind == Kind.PROCEDURE;
    }

    public String describe() {
        String qualified = schema.isEmpty() ? name : schema + "." + name;
        return switch (kind) {
            case POLICY -> "policy " + member + " on " + qualified;
            case DEFAULT -> "the default of " + qualified + "." + member;
            default -> kind.name().toLowerCase(Locale.ROOT) + " " + qualified;
        };
    }

    /** Whether its text may name an object. */
    public boolean mentions(String other) {
        return Lexer.words(text).containsAll(Lexer.words(other));
    }
}
