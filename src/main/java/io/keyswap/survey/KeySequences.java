package io.keyswap.survey;

import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Sequence;
import io.keyswap.db.Probes;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The findings for a key whose inserts would fail however wide it is, because of the sequence behind it. */
public record KeySequences(Session session, Job job) {
    private static final Pattern PLAIN_NEXTVAL = Pattern.compile("(?s)\\(?nextval\\(.*::regclass\\)(\\)::\\w+)?");

    public void inspect(Findings findings) {
        if (!ChangingColumns.widens(job.scope()) || job.spec().addColumn().isPresent()) {
            return;
        }
        for (ColumnName key : job.scope().keys()) {
            new HiddenSequences(session, job).inspect(key, findings);
            String text = job.catalog().relation(key.table()).column(key.name()).defaultExpression();
            // Where the key is computed from the sequence's value, the two cannot be compared.
            if (text == null || PLAIN_NEXTVAL.matcher(text).matches()) {
                job.catalog().sequences().stream()
                        .filter(sequence -> sequence.serves().contains(key))
                        .forEach(sequence -> warnOfKeyAhead(key, sequence, findings));
            }
        }
    }

    /** A full sequence is often started again below zero, or left behind by an import. */
    private void warnOfKeyAhead(ColumnName key, Sequence sequence, Findings findings) {
        Relation table = job.catalog().relation(key.table());
        String name = job.catalog().relation(sequence.oid()).sql();
        String column = Sql.name(key.name());
        String query = Sql.fill(
                "catalog/key-ahead.sql",
                Map.of(
                        "sequence",
                        name,
                        "table",
                        table.sql(),
                        "key",
                        column,
                        "from",
                        sequence.countsUp() ? "s.last_value" : String.valueOf(sequence.minimum()),
                        "to",
                        sequence.countsUp() ? String.valueOf(sequence.maximum()) : "s.last_value",
                        "increment",
                        String.valueOf(sequence.increment()),
                        "order",
                        sequence.countsUp() ? "ASC" : "DESC"));
        List<String> found = new Probes(session, Instant.MAX).ask(query).get().values();
        if (!found.isEmpty()) {
            findings.warn(
                    Code.SEQUENCE_LIMIT,
                    name,
                    "Sequence " + name + " is at " + found.get(0) + ", and will come to " + found.get(1) + ", which "
                            + table.describe(key.name())
                            + " has already. Inserts will fail there, whatever the key's type.",
                    "Move it past the keys with SELECT setval(" + Sql.literal(name) + ", "
                            + (sequence.countsUp() ? "max(" : "min(") + column + ")) FROM " + table.sql()
                            + ". If the old type has no room there, do that after finalize.");
        }
    }
}
