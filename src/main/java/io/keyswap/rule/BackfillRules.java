package io.keyswap.rule;

import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.DurableId;
import io.keyswap.step.Limits;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What adding a column to a table, and updating every row, needs of it. */
public final class BackfillRules {
    private BackfillRules() {}

    public static void inspect(Job job, Relation table, Findings findings) {
        String name = table.sql();
        if (job.twinsOn(table).stream().anyMatch(twin -> twin.fresh().number() > Limits.MAX_COLUMNS)
                || (job.spec().addColumn().isPresent()
                        && job.scope().origin().addsColumn()
                        && table.findColumn(job.scope().origin().column()).isEmpty()
                        && table.lastColumnNumber() >= Limits.MAX_COLUMNS)) {
            findings.refuse(
                    Code.COLUMNS,
                    name,
                    name + " has used all " + Limits.MAX_COLUMNS
                            + " columns that a table may have, dropped ones included.",
                    "Copy it into a new table first.");
        }
        job.twinsOn(table).stream()
                .filter(twin -> table.partitionKey().contains(twin.name()))
                .forEach(twin -> findings.refuse(
                        Code.PARTITION_KEY,
                        job.describe(twin),
                        job.describe(twin) + " is in its table's partition key, which PostgreSQL cannot change.",
                        "Create a table that is partitioned by the new type, and move the rows there."));
        job.userAttachmentsOn(table).stream()
                .filter(rule -> rule.kind() == Attachment.Kind.RULE && rule.onAnyUpdate() && !rule.isDisabled())
                .filter(rule -> job.live() == Side.OLD && table.storesRows())
                .forEach(rule -> findings.refuse(
                        Code.UPDATE_RULE,
                        "rule " + rule.name() + " on " + name,
                        "Rule " + rule.name() + " on " + name + " would rewrite the backfill's updates.",
                        "Replace it with a trigger, or disable it until cutover."));
    }

    /** PostgreSQL checks every constraint on any update, so the backfill could not touch such a row. */
    public static List<Scan> unvalidatedChecks(Job job, Relation table, String shown) {
        Map<String, String> conditions = new TreeMap<>();
        job.catalog().checksOn(table).stream()
                .filter(check -> !check.valid() && check.enforced() && !DurableId.isHelper(check.name()))
                .filter(check -> !job.adopts("pg_constraint", check.oid()))
                .forEach(check -> conditions.put(check.name(), check.expression()));
        for (Column column : table.columns()) {
            Column.NotNull rule = column.notNullConstraint();
            if (rule != null && !rule.valid()) {
                conditions.put(rule.name(), Sql.name(column.name()) + " IS NOT NULL");
            }
        }
        return conditions.entrySet().stream()
                .map(condition -> new Scan(
                        "Check the rows against " + condition.getKey(),
                        job.idOf(table),
                        table,
                        Statements.rowsOf(table),
                        "t." + Sql.name(shown),
                        "NOT (" + condition.getValue() + ")",
                        Scan.Complaint.refusal(
                                Code.NOT_VALID_CHECK,
                                table.describe(shown),
                                "are in rows that break the NOT VALID constraint " + condition.getKey()
                                        + ", and so cannot be updated",
                                "Correct these rows, or drop the constraint until the backfill is done."),
                        null))
                .toList();
    }
}
