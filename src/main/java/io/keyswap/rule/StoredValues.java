package io.keyswap.rule;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.DurableId;
import io.keyswap.step.Scan;
import io.keyswap.step.Statements;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Stored generated columns. Their values outlive a change of the functions that gave them, but not an insert into a copy,
 * nor any update of a table that has a BEFORE UPDATE trigger, as every table with a shadow does.
 */
public final class StoredValues {
    private StoredValues() {}

    public static List<Column> columnsOf(Relation table) {
        return table.columns().stream()
                .filter(column -> column.generated() && !column.virtual())
                .toList();
    }

    /** The rows whose value is not what the expression gives now. */
    public static Scan scan(Job job, Relation table, Column column) {
        return scan(job, table, column, Statements.rowsOf(table));
    }

    /** The same among some rows, which are called {@code t}. */
    public static Scan scan(Job job, Relation table, Column column, String rows) {
        String name = table.describe(column.name());
        return new Scan(
                "Compare " + name + " with its expression",
                job.idOf(table),
                table,
                rows,
                "t." + Sql.name(column.name()),
                differs(column),
                Scan.Complaint.refusal(
                        Code.STORED_VALUE,
                        name,
                        "differ from what the generated column's expression, " + column.defaultExpression()
                                + ", gives now, and the migration would have PostgreSQL compute them again",
                        "To keep them, put back the function that gave them, or make the column plain with DROP EXPRESSION."
                                + " To renew them, update those rows, setting a column of the expression to itself."),
                null);
    }

    /** A condition for the backfill's UPDATE, which fails on a row whose stored values that update would change. */
    public static Optional<String> guard(Relation table) {
        if (columnsOf(table).isEmpty()) {
            return Optional.empty();
        }
        // SQL has no RAISE, so the message fails as a boolean.
        return Optional.of(columnsOf(table).stream()
                .map(column -> "WHEN " + differs(column) + " THEN "
                        + Sql.literal("the backfill would change a stored value of " + table.describe(column.name())))
                .collect(Collectors.joining(" ", "(CASE ", " ELSE 'true' END)::boolean")));
    }

    /** Holds while no routine of the user's is newer than keyswap's triggers on the table. */
    public static String noRoutineReplaced(Relation table) {
        return "NOT EXISTS (SELECT FROM pg_proc WHERE oid >= 16384 AND proname !~ '^id[$]' AND age(xmin) <= ("
                + "SELECT max(age(xmin)) FROM pg_trigger WHERE tgrelid = " + Sql.regclass(table.sql())
                + " AND tgname ~ " + Sql.literal(DurableId.HELPER) + "))";
    }

    public static void warnOfTrigger(Relation table, Column column, Findings findings) {
        String name = table.describe(column.name());
        findings.warn(
                Code.STORED_VALUE,
                name,
                "While " + table.sql() + " has keyswap's trigger, PostgreSQL computes " + name
                        + " again in every UPDATE of a row.",
                "Until the migration has ended, do not replace a function that " + column.defaultExpression()
                        + " calls.");
    }

    /** As text, since a type may have no equality, or one that takes 1.0 for 1.00. */
    private static String differs(Column column) {
        return "t.%1$s::%3$s::text COLLATE \"C\" IS DISTINCT FROM (%2$s)::%3$s::text COLLATE \"C\""
                .formatted(Sql.name(column.name()), column.defaultExpression(), column.baseType());
    }
}
