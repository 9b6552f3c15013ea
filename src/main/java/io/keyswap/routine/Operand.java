package io.keyswap.routine;

import io.keyswap.routine.Disturbance.Kind;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * One value of an expression, and what the operators around it make of a whole row.
 *
 * @param operator the symbols and keywords between the previous operand and this one
 * @param text this operand and all that follows it
 * @param length the number of its own tokens
 */
record Operand(Phrase operator, Phrase text, int length, Value value) {
    static final Operand NONE = new Operand(Phrase.EMPTY, Phrase.EMPTY, 0, Value.PLAIN);

    private static final Pattern COMPARISON =
            Pattern.compile("(\\* )?(=|<>|!=|<=?|>=?)( any| all| some)?|(not )?in|is (not )?distinct from");

    boolean isFollowedBy(String... choices) {
        return text.is(length, choices);
    }

    /** Whether it is {@code ROW(...)} or {@code (a, b)}. Those are compared column by column, so that a null spreads. */
    boolean isList() {
        return (length == 2 && text.is(0, "row"))
                || (length == 1
                        && text.is(0, "(")
                        && !text.at(0).inner().isQuery()
                        && text.at(0).inner().has(","));
    }

    /** A row IS NOT NULL only if each of its columns has a value. IS NULL asks for the opposite, and stays false. */
    void inspectNullTest(Scope scope) {
        boolean tested = isFollowedBy("notnull")
                || (isFollowedBy("is") && text.is(length + 1, "not") && text.is(length + 2, "null"));
        if (tested && !value.array()) {
            scope.report(Kind.EMPTY_COLUMN, value.rowOr(Row.OTHER));
        }
    }

    /** This also covers SET (a, b) = (SELECT * ...). */
    void inspectComparison(Operand left, Scope scope) {
        Row first = left.value.row();
        if (first == null || !COMPARISON.matcher(words()).matches()) {
            return;
        }
        boolean subquery = text.at(0).inner().isQuery();
        boolean among = operator.has("in") && !subquery;
        boolean spreadsNulls = left.isList() && (subquery || among || isList()) && operator.is(0, "=", "in");
        for (Value other : among && isList() ? items() : List.of(value)) {
            Row second = other.rowOr(Row.UNKNOWN);
            scope.fill(second, first, true);
            if (spreadsNulls && second.gains() && second.fits(first, true)) {
                scope.report(Kind.EMPTY_COLUMN, first);
            }
        }
    }

    private List<Value> items() {
        return value.rowOr(Row.OTHER).fields().stream().map(Row.Field::value).toList();
    }

    private String words() {
        return operator.tokens().stream().map(Token::syntax).collect(Collectors.joining(" "));
    }
}
