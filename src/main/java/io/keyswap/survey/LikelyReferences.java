package io.keyswap.survey;

import io.keyswap.catalog.ColumnName;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Session;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.reference.Guess;
import io.keyswap.reference.ReferenceFinder;
import io.keyswap.reference.TableListing;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Scope;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** The findings for columns that seem to hold the key, and that are not part of the migration. */
public record LikelyReferences(Session session, Job job, TableListing listing) {
    public void inspect(Findings findings) {
        Scope scope = job.scope();
        List<ReferenceFinder.Key> keys = scope.keys().stream()
                .map(key -> new ReferenceFinder.Key(
                        key.table(), key.name(), ChangingColumns.widens(scope) ? scope.newType() : null))
                .toList();
        Set<ColumnName> known = Set.copyOf(scope.closure());
        ReferenceFinder.find(session, keys, listing).stream()
                .filter(guess -> !known.contains(new ColumnName(guess.table(), guess.name())))
                .forEach(guess -> report(guess, findings));
    }

    private void report(Guess guess, Findings findings) {
        String message = guess.column() + (guess.strong() ? " very likely holds " : " may hold ")
                + Objects.requireNonNullElse(guess.key(), "one of these keys")
                + ", but has no foreign key and will not change.";
        String advice = "If it does, add " + guess.flags() + "."
                + (guess.when() == null || canMix(guess)
                        ? ""
                        : " Change it to text first, so that it can hold both "
                                + job.scope().newType() + " and other keys.");
        if (guess.strong() && job.spec().generate().isPresent()) {
            findings.hazard(
                    Code.LIKELY_REFERENCE,
                    guess.column(),
                    message + " After finalize, nothing would say which rows its values meant.",
                    advice + " If it does not, add --allow " + Code.LIKELY_REFERENCE.word() + ".",
                    guess.evidence());
        } else {
            findings.warn(Code.LIKELY_REFERENCE, guess.column(), message, advice, guess.evidence());
        }
    }

    private boolean canMix(Guess guess) {
        return ChangingColumns.widens(job.scope()) || TextToUuid.isText(guess.type());
    }
}
