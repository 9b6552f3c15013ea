package io.keyswap.catalog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A foreign key.
 *
 * @param parent the foreign key that this one is a partition's copy of
 * @param definition without NOT VALID
 * @param actionTriggers the names of its triggers for DELETE and for UPDATE, which fire in the order of their names
 * @param triggersAltered whether a superuser has disabled its triggers or changed when they fire
 */
public record ForeignKey(
        long oid,
        String name,
        long table,
        long referencedTable,
        @Nullable Long parent,
        String definition,
        boolean valid,
        List<String> columns,
        List<String> referencedColumns,
        boolean mayReference,
        boolean triggersAltered,
        List<String> actionTriggers,
        @Nullable String comment) {}
