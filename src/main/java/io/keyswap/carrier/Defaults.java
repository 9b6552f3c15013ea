package io.keyswap.carrier;

import static io.keyswap.step.Statements.alter;
import static io.keyswap.step.Statements.alterOnly;

import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Redefinitions;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Column defaults. The live column has the default and the shadow none, so that a value in the shadow stands out. */
public final class Defaults implements Carrier {
    private static final String NONE = "";
    private static final Pattern CONSTANT = Pattern.compile("\\(*(-?\\d+|'([^']|'')*')\\)*(::[\\w. ]+\\)*)*");
    private static final Pattern NARROWED = Pattern.compile("(?s)\\((.*)\\)::(?:integer|smallint)");

    private final Job job;
    private final DefaultSource source;
    private final boolean generated;

    public Defaults(Job job, DefaultSource source) {
        this.job = job;
        this.source = source;
        generated = job.spec().generate().isPresent();
    }

    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return job.twinsOn(table).stream()
                .flatMap(twin -> probe(twin, to).stream())
                .toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        if (to == Side.NEW && ChangingColumns.widens(job.scope())) {
            job.keyTwin().ifPresent(key -> warnIfNarrow(key, findings));
        }
        for (Twin twin : job.twins()) {
            replay(twin, to).map(Replay::error).ifPresent(error -> refuse(twin, to, error, findings));
        }
    }

    private void refuse(Twin twin, Side to, String error, Findings findings) {
        if (job.replays().definitions().rejected().contains(Redefinitions.key(twin))) {
            return;
        }
        boolean byFlag = job.isKey(twin) && to == Side.NEW;
        findings.refuse(
                Code.DEFAULT,
                job.describe(twin),
                "The default of " + job.describe(twin) + " does not work with the key's other type: " + error + ".",
                byFlag
                        ? "Give the new default with --default."
                        : to == Side.NEW
                                ? "Give the new default with --definitions."
                                : "Drop the default, and set it again afterwards.");
        if (!byFlag
                && to == Side.NEW
                && job.parentOf(twin)
                        .map(this::current)
                        .filter(current(twin)::equals)
                        .isEmpty()) {
            findings.offer(Findings.draft(
                    "Edit this: " + error + ".",
                    alter(job.tableOf(twin)) + "ALTER " + twin.live() + " SET DEFAULT "
                            + current(twin).orElse("NULL")));
        }
    }

    @Override
    public void swap(Swap swap) {
        for (Twin twin : job.twins()) {
            String column = alterOnly(job.tableOf(twin)) + "ALTER " + twin.live();
            boolean generatedKey = generated && job.isKey(twin);
            if (keptByShadow(twin, swap.from()).isEmpty()
                    && (current(twin).isPresent() || wanted(twin, swap.from()).isPresent())) {
                swap.add(Phase.RETIRE_COLUMNS, column + " DROP DEFAULT");
            }
            Optional<String> spelling =
                    replay(twin, swap.to()).map(Replay::spelling).filter(text -> !text.isEmpty());
            source.retryingDefault()
                    .filter(text -> generatedKey && swap.to() == Side.NEW)
                    .or(() -> spelling)
                    .ifPresent(text -> swap.add(Phase.ADD_CONSTRAINTS, column + " SET DEFAULT " + text));
            if (given(twin, swap.to()).isPresent()) {
                swap.restoreOnRollback(object(twin), current(twin).orElse(NONE), spelling.orElse(NONE));
            } else {
                swap.remember(object(twin), current(twin).orElse(NONE), generatedKey ? NONE : spelling.orElse(NONE));
            }
        }
    }

    /** The default that a retired column keeps, so that a NULL which is inserted by position differs from no value. */
    public Optional<String> keptByShadow(Twin twin, Side shadow) {
        return Optional.of(job.shadowOf(twin, Side.OLD).orElse(job.columnOf(twin)))
                .filter(old -> shadow == Side.OLD && !job.columnOf(twin).notNull() && !generated && !twin.isInPlace())
                .map(Column::defaultExpression)
                .filter(CONSTANT.asMatchPredicate());
    }

    /** A cast to the old type would overflow, however wide the column is. */
    private String widened(String text) {
        Matcher cast = NARROWED.matcher(text);
        Tokens tokens = Tokens.of(text);
        return ChangingColumns.widens(job.scope())
                        && cast.matches()
                        && tokens.closing(0) == tokens.list().size() - 3
                        && Tokens.of(cast.group(1)).mentions("nextval")
                ? cast.group(1)
                : text;
    }

    /** keyswap widens a sequence that it can see. It edits no function, and no cast inside an expression. */
    private void warnIfNarrow(Twin key, Findings findings) {
        String text = wanted(key, Side.NEW).orElse(NONE);
        Tokens tokens = Tokens.of(text);
        boolean seen = job.catalog().sequences().stream()
                .anyMatch(sequence -> sequence.serves().contains(key.column()));
        if (!tokens.qualifiedCalls().isEmpty()
                || Stream.of("integer", "smallint").anyMatch(tokens.list()::contains)
                || (tokens.mentions("nextval") && !seen)) {
            findings.warn(
                    Code.NARROW_DEFAULT,
                    job.describe(key),
                    job.describe(key)
                            + " gets its values in a way that keyswap cannot widen, so it may still overflow after cutover.",
                    "Check each sequence, cast and function result on the way, and make them "
                            + job.scope().newType() + ".",
                    List.of("DEFAULT " + text));
        }
    }

    private Optional<String> current(Twin twin) {
        return Optional.of(job.columnOf(twin))
                .filter(column -> !column.generated())
                .map(Column::defaultExpression);
    }

    private Optional<String> wanted(Twin twin, Side to) {
        if (job.columnOf(twin).generated()) {
            return Optional.empty();
        }
        if (generated && job.isKey(twin)) {
            return to == Side.NEW
                    ? source.defaultFor(twin, to, Optional.empty())
                    : job.live() == Side.OLD ? current(twin) : job.original(to, object(twin), NONE);
        }
        if (to == job.live()) {
            return current(twin);
        }
        return given(twin, to)
                .or(() -> job.original(to, object(twin), current(twin).orElse(NONE)))
                .or(() -> source.defaultFor(twin, to, current(twin).map(this::widened)))
                .filter(text -> !text.equals(NONE));
    }

    private Optional<String> given(Twin twin, Side to) {
        return job.replays().definitions().text(to, Redefinitions.key(twin));
    }

    private Optional<TableTrial.Probe> probe(Twin twin, Side to) {
        return wanted(twin, to)
                .map(text -> new TableTrial.Probe(
                        TableTrial.Kind.DEFAULT,
                        text,
                        twin.name(),
                        current(twin).filter(text::equals).isPresent()));
    }

    private Optional<Replay> replay(Twin twin, Side to) {
        return probe(twin, to).map(probe -> job.replays().probe(twin.table(), to, probe));
    }

    private static String object(Twin twin) {
        return "default " + twin.id();
    }
}
