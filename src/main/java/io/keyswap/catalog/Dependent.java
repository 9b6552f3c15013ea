package io.keyswap.catalog;

import org.jspecify.annotations.Nullable;

/**
 * One row of pg_depend.
 *
 * @param catalog the system catalog that holds the dependent object
 * @param number its column, where it is a column of a relation
 * @param subject what it depends on, described
 * @param kind its relkind or contype; {@code view} for a view's rule; for a default {@code own}, {@code generated}, or {@code shared} where it draws on an identity's sequence
 * @param relation the relation that a rule, policy, trigger or default is on
 */
public record Dependent(
        Via via,
        String catalog,
        long oid,
        int number,
        String description,
        String subject,
        @Nullable String kind,
        @Nullable Long relation) {
    /** The way in which an object comes to depend on a changed column. */
    public enum Via {
        COLUMN,
        KEY,
        SEQUENCE,
        VIEW,
        VIEW_ROW,
        TABLE_ROW
    }
}
