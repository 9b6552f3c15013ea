package io.keyswap.ledger;

import org.jspecify.annotations.Nullable;

/**
 * A column that a migration knows, as it was last seen.
 *
 * @param table its table's OID now
 * @param seenAs that OID when the column was seen; another one means a restore, which renumbers columns
 * @param detail a reference's condition, or a twin as JSON
 */
public record Member(
        Role role,
        long table,
        long seenAs,
        String tableName,
        String name,
        int number,
        @Nullable String detail) {
    public enum Role {
        KEY,
        TWIN,
        REFERENCE,
        /** The column that gives a time-ordered format its time. */
        TIME,
        /** A public id, once its column exists. */
        ID,
        /** The old key, where finalize kept it. */
        KEPT
    }
}
