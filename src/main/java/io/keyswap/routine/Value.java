package io.keyswap.routine;

import org.jspecify.annotations.Nullable;

/**
 * What is known of a column, a variable or an expression.
 *
 * @param name a column's name, or for a type its own
 * @param key the changing column whose type it has
 * @param row its fields, where it is a row or an array of rows
 * @param text its value, where it is a string, with {@link #HOLE} for each part that is known only at run time
 */
record Value(
        String name,
        Table.@Nullable Change key,
        @Nullable Row row,
        @Nullable String text) {
    /** A private-use character, which the lexer takes for a letter. */
    static final String HOLE = "\uE000";

    static final Value PLAIN = new Value("", null, null, null);

    static Value of(Row row) {
        return new Value("", null, row, null);
    }

    static Value of(String text) {
        return new Value("", null, null, text);
    }

    Value named(String other) {
        return new Value(other, key, row, text);
    }

    Row rowOr(Row otherwise) {
        return row == null ? otherwise : row;
    }

    String textOrHole() {
        return text == null ? HOLE : text;
    }

    boolean gains() {
        return row != null && row.gains();
    }

    boolean isAffected() {
        return key != null || row != null;
    }
}
