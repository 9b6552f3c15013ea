package io.keyswap.reference;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A key whose references are looked for.
 *
 * @param widenedTo as in {@link ReferenceFinder.Key}
 */
record Target(Table table, Table.Column column, @Nullable String widenedTo) {
    private static final Pattern INTEGER = Pattern.compile("-?\\d{1,18}");
    private static final Pattern UUID = Pattern.compile("\\p{XDigit}{8}(?:-?\\p{XDigit}{4}){3}-?\\p{XDigit}{12}");

    String sql() {
        return table.describe(column);
    }

    /** Whether a column can hold this key, and would then have to change with it. */
    boolean concerns(Table.Column other) {
        if (column.isInteger() && widenedTo != null) {
            return other.isNarrowerThan(widenedTo);
        }
        return hasTypeOf(other)
                || (other.base().equals("text")
                        && (column.isInteger() || column.base().equals("uuid")));
    }

    boolean hasTypeOf(Table.Column other) {
        return column.base().equals(other.base()) || (column.isInteger() && other.isInteger());
    }

    /** Whether the key's type reads this text. */
    boolean accepts(String value) {
        return column.isInteger()
                ? INTEGER.matcher(value).matches()
                : !column.base().equals("uuid") || UUID.matcher(value).matches();
    }
}
