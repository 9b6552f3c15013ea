package io.keyswap.db;

import java.util.Collection;
import java.util.Map;
import java.util.stream.Collectors;

/** The sizes of tables that Citus manages. On the coordinator these tables are empty, so the shards are asked. */
public final class ShardSizes {
    /** Of a table or an index. */
    public record Size(long oid, long rows, long bytes) {}

    private ShardSizes() {}

    /** By the OIDs of the tables and of their indexes. */
    public static Map<Long, Size> measured(Session session, Collection<Long> tables) {
        return read(session, tables, "pg_relation_size(oid)");
    }

    /** The same from the statistics, which takes no lock. */
    public static Map<Long, Size> estimated(Session session, Collection<Long> tables) {
        return read(session, tables, "relpages::bigint * current_setting('block_size')::int");
    }

    private static Map<Long, Size> read(Session session, Collection<Long> tables, String bytes) {
        if (tables.isEmpty() || !session.holds("to_regclass('pg_catalog.pg_dist_partition') IS NOT NULL")) {
            return Map.of();
        }
        return session.rows(Size.class, Sql.fill("citus/sizes.sql", Map.of("bytes", bytes)), Sql.array(tables)).stream()
                .collect(Collectors.toMap(Size::oid, size -> size));
    }
}
