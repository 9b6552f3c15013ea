package io.keyswap.survey;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.ColumnName;
import io.keyswap.conversion.IntegerType;
import io.keyswap.db.Session;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import java.util.List;

/** The findings for sequences that a key draws on through functions or triggers, and that the swap does not widen. */
record HiddenSequences(Session session, Job job) {
    /** @param draws whether it calls nextval, at any depth */
    private record Source(String name, boolean trigger, boolean draws, List<Reached> sequences) {}

    /** @param bound the option that sets its end */
    private record Reached(long oid, String name, String bound, long end) {}

    void inspect(ColumnName key, Findings findings) {
        String column = job.catalog().relation(key.table()).describe(key.name());
        String type = job.scope().newType();
        for (Source source : new CatalogReader(session)
                .printed(Source.class, "key-sources", String.valueOf(key.table()), key.name())) {
            if (!source.draws()) {
                continue;
            }
            source.sequences().stream()
                    .filter(sequence -> isNarrow(sequence) && !isWidened(sequence))
                    .forEach(sequence -> findings.warn(
                            Code.NARROW_DEFAULT,
                            sequence.name(),
                            "Sequence " + sequence.name() + " ends at " + sequence.end() + ", and " + column
                                    + " may draw on it through " + source.name()
                                    + ". keyswap does not widen it, so inserts would still fail there.",
                            "After finalize, run ALTER SEQUENCE " + sequence.name() + " AS " + type + " NO "
                                    + sequence.bound() + "."));
            if (source.trigger() && job.twin(key.table(), key.name()).isPresent()) {
                findings.warn(
                        Code.NARROW_DEFAULT,
                        column,
                        column
                                + " gets its values from a trigger, which keyswap cannot widen, so it may still overflow after cutover.",
                        "Check each sequence, cast and function result on the way, and make them " + type + ".",
                        List.of(source.name()));
            }
        }
    }

    private boolean isNarrow(Reached sequence) {
        IntegerType type = IntegerType.of(job.scope().newType()).orElseThrow();
        return sequence.end() == (int) sequence.end()
                && sequence.end() > type.minimum()
                && sequence.end() < type.maximum();
    }

    private boolean isWidened(Reached reached) {
        return job.catalog().sequences().stream()
                .filter(sequence -> sequence.oid() == reached.oid())
                .flatMap(sequence -> sequence.serves().stream())
                .anyMatch(job.scope().closure()::contains);
    }
}
