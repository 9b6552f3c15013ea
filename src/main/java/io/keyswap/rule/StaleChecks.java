package io.keyswap.rule;

import io.keyswap.catalog.Check;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Scan;

/** Valid CHECK constraints that old rows no longer meet, because they read the clock, a function or another table. */
public final class StaleChecks {
    private static final String ADVICE =
            "PostgreSQL checks a row whenever it is written, and the migration writes every row."
                    + " Correct or delete these rows, or drop the constraint and add it again as NOT VALID after the migration.";

    private StaleChecks() {}

    public static Scan scan(Job job, Check check) {
        Relation table = job.catalog().relation(check.table());
        String shown = job.twinsOn(table).stream()
                .findFirst()
                .map(Twin::name)
                .orElse(job.scope().key().name());
        return new Scan(
                "Check the rows of " + table.sql() + " against " + check.name(),
                job.idOf(table),
                table,
                // With no alias, since a check of the whole row names its table.
                "ONLY " + table.sql(),
                Sql.name(shown),
                "NOT (" + check.expression() + ")",
                Scan.Complaint.refusal(
                        Code.CHECK,
                        table.describe(shown),
                        "are in rows that no longer meet the valid constraint " + check.name(),
                        ADVICE),
                null);
    }

    /** @param domain its label names the domain's constraint */
    public static Scan scan(Job job, Holder domain) {
        Relation table = job.catalog().relation(domain.table());
        String name = table.describe(domain.column());
        return domain.scan(
                "Check " + name + " against " + domain.label(),
                table,
                Scan.Complaint.refusal(
                        Code.CHECK,
                        name,
                        "no longer meet the valid constraint " + domain.label(),
                        "Correct or delete these rows, or drop the constraint and add it again as NOT VALID after the migration."));
    }
}
