package io.keyswap.catalog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An index, and the constraint that it backs.
 *
 * @param definition all that follows the table's name in CREATE INDEX
 * @param exclusion an exclusion constraint or temporal key, as ADD CONSTRAINT takes it
 * @param deferral the constraint's DEFERRABLE clause with a leading space, or empty
 * @param parent the partitioned index that it is attached to
 * @param statistics the statistics target of each of its columns, or -1
 */
public record Index(
        long oid,
        long table,
        String name,
        boolean unique,
        String definition,
        Constraint constraint,
        @Nullable Long constraintOid,
        @Nullable String exclusion,
        String deferral,
        boolean valid,
        String method,
        @Nullable Long parent,
        List<String> keyColumns,
        List<String> includedColumns,
        boolean onExpressions,
        boolean partial,
        @Nullable String predicate,
        List<Key> keys,
        boolean nullsNotDistinct,
        List<String> options,
        @Nullable String tablespace,
        boolean clustered,
        boolean replicaIdentity,
        List<Integer> statistics,
        @Nullable String comment,
        @Nullable String constraintComment,
        long bytes) {
    /**
     * One key column of a unique index.
     *
     * @param equality its collation and its operator
     */
    public record Key(String expression, String equality) {}

    public enum Constraint {
        NONE,
        PRIMARY_KEY,
        UNIQUE,
        EXCLUSION
    }

    public boolean isPrimaryKey() {
        return constraint == Constraint.PRIMARY_KEY;
    }

    public boolean backsConstraint() {
        return constraint != Constraint.NONE;
    }
}
