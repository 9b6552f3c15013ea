package io.keyswap.helper;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.DurableId;
import io.keyswap.step.Side;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A trigger that never fires. Its UPDATE OF list lets the other triggers find their columns after a rename. Column
 * numbers would not do, since a restore changes them.
 *
 * @param others the columns in the list after the old and the new one of each twin
 */
public record ColumnList(Job job, Relation table, DurableId owner, List<String> others) {
    private static final String SUFFIX = "_columns";

    public static boolean isOne(String trigger) {
        return trigger.endsWith(SUFFIX);
    }

    public String name() {
        return owner.helper(Side.NEW) + SUFFIX;
    }

    /** Counted from 1. */
    public int position(Twin twin, Side side) {
        return 2 * twins().indexOf(twin) + side.ordinal() + 1;
    }

    public int position(String other) {
        return 2 * twins().size() + others.indexOf(other) + 1;
    }

    /** SQL for the columns' present names, as an array, given SQL for the table's OID. A shard's trigger has a longer name. */
    public String names(String relation) {
        return "ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute"
                + " WHERE tgrelid = " + relation + " AND starts_with(tgname, " + Sql.literal(name())
                + ") AND attrelid = tgrelid AND attnum = number ORDER BY position)";
    }

    public String create(Side shadow) {
        Row row = Row.bare(shadow);
        String columns = Stream.concat(
                        twins().stream()
                                .flatMap(twin -> Stream.of(Side.values()).map(side -> row.of(twin, side))),
                        others.stream().map(Sql::name))
                .collect(Collectors.joining(", "));
        return "CREATE OR REPLACE TRIGGER " + Sql.name(name()) + " BEFORE UPDATE OF " + columns + " ON " + table.sql()
                + " WHEN (false) EXECUTE FUNCTION suppress_redundant_updates_trigger()";
    }

    public String drop() {
        return "DROP TRIGGER IF EXISTS " + Sql.name(name()) + " ON " + table.sql();
    }

    public String exists() {
        return "EXISTS (SELECT FROM pg_trigger WHERE tgrelid = " + Sql.regclass(table.sql()) + " AND tgname = "
                + Sql.literal(name()) + ")";
    }

    private List<Twin> twins() {
        return job.twinsOn(table).stream()
                .sorted(Comparator.comparing(twin -> twin.id().text()))
                .toList();
    }
}
