package io.keyswap.catalog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One table's place in one publication.
 *
 * @param oid its row of pg_publication_rel, or null where the publication does not name the table
 * @param leftOut whether a publication of all tables does not send this one, as EXCEPT has it. It still sends keyswap's.
 * @param listedAsException whether its EXCEPT list names this very table
 * @param columns empty when all are published
 */
public record Publication(
        @Nullable Long oid,
        String name,
        long table,
        boolean allTables,
        boolean leftOut,
        boolean listedAsException,
        boolean publishesUpdates,
        boolean publishesDeletes,
        boolean owned,
        List<String> columns,
        @Nullable String filter) {}
