package io.keyswap.step;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Copies a table's rows into another, some pages at a time. In its SQL the row is called {@code t}.
 *
 * @param setUp what each batch runs first
 * @param insert the statement up to its WHERE
 * @param ranges the table in which each batch notes its pages, so that none is copied twice
 */
public record RowCopy(
        String description, DurableId table, Relation relation, String setUp, String insert, String ranges)
        implements Step {
    /** Says how many rows it copied, and one more. */
    public List<String> batch(String firstPage, String lastPage) {
        return List.of(
                setUp,
                insert + " WHERE " + Backfill.onPages(firstPage, lastPage),
                "INSERT INTO " + ranges + " VALUES (" + Sql.regclass(relation.sql()) + ", " + firstPage + ", "
                        + lastPage + ")");
    }

    /** A query for the first and the last page of each range that is done, in order. */
    public String done() {
        return "SELECT first, last FROM " + ranges + " WHERE relation = " + Sql.regclass(relation.sql())
                + " ORDER BY first";
    }

    @Override
    public List<Lock> locks() {
        return List.of(Lock.on(relation, Lock.Mode.ACCESS_SHARE));
    }

    @Override
    public @Nullable String doneWhen() {
        return null;
    }

    @Override
    public List<String> sql(Duration lockTimeout) {
        return batch(":first_page", ":last_page");
    }
}
