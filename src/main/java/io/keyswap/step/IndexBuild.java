package io.keyswap.step;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import java.util.List;

/** Building an index without blocking the table. */
public final class IndexBuild {
    private IndexBuild() {}

    /** A build that failed has left an invalid index of this name, so the step starts by dropping it. */
    public static Ddl step(String description, DurableId id, Relation table, String name, String create) {
        return Ddl.concurrently(
                        description,
                        id,
                        Lock.on(table, Lock.Mode.SHARE_UPDATE_EXCLUSIVE),
                        List.of(drop(table, name), create))
                .unless(isValid(table, name))
                .undoneBy(drop(table, name));
    }

    public static String isValid(Relation table, String name) {
        return "EXISTS (SELECT FROM pg_index WHERE indisvalid AND indexrelid = to_regclass("
                + Sql.literal(table.sibling(name)) + "))";
    }

    public static String drop(Relation table, String name) {
        return "DROP INDEX CONCURRENTLY IF EXISTS " + table.sibling(name);
    }
}
