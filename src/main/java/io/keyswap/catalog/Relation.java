package io.keyswap.catalog;

import io.keyswap.db.Json;
import io.keyswap.db.Sql;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A table, view or sequence.
 *
 * @param sql its qualified name, quoted where needed
 * @param owned whether this role has its owner's privileges
 * @param schemaOpen whether both this role and the owner may create objects in its schema
 * @param hidesRows whether row security applies to this role
 * @param reads for a view, the relations that it selects from
 * @param hasOwnGrants false while its privileges are still the built-in default
 */
public record Relation(
        long oid,
        String schema,
        String name,
        String sql,
        Kind kind,
        String persistence,
        String owner,
        boolean owned,
        boolean schemaOpen,
        boolean lockable,
        List<Long> parents,
        boolean partition,
        List<String> partitionKey,
        List<String> primaryKey,
        @Nullable String partitionBound,
        @Nullable String partitionBy,
        String replicaIdentity,
        boolean forcesRowSecurity,
        long toastBytes,
        boolean rowSecurity,
        boolean hidesRows,
        boolean typed,
        boolean inExtension,
        boolean labelled,
        boolean subscribed,
        List<String> binarySubscriptions,
        boolean hasReplicaIdentity,
        int lastColumnNumber,
        long rows,
        long bytes,
        long indexBytes,
        List<String> options,
        @Nullable String tablespace,
        @Nullable String accessMethod,
        boolean populated,
        @Nullable String definition,
        List<Long> reads,
        @Nullable String comment,
        boolean hasOwnGrants,
        List<Grant> grants,
        List<Column> columns) {
    public enum Kind {
        TABLE,
        PARTITIONED_TABLE,
        FOREIGN_TABLE,
        VIEW,
        MATERIALIZED_VIEW,
        SEQUENCE,
        OTHER
    }

    /** Relations are kept in sets, where hashing every column and grant would cost more than all the planning. */
    @Override
    public int hashCode() {
        return Long.hashCode(oid);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Relation relation && relation.oid == oid;
    }

    public Optional<Column> findColumn(String columnName) {
        return columns.stream()
                .filter(column -> column.name().equals(columnName))
                .findFirst();
    }

    public Column column(String columnName) {
        return findColumn(columnName).orElseThrow(() -> new IllegalArgumentException(sql + " has no " + columnName));
    }

    public boolean storesRows() {
        return kind == Kind.TABLE;
    }

    /** Whether logical replication can tell its rows apart only by all of their columns. */
    public boolean lacksReplicationKey() {
        return primaryKey.isEmpty() && !(hasReplicaIdentity && replicaIdentity.equals("i"));
    }

    public boolean isPartitioned() {
        return kind == Kind.PARTITIONED_TABLE;
    }

    public boolean isMaterialized() {
        return kind == Kind.MATERIALIZED_VIEW;
    }

    public boolean isTemporary() {
        return persistence.equals("t");
    }

    public boolean isView() {
        return kind == Kind.VIEW || isMaterialized();
    }

    /** The qualified name of another object in the same schema. */
    public String sibling(String otherName) {
        return Sql.name(schema, otherName);
    }

    /** A column's name for people to read. */
    public String describe(String columnName) {
        return sql + "." + (columnName.matches("[a-z_][a-z0-9_$]*") ? columnName : Sql.name(columnName));
    }

    /** The same under another qualified name, as a shard of it has. */
    public Relation called(String otherSql) {
        return Json.with(this, Relation.class, Map.of("sql", otherSql));
    }
}
