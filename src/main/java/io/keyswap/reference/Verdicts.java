package io.keyswap.reference;

import io.keyswap.db.Probes;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Holds a lead against the values that were sampled for it. */
record Verdicts(Samples samples) {
    /** With fewer of its values among the keys, a column holds something else. */
    private static final double SOME = 0.1;

    private static final double MOST = 0.5;

    /** Small numbers match any key, so a name that only resembles the table's needs more. */
    private static final double NEARLY_ALL = 0.9;

    private static final int ENOUGH_VALUES = 10;

    /** Empty where the sample refutes the lead. */
    Supplier<Optional<Guess>> judge(Lead lead, Samples.Sample sample) {
        if (sample.values().isEmpty()) {
            return () -> unchecked(lead, String.valueOf(sample.gap()), sample.empty());
        }
        Supplier<Probes.Answer> lookUp = samples.lookUp(lead.target(), sample.values());
        return () -> {
            Probes.Answer answer = lookUp.get();
            return answer.failure() == null
                    ? checked(
                            lead,
                            sample.values().size(),
                            answer.numbers().get(0),
                            answer.numbers().get(1))
                    : unchecked(lead, "Its values could not be looked up: " + answer.failure() + ".", false);
        };
    }

    private static Optional<Guess> checked(Lead lead, int sampled, long found, long notAbove) {
        double share = (double) found / sampled;
        String count = found + " of " + sampled + " sampled values " + (found == 1 ? "is a key." : "are keys.");
        if (!lead.exact()) {
            return Optional.of(guess(lead, sampled >= ENOUGH_VALUES && found == sampled, share, count))
                    .filter(guess -> share >= NEARLY_ALL);
        }
        boolean deleted = lead.history()
                && (lead.target().column().isInteger() ? notAbove >= NEARLY_ALL * sampled : lead.when() == null);
        if (share < MOST && deleted) {
            return Optional.of(guess(lead, share >= SOME, share, count + " The others may be those of deleted rows."));
        }
        return Optional.of(guess(lead, share >= MOST, share, count)).filter(guess -> share >= SOME);
    }

    /** What could not be checked is not refuted. Only a column with no values has nothing to lose. */
    private static Optional<Guess> unchecked(Lead lead, String why, boolean empty) {
        return Optional.of(guess(lead, lead.exact() && !empty, 0, why))
                .filter(guess -> lead.exact() || lead.target().hasTypeOf(lead.column()));
    }

    private static Guess guess(Lead lead, boolean strong, double share, String finding) {
        return new Guess(
                lead.table().oid(),
                lead.column().name(),
                lead.sql(),
                lead.column().type(),
                lead.target().sql(),
                lead.when(),
                strong,
                share,
                List.of(lead.reason(), finding));
    }
}
