package io.keyswap.step;

import io.keyswap.catalog.Relation;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.model.Finding;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table for rows that stand in the way. In its SQL the row is called {@code t}.
 *
 * @param rows what to read, as it is written after FROM
 * @param value what to show of a row that is in the way
 */
public record Scan(
        String description,
        @Nullable DurableId table,
        Relation relation,
        String rows,
        String value,
        String inTheWay,
        Complaint complaint,
        @Nullable String doneWhen)
        implements Step {

    /**
     * What to say of the rows.
     *
     * @param problem follows "N of M values in the subject"
     */
    public record Complaint(Finding.Severity severity, Code code, String subject, String problem, String advice) {
        public static Complaint refusal(Code code, String subject, String problem, String advice) {
            return new Complaint(Finding.Severity.REFUSAL, code, subject, problem, advice);
        }
    }

    /** The same, for a caller that has found its {@code doneWhen} false. */
    public Scan unconditional(String newDescription) {
        return new Scan(newDescription, table, relation, rows, value, inTheWay, complaint, null);
    }

    public String count() {
        return "SELECT count(*) AS total, count(*) FILTER (WHERE %s) AS found FROM %s".formatted(inTheWay, rows);
    }

    public String examples() {
        return "SELECT left(coalesce((%s)::text, 'NULL'), %d) FROM %s WHERE %s LIMIT %d"
                .formatted(value, Findings.MAX_EXAMPLE_LENGTH, rows, inTheWay, Findings.MAX_EXAMPLES);
    }

    public Finding finding(long total, long found, List<String> examples) {
        String message = String.format(
                Locale.ROOT, "%,d of %,d values in %s %s.", found, total, complaint.subject(), complaint.problem());
        return new Finding(
                complaint.severity(),
                complaint.code().word(),
                complaint.subject(),
                message,
                complaint.advice(),
                examples);
    }

    @Override
    public List<Lock> locks() {
        return List.of(Lock.on(relation, Lock.Mode.ACCESS_SHARE));
    }

    @Override
    public List<String> sql(Duration lockTimeout) {
        return List.of(count());
    }
}
