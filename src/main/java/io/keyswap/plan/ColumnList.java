package io.keyswap.plan;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A trigger that never fires. Its UPDATE OF list lets the other triggers find their columns after a rename. Column
 * numbers would not do, since a restore changes them.
 *
 * @param others the columns in the list after the old and the new one of each twin
 */
record ColumnList(Job job, Relation table, DurableId owner, List<String> others) {
    private static final String SUFFIX = "_columns";

    static ColumnList of(Job job, Links links, Relation table) {
        Set<String> others = new LinkedHashSet<>();
        if (table.equals(job.keyTable())) {
            job.timeColumn().ifPresent(others::add);
            others.addAll(job.scope().origin().hooked() ? table.primaryKey() : List.of());
        }
        job.twinsOn(table).stream()
                .filter(job::isPolymorphic)
                .sorted(Comparator.comparing(twin -> twin.id().text()))
                .forEach(twin -> others.addAll(links.polymorphic(twin).conditionColumns()));
        job.twinsOn(table).forEach(twin -> others.remove(twin.name()));
        return new ColumnList(
                job,
                table,
                job.twinsOn(table).get(0).routineId().part(job.idOfTwins(table).text()),
                List.copyOf(others));
    }

    static boolean isOne(String trigger) {
        return trigger.endsWith(SUFFIX);
    }

    String name() {
        return owner.helper(Side.NEW) + SUFFIX;
    }

    /** Counted from 1. */
    int position(Twin twin, Side side) {
        return 2 * twins().indexOf(twin) + side.ordinal() + 1;
    }

    int position(String other) {
        return 2 * twins().size() + others.indexOf(other) + 1;
    }

    /** SQL for the columns' present names, as an array, given SQL for the table's OID. */
    String names(String relation) {
        return "ARRAY(SELECT attname::text FROM pg_trigger, unnest(tgattr) WITH ORDINALITY AS listed (number, position), pg_attribute"
                + " WHERE tgrelid = " + relation + " AND tgname = " + Sql.literal(name())
                + " AND attrelid = tgrelid AND attnum = number ORDER BY position)";
    }

    String create(Side shadow) {
        Row row = Row.bare(shadow);
        String columns = Stream.concat(
                        twins().stream()
                                .flatMap(twin -> Stream.of(Side.values()).map(side -> row.of(twin, side))),
                        others.stream().map(Sql::name))
                .collect(Collectors.joining(", "));
        return "CREATE OR REPLACE TRIGGER " + Sql.name(name()) + " BEFORE UPDATE OF " + columns + " ON " + table.sql()
                + " WHEN (false) EXECUTE FUNCTION suppress_redundant_updates_trigger()";
    }

    String drop() {
        return "DROP TRIGGER IF EXISTS " + Sql.name(name()) + " ON " + table.sql();
    }

    String exists() {
        return "EXISTS (SELECT FROM pg_trigger WHERE tgrelid = " + Sql.regclass(table.sql()) + " AND tgname = "
                + Sql.literal(name()) + ")";
    }

    private List<Twin> twins() {
        return job.twinsOn(table).stream()
                .sorted(Comparator.comparing(twin -> twin.id().text()))
                .toList();
    }
}
