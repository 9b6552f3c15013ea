package io.keyswap.reference;

import org.jspecify.annotations.Nullable;

/**
 * A reason to think that a column holds a key, before its values are compared with the key's.
 *
 * @param exact whether the reason would do without the values
 * @param history whether the table is likely to remember rows that were deleted
 * @param when the rows that it is about, in a polymorphic column
 * @param reason a sentence
 */
record Lead(
        Target target,
        Table table,
        Table.Column column,
        boolean exact,
        boolean history,
        @Nullable String when,
        String reason) {
    String sql() {
        return table.describe(column);
    }
}
