package io.keyswap.catalog;

import io.keyswap.db.Json;
import io.keyswap.db.Session;
import io.keyswap.db.ShardSizes;
import io.keyswap.db.Sql;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The tables, among some, whose rows an extension keeps elsewhere.
 *
 * @param cluster null unless Citus manages one of them
 */
public record Managed(List<Table> tables, @Nullable Cluster cluster) {
    public enum Extension {
        CITUS,
        TIMESCALEDB
    }

    /**
     * @param distributedBy null for a table that is not split by a column
     * @param hasLeftovers whether the table itself still stores the rows that it had before they were distributed
     */
    public record Table(
            long oid, Extension extension, @Nullable String distributedBy, int shards, boolean hasLeftovers) {}

    /**
     * @param version the major version of Citus
     * @param coordinator whether this connection is to the coordinator
     * @param unsynced the workers that lack the coordinator's metadata
     */
    public record Cluster(int version, boolean coordinator, List<String> unsynced) {}

    public static Managed among(Session session, Collection<Long> oids) {
        List<String> extensions = session.column("SELECT extname FROM pg_catalog.pg_extension");
        List<Table> tables = new ArrayList<>();
        Cluster cluster = null;
        if (extensions.contains("citus")) {
            tables.addAll(session.rows(Table.class, Sql.file("citus/tables.sql"), Sql.array(oids)));
            cluster = tables.isEmpty() ? null : session.row(Cluster.class, Sql.file("citus/cluster.sql"));
        }
        if (extensions.contains("timescaledb")) {
            tables.addAll(session.rows(Table.class, Sql.file("catalog/hypertables.sql"), Sql.array(oids)));
        }
        return new Managed(List.copyOf(tables), cluster);
    }

    public Optional<Table> find(long oid) {
        return tables.stream().filter(table -> table.oid() == oid).findFirst();
    }

    Map<Long, ShardSizes.Size> sizes(Session session) {
        return ShardSizes.measured(session, tables.stream().map(Table::oid).toList());
    }

    static Relation sized(Relation table, List<Index> indexes, Map<Long, ShardSizes.Size> sizes) {
        ShardSizes.Size size = sizes.get(table.oid());
        if (size == null) {
            return table;
        }
        long indexBytes = indexes.stream()
                .filter(index -> index.table() == table.oid())
                .mapToLong(Index::bytes)
                .sum();
        return Json.with(
                table, Relation.class, Map.of("rows", size.rows(), "bytes", size.bytes(), "indexBytes", indexBytes));
    }

    static Index sized(Index index, Map<Long, ShardSizes.Size> sizes) {
        ShardSizes.Size size = sizes.get(index.oid());
        return size == null ? index : Json.with(index, Index.class, Map.of("bytes", size.bytes()));
    }
}
