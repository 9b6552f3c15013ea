package io.keyswap.catalog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One table's place in one publication.
 *
 * @param oid its row of pg_publication_rel, or null where the publication does not name the table
 * @param columns empty when all are published
 */
public record Publication(
        @Nullable Long oid,
        String name,
        long table,
        boolean allTables,
        boolean publishesUpdates,
        boolean owned,
        List<String> columns,
        @Nullable String filter) {}
