package io.keyswap.strategy.copy.sync;

import io.keyswap.finding.Code;
import io.keyswap.rule.StoredValues;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks for live rows that a copy cannot hold as they are. */
public record CopyObstacles(TableCopy copy) {
    public List<Scan> inAllRows() {
        return Stream.concat(misfits(allRows()), recomputed(allRows())).toList();
    }

    public List<Scan> inLoggedRows() {
        String rows = copy.log().rows();
        return Stream.of(misfits(rows), recomputed(rows), collisions().stream())
                .flatMap(scans -> scans)
                .toList();
    }

    /** Stored generated values, in any row, that their expression no longer gives. */
    public List<Scan> recomputed() {
        return recomputed(allRows()).toList();
    }

    /** Holds if the log has such a row. */
    String anyRecomputed() {
        return recomputed(copy.log().rows())
                .map(scan -> "EXISTS (SELECT FROM " + scan.rows() + " WHERE " + scan.inTheWay() + ")")
                .reduce((one, other) -> one + " OR " + other)
                .orElse("false");
    }

    private Stream<Scan> recomputed(String rows) {
        return copy.generated().stream().map(column -> StoredValues.scan(copy.job(), copy.table(), column, rows));
    }

    /** Values that have no form on the other side. */
    private Stream<Scan> misfits(String rows) {
        Job job = copy.job();
        return job.twinsOn(copy.table()).stream()
                .filter(twin -> copy.values().mayNotConvert(copy.to()))
                .map(twin -> scan(
                        "Look for values in " + job.describe(twin) + " that do not convert",
                        rows,
                        "t." + twin.live(),
                        "t." + twin.live() + " IS NOT NULL AND "
                                + copy.values()
                                        .convertKey(
                                                "t." + twin.live(),
                                                copy.to(),
                                                twin.old().baseType())
                                + " IS NULL",
                        unconvertible(twin),
                        null));
    }

    private Scan.Complaint unconvertible(Twin twin) {
        String column = copy.job().describe(twin);
        if (copy.to() == Side.NEW) {
            return Scan.Complaint.refusal(
                    Code.UNCONVERTIBLE,
                    column,
                    copy.values().conversion().problem(),
                    "Correct these rows and run the same command again, or abort.");
        }
        return Scan.Complaint.refusal(
                Code.UNCONVERTIBLE,
                column,
                "do not fit the old type, " + twin.old().type(),
                "The new key stays live. Change or delete these rows to roll back, or finalize.");
    }

    /** Logged rows whose key is another row's once it is converted. */
    private Optional<Scan> collisions() {
        RowLocator locator = copy.locator();
        if (!locator.mergesOn(copy.to()) || !locator.unique()) {
            return Optional.empty();
        }
        Twin twin = locator.twins().findFirst().orElseThrow();
        String key = locator.key().stream()
                .map(part -> copy.comparable("t", part.column(), Side.OLD))
                .collect(Collectors.joining(", "));
        return Optional.of(scan(
                "Look for keys of " + copy.table().sql() + " that would become one",
                "(SELECT count(*) AS copies, string_agg(t.%s::text, ' and ') AS spellings FROM %s WHERE ROW(%3$s) IS NOT NULL GROUP BY %3$s) t"
                        .formatted(twin.live(), copy.log().rows(), key),
                "t.spellings",
                "t.copies > 1",
                Scan.Complaint.refusal(
                        Code.COLLISION,
                        copy.job().describe(twin),
                        "are spelled in several ways, which collide once converted",
                        "Merge these rows, or give one of each pair another key."),
                "NOT EXISTS (SELECT FROM " + copy.helpers().spellings() + ") AND NOT EXISTS (SELECT FROM "
                        + copy.log().entries() + " WHERE " + locator.isUnusualEntry() + ")"));
    }

    private String allRows() {
        return copy.source() + " t";
    }

    private Scan scan(
            String description,
            String rows,
            String value,
            String inTheWay,
            Scan.Complaint complaint,
            @Nullable String doneWhen) {
        return new Scan(
                description, copy.job().idOf(copy.table()), copy.table(), rows, value, inTheWay, complaint, doneWhen);
    }
}
