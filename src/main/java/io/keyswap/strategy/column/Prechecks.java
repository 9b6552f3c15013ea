package io.keyswap.strategy.column;

import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.conversion.Conversion;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.helper.Row;
import io.keyswap.model.Finding;
import io.keyswap.rule.BackfillRules;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.strategy.column.carrier.Checks;
import io.keyswap.strategy.column.carrier.Indexes;
import io.keyswap.strategy.column.sync.Link;
import io.keyswap.strategy.column.sync.Links;
import io.keyswap.strategy.column.sync.Polymorphic;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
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
            links.conversion().filter(conversion -> !conversion.isTotal()).ifPresent(conversion -> {
                scans.addAll(unconvertible(table, conversion));
                scans.addAll(convertedChecks(table));
            });
            if (links.generated().isPresent()) {
                scans.addAll(orphans(table));
            }
            scans.addAll(BackfillRules.unvalidatedChecks(
                    job, table, job.twinsOn(table).get(0).name()));
        }
        return scans;
    }

    private List<Scan> unconvertible(Relation table, Conversion conversion) {
        List<Link> all = links.on(table);
        // Keys in the usual spelling convert and cannot collide, so one quick pass settles most tables.
        String allUsual = !conversion.mergesSpellings() || all.stream().anyMatch(Polymorphic.class::isInstance)
                ? null
                : "NOT EXISTS (SELECT FROM " + Statements.rowsOf(table) + " WHERE "
                        + all.stream()
                                .map(Link::twin)
                                .map(twin -> ChangingColumns.conversion(
                                                job.scope(), twin.old().baseType(), job::routine)
                                        .isUnusual(row.liveOf(twin)))
                                .collect(Collectors.joining(" OR "))
                        + ")";
        List<Scan> scans = new ArrayList<>();
        for (Link link : all) {
            Twin twin = link.twin();
            scans.add(scan(
                    "Check that every value in " + job.describe(twin) + " converts",
                    table,
                    Statements.rowsOf(table),
                    row.liveOf(twin),
                    row.liveOf(twin) + " IS NOT NULL AND " + link.value(row, Side.NEW) + " IS NULL",
                    Scan.Complaint.refusal(
                            Code.UNCONVERTIBLE,
                            job.describe(twin),
                            link.problem(Side.NEW).orElseThrow(),
                            job.spec().using().isPresent()
                                    ? "Correct these rows, or the expressions."
                                    : "Correct these rows, or give your own conversion with --using and --reverse."),
                    allUsual));
        }
        if (conversion.mergesSpellings()) {
            indexes.carriedOn(table).stream()
                    .filter(index -> index.unique() && !index.partial() && !index.onExpressions())
                    .forEach(index -> collisions(table, index, allUsual).ifPresent(scans::add));
        }
        return scans;
    }

    private Optional<Scan> collisions(Relation table, Index index, @Nullable String allUsual) {
        List<String> values = index.keyColumns().stream()
                .map(column -> converted(table, column))
                .toList();
        return index.keyColumns().stream()
                .flatMap(column -> job.twin(table.oid(), column).stream())
                .findFirst()
                .map(twin -> scan(
                        "Check that no two keys in " + index.name() + " become one",
                        table,
                        "(SELECT count(*) AS copies, min(%1$s::text) || ' and ' || max(%1$s::text) AS spellings FROM %2$s WHERE ROW(%3$s) IS NOT NULL GROUP BY %3$s) t"
                                .formatted(row.liveOf(twin), Statements.rowsOf(table), String.join(", ", values)),
                        "t.spellings",
                        "t.copies > 1",
                        Scan.Complaint.refusal(
                                Code.COLLISION,
                                job.describe(twin),
                                "are spelled in several ways, which collide in " + index.name() + " once converted",
                                "Merge these rows, or give one of each pair another key."),
                        allUsual));
    }

    private List<Scan> convertedChecks(Relation table) {
        String columns = table.columns().stream()
                .map(column -> converted(table, column.name()) + " AS " + Sql.name(column.name()))
                .collect(Collectors.joining(", "));
        return checks.carriedOn(table).stream()
                .filter(check -> check.valid() && checks.replay(check, Side.NEW).error() == null)
                .map(check -> scan(
                        "Check that " + check.name() + " holds for the new values",
                        table,
                        "(SELECT " + columns + " FROM " + Statements.rowsOf(table) + ") t",
                        row.liveOf(job.twinsOn(table).get(0)),
                        "NOT (" + checks.replay(check, Side.NEW).spelling() + ")",
                        checks.violation(check),
                        null))
                .toList();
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

    private String converted(Relation table, String column) {
        return job.twin(table.oid(), column)
                .map(twin -> "(" + links.of(twin).value(row, Side.NEW) + ")::"
                        + twin.fresh().type())
                .orElseGet(() -> row.column().apply(column));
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
