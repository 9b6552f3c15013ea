package io.keyswap.routine;

import org.jspecify.annotations.Nullable;

/**
 * What is known of a column, a variable or an expression.
 *
 * @param name a column's name, or for a type its own
 * @param key the changing column whose type it has
 * @param row its fields, where it is a row or an array of rows
 * @param text its value, where it is a string, with {@link #HOLE} for each part that is known only at run time
 * @param array whether it holds many of that key or row, as an array or a cursor does
 */
record Value(
        String name,
        Table.@Nullable Change key,
        @Nullable Row row,
        @Nullable String text,
        boolean array) {
    /** A private-use character, which the lexer takes for a letter. */
    static final String HOLE = "\uE000";

    static final Value PLAIN = new Value("", null, null, null, false);

    static Value of(Row row) {
        return new Value("", null, row, null, false);
    }

    static Value of(String text) {
        return new Value("", null, null, text, false);
    }

    Value named(String other) {
        return new Value(other, key, row, text, array);
    }

    Value asArray() {
        return new Value(name, key, row, null, true);
    }

    Value element() {
        return new Value(name, key, row, null, false);
    }

    /** The type that it has where its key's column has the given one. */
    String typeFor(String columnType) {
        return columnType.replace("[]", "") + (array ? "[]" : "");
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

    boolean holdsKey() {
        return key != null
                || (row != null
                        && row.fields().stream().anyMatch(field -> field.value().key() != null));
    }

    boolean isAffected() {
        return key != null || row != null;
    }
}
