package io.keyswap.strategy.publicid;

import io.keyswap.carrier.Attachments;
import io.keyswap.carrier.Publications;
import io.keyswap.carrier.Routines;
import io.keyswap.carrier.TriggerMuting;
import io.keyswap.carrier.Views;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Relation;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.helper.Row;
import io.keyswap.layout.Layout;
import io.keyswap.rule.BackfillRules;
import io.keyswap.rule.TableRules;
import io.keyswap.scope.Job;
import io.keyswap.step.DurableId;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.List;

/** What a public id needs of its table and its rows. */
record IdRules(IdColumn id, Attachments attachments) {
    void inspect(Findings findings) {
        Job job = id.job();
        Relation table = id.table();
        id.drawing().ifPresent(drawing -> drawing.inspect(findings));
        TableRules.inspect(job, table, findings);
        Layout.of(job).inspect(job, findings);
        BackfillRules.inspect(job, table, findings);
        attachments.inspect(Side.NEW, findings);
        new TriggerMuting(job, attachments).inspect(Side.NEW, findings);
        new Publications(job).inspect(Side.NEW, findings);
        if (id.isAdded()) {
            new Routines(job, new Views(job)).inspect(Side.NEW, findings);
        }
        if (table.isPartitioned() || job.catalog().hasParentOrChild(table)) {
            findings.refuse(
                    Code.PUBLIC_ID,
                    table.sql(),
                    table.sql() + " has partitions or inheritance, so no index can keep " + id.name() + " unique.",
                    "Keep the ids in a table of their own.");
        }
        Column column = id.column();
        if (column.generated() || column.isIdentity() || table.primaryKey().contains(column.name())) {
            findings.refuse(
                    Code.PUBLIC_ID,
                    id.describe(),
                    id.describe() + " is a generated column, an identity or part of the primary key.",
                    "Give --add-column another name.");
        }
        if (id.isMadeOutside()) {
            findings.warn(
                    Code.OWN_IDS,
                    id.describe(),
                    "From cutover on, a row that is inserted without " + id.name()
                            + (id.drawing().isPresent() ? " gets one from the database alone." : " is rejected."),
                    "Have the application write the id itself before you cut over.");
        }
    }

    /** Dropping the column would take some of these along without a word. */
    void inspectDrop(Findings findings) {
        id.job().catalog().shadowDependents().stream()
                .filter(dependent -> dependent.via() == Dependent.Via.COLUMN
                        && !List.of("own", "n").contains(String.valueOf(dependent.kind()))
                        && !DurableId.isHelper(dependent.description()))
                .forEach(dependent -> findings.refuseDrop(dependent));
    }

    List<Scan> prechecks() {
        Relation table = id.table();
        List<Scan> scans = new ArrayList<>(BackfillRules.unvalidatedChecks(
                id.job(), table, table.primaryKey().get(0)));
        if (id.present().isPresent() && new IdIndexes(id).own().isEmpty()) {
            scans.add(new Scan(
                    "Look for duplicates in " + id.describe(),
                    id.tableId(),
                    table,
                    "(SELECT t.%s AS value, count(*) AS copies FROM %s WHERE NOT %s GROUP BY 1) t"
                            .formatted(id.sql(), Statements.rowsOf(table), id.isEmpty(Row.called("t", Side.NEW))),
                    "t.value",
                    "t.copies > 1",
                    Scan.Complaint.refusal(
                            Code.COLLISION, id.describe(), "are in several rows", "Empty all but one row of each."),
                    null));
        }
        return scans;
    }
}
