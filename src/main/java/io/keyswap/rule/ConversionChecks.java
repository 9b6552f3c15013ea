package io.keyswap.rule;

import io.keyswap.catalog.Check;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.conversion.Conversion;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Scan;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table for values that would not convert, that would become equal, or that would break a constraint.
 *
 * @param value SQL for the new value of a twin in the row {@code t}, which is null if it has none
 * @param problem what is wrong with such values
 */
public record ConversionChecks(
        Job job, UnaryOperator<String> functionName, Function<Twin, String> value, Function<Twin, String> problem) {
    /** @param indexes and checks are those on the columns that change */
    public List<Scan> on(Relation table, List<Index> indexes, List<Check> checks, Function<Check, Replay> replay) {
        List<Scan> scans = unconvertible(table, indexes);
        scans.addAll(convertedChecks(table, checks, replay));
        return scans;
    }

    public static Scan.Complaint violation(Relation table, Check check) {
        return Scan.Complaint.refusal(
                Code.CHECK,
                table.sql(),
                "break constraint " + check.name() + " once they are converted",
                "Correct these rows, or change or drop the constraint.");
    }

    private List<Scan> unconvertible(Relation table, List<Index> indexes) {
        List<Twin> all = job.twinsOn(table);
        Conversion conversion = ChangingColumns.conversion(job.scope(), functionName);
        // Keys in the usual spelling convert and cannot collide, so one quick pass settles most tables.
        String allUsual = !conversion.mergesSpellings() || all.stream().anyMatch(job::isPolymorphic)
                ? null
                : "NOT EXISTS (SELECT 1 FROM " + Statements.rowsOf(table) + " WHERE "
                        + all.stream()
                                .map(twin -> ChangingColumns.conversion(
                                                job.scope(), twin.old().baseType(), functionName)
                                        .isUnusual("t." + twin.live()))
                                .collect(Collectors.joining(" OR "))
                        + ")";
        List<Scan> scans = new ArrayList<>();
        for (Twin twin : all) {
            scans.add(scan(
                    "Check that every value in " + job.describe(twin) + " converts",
                    table,
                    Statements.rowsOf(table),
                    "t." + twin.live(),
                    "t." + twin.live() + " IS NOT NULL AND " + value.apply(twin) + " IS NULL",
                    Scan.Complaint.refusal(
                            Code.UNCONVERTIBLE,
                            job.describe(twin),
                            problem.apply(twin),
                            job.spec().using().isPresent()
                                    ? "Correct these rows, or the expressions."
                                    : "Correct these rows, or give your own conversion with --using and --reverse."),
                    allUsual));
        }
        if (conversion.mergesSpellings()) {
            indexes.stream()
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
                                .formatted("t." + twin.live(), Statements.rowsOf(table), String.join(", ", values)),
                        "t.spellings",
                        "t.copies > 1",
                        Scan.Complaint.refusal(
                                Code.COLLISION,
                                job.describe(twin),
                                "are spelled in several ways, which collide in " + index.name() + " once converted",
                                "Merge these rows, or give one of each pair another key."),
                        allUsual));
    }

    private List<Scan> convertedChecks(Relation table, List<Check> checks, Function<Check, Replay> replay) {
        String columns = table.columns().stream()
                .map(column -> converted(table, column.name()) + " AS " + Sql.name(column.name()))
                .collect(Collectors.joining(", "));
        return checks.stream()
                .filter(check -> check.valid() && replay.apply(check).error() == null)
                .map(check -> scan(
                        "Check that " + check.name() + " holds for the new values",
                        table,
                        "(SELECT " + columns + " FROM " + Statements.rowsOf(table) + ") t",
                        "t." + job.twinsOn(table).get(0).live(),
                        "NOT (" + replay.apply(check).spelling() + ")",
                        violation(table, check),
                        null))
                .toList();
    }

    private String converted(Relation table, String column) {
        return job.twin(table.oid(), column)
                .map(twin -> "(" + value.apply(twin) + ")::" + twin.fresh().type())
                .orElseGet(() -> "t." + Sql.name(column));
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
