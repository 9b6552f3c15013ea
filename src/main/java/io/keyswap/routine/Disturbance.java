package io.keyswap.routine;

/**
 * A statement that a migration makes fail, or changes the result of.
 *
 * @param routine the signature of the routine that holds it, or an empty string
 * @param detail the table, or for {@link Kind#NARROW_ARGUMENT} what is passed to what
 */
public record Disturbance(Kind kind, String routine, String detail, String statement) {
    public enum Kind {
        /** Values and columns are matched by position, and only one side changes. */
        BY_POSITION,
        /** The same, but the other side is known only at run time and may change too. */
        PERHAPS_BY_POSITION,
        /** The answer depends on every column's value, and an added column is null at first. */
        EMPTY_COLUMN,
        NATURAL_JOIN,
        NARROW_ARGUMENT,
        /** A whole row becomes JSON, text or the like. */
        SERIALIZED_ROW,
        NO_COLUMN_LIST,
        SELECT_STAR,
        /** A variable whose compiled type can go out of date. */
        COMPILED_TYPE
    }
}
