package io.keyswap.strategy.column;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.helper.Row;
import io.keyswap.model.Finding;
import io.keyswap.rule.BackfillRules;
import io.keyswap.rule.ConversionChecks;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.strategy.column.carrier.Checks;
import io.keyswap.strategy.column.carrier.Indexes;
import io.keyswap.strategy.column.sync.Links;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the data, before anything is changed, for what would stop the migration half way. */
final class Prechecks {
    private final Job job;
    private final Links links;
    private final Indexes indexes;
    private final Checks checks;
    private final Row row = Row.called("t", Side.NEW);

    Prechecks(Job job, Links links, Indexes indexes, Checks checks) {
        this.job = job;
        this.links = links;
        this.indexes = indexes;
        this.checks = checks;
    }

    List<Scan> scans() {
        List<Scan> scans = new ArrayList<>();
        for (Relation table : job.leaves()) {
            links.conversion()
                    .filter(conversion -> !conversion.isTotal())
                    .ifPresent(conversion -> scans.addAll(new ConversionChecks(
                                    job,
                                    job::routine,
                                    twin -> links.of(twin).value(row, Side.NEW),
                                    twin -> links.of(twin).problem(Side.NEW).orElseThrow())
                            .on(
                                    table,
                                    indexes.carriedOn(table),
                                    checks.carriedOn(table),
                                    check -> checks.replay(check, Side.NEW))));
            if (links.generated().isPresent()) {
                scans.addAll(orphans(table));
            }
            scans.addAll(BackfillRules.unvalidatedChecks(
                    job, table, job.twinsOn(table).get(0).name()));
        }
        return scans;
    }

    private List<Scan> orphans(Relation table) {
        List<Scan> scans = new ArrayList<>();
        for (Twin twin : job.twinsOn(table)) {
            if (!job.mayHaveOrphans(twin)) {
                continue;
            }
            boolean asText = job.isPolymorphic(twin);
            String refers = asText ? "(" + links.polymorphic(twin).condition() + ") AND " : "";
            scans.add(scan(
                    "Look for orphans in " + job.describe(twin),
                    table,
                    "(SELECT %s AS value FROM %s WHERE %s%s IS NOT NULL) t LEFT JOIN %s parent ON parent.%s%s = t.value"
                            .formatted(
                                    job.holdsArrays(twin) ? "unnest(" + row.liveOf(twin) + ")" : row.liveOf(twin),
                                    Statements.rowsOf(table),
                                    refers,
                                    row.liveOf(twin),
                                    job.keyTable().sql(),
                                    Sql.name(job.scope().key().name()),
                                    asText ? "::text" : ""),
                    "t.value",
                    "t.value IS NOT NULL AND parent."
                            + Sql.name(job.scope().key().name()) + " IS NULL",
                    new Scan.Complaint(
                            Finding.Severity.WARNING,
                            Code.ORPHANS,
                            job.describe(twin),
                            "are orphans: they match no row of "
                                    + job.keyTable().sql(),
                            "Each gets a new key that matches no row either, and finalize drops the old value. Save or delete them first if that matters."),
                    null));
        }
        return scans;
    }

    private Scan scan(
            String description,
            Relation table,
            String rows,
            String value,
            String inTheWay,
            Scan.Complaint complaint,
            @Nullable String doneWhen) {
        return new Scan(description, job.idOf(table), table, rows, value, inTheWay, complaint, doneWhen);
    }
}
