package io.keyswap.rule;

import io.keyswap.catalog.ForeignKey;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.scope.Job;
import io.keyswap.step.Scan;
import java.util.List;
import java.util.stream.Collectors;

/** Rows that break a foreign key which is marked valid. The swap adds the key again, and could not validate it. */
public final class Orphans {
    /**
     * How a foreign key finds the row {@code parent} for a row {@code t}.
     *
     * @param temporal whether its last column is a period, which several rows may cover together
     */
    public record Match(long oid, boolean matchesFull, boolean temporal, String condition) {}

    private Orphans() {}

    /** One anti-join, as in PostgreSQL's own validation. */
    public static Scan scan(Job job, ForeignKey key, Match match) {
        Relation table = job.catalog().relation(key.table());
        Relation parent = job.catalog().relation(key.referencedTable());
        List<String> own =
                key.columns().stream().map(name -> "t." + Sql.name(name)).toList();
        String refers = own.stream()
                .map(column -> column + " IS NOT NULL")
                .collect(Collectors.joining(match.matchesFull() ? " OR " : " AND ", "(", ")"));
        String parents = match.temporal() ? periods(parent, key.referencedColumns()) : rows(parent);
        return new Scan(
                "Look for rows that break foreign key " + key.name() + " on " + table.sql(),
                job.idOf(table),
                table,
                rows(table) + " t LEFT JOIN " + parents + " parent ON " + match.condition(),
                "(" + String.join(", ", own) + ")",
                refers + " AND parent." + Sql.name(key.referencedColumns().get(0)) + " IS NULL",
                Scan.Complaint.refusal(
                        Code.ORPHANS,
                        key.columns().stream().map(table::describe).collect(Collectors.joining(", ")),
                        "match no row of " + parent.sql() + ", although the foreign key " + key.name()
                                + " is marked valid, so it could not be validated after the swap",
                        "Correct or delete these rows, which were written with triggers off, or add the foreign key again as NOT VALID."),
                null);
    }

    private static String rows(Relation table) {
        return (table.isPartitioned() ? "" : "ONLY ") + table.sql();
    }

    private static String periods(Relation table, List<String> columns) {
        int last = columns.size() - 1;
        return "(SELECT %1$s, range_agg(%2$s) AS %2$s FROM %3$s GROUP BY %1$s)"
                .formatted(Sql.names(columns.subList(0, last)), Sql.name(columns.get(last)), rows(table));
    }
}
