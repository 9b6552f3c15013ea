package io.keyswap.execute.hook;

import io.keyswap.execute.Work;
import io.keyswap.finding.Findings;
import io.keyswap.ledger.Deliveries;
import io.keyswap.ledger.Deliveries.Delivery;
import io.keyswap.ledger.Deliveries.Phase;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.RowHook;
import io.keyswap.model.Spec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Calls the row hook, and holds it to its contract. */
public record HookCalls(Work work, RowHook hook) {
    public static HookCalls of(Work work) {
        return new HookCalls(work, work.given().flatMap(Spec::rowHook).orElseThrow(() -> missing(work)));
    }

    /** Only run has the application's code. */
    public static void requireGiven(Work work) {
        if (work.given().isEmpty()) {
            throw missing(work);
        }
    }

    public static KeyswapException missing(Work work) {
        List<String> errors = work.deliveries().errors(Phase.PREPARE, Findings.MAX_EXAMPLES);
        return KeyswapException.refused("Refused: rows of " + work.migration().tableName()
                + " still wait for the row hook or the generator." + lines(errors)
                + "\nNothing was changed. Repeat the run with it. With --cutover it swaps as soon as they are done.");
    }

    List<RowHook.Result> call(Phase phase, List<Delivery> batch) {
        List<RowHook.Row> rows = batch.stream()
                .map(row -> new RowHook.Row(
                        row.oldValue(),
                        row.newValue(),
                        Collections.<String, @Nullable String>unmodifiableMap(Objects.requireNonNull(row.seen()))))
                .toList();
        work.command().markChanged();
        List<RowHook.Result> results = work.command().stop().interrupting("The row hook", () -> switch (phase) {
            case PREPARE -> hook.prepare(rows);
            case CLEAN_UP -> hook.cleanUp(rows);
            case DISCARD -> hook.discard(rows);
        });
        if (results == null || results.size() != rows.size() || results.stream().anyMatch(Objects::isNull)) {
            throw KeyswapException.failed("The row hook was given " + rows.size() + " rows, and did not answer once for"
                    + " each.\nNo data is lost. Correct it, and run the same command again.");
        }
        return results;
    }

    public void cleanUp() {
        if (work.deliveries().any(Phase.CLEAN_UP)) {
            work.runner().perform("Clean up through the row hook", () -> finish(Phase.CLEAN_UP, batch -> batch));
        }
    }

    /** Makes the last call for some of the rows that wait for it, and forgets those for which it worked. */
    void finish(Phase phase, UnaryOperator<List<Delivery>> which) {
        Deliveries deliveries = work.deliveries();
        List<Delivery> next = deliveries.next(phase, 0, RowBatches.SIZE);
        while (!next.isEmpty()) {
            List<Delivery> batch = which.apply(next);
            List<RowHook.Result> results = batch.isEmpty() ? List.of() : call(phase, batch);
            List<Delivery> done = new ArrayList<>();
            for (int position = 0; position < batch.size(); position++) {
                String error = results.get(position).error();
                if (error == null) {
                    done.add(batch.get(position));
                } else {
                    deliveries.fail(batch.get(position), error);
                }
            }
            deliveries.remove(done);
            next = deliveries.next(phase, next.get(next.size() - 1).id(), RowBatches.SIZE);
        }
        requireNoFailures(phase);
    }

    void requireNoFailures(Phase phase) {
        List<String> errors = work.deliveries().errors(phase, Findings.MAX_EXAMPLES);
        if (!errors.isEmpty()) {
            throw KeyswapException.failed(String.format(
                    Locale.ROOT,
                    "The row hook failed to %s %,d of the rows of %s%s:%s\nNo data is lost. Correct the cause and run the"
                            + " same command again. Each row keeps its new value.",
                    phase.name().toLowerCase(Locale.ROOT).replace('_', ' '),
                    work.deliveries().countFailed(phase),
                    work.migration().tableName(),
                    phase == Phase.PREPARE ? ", which blocks cutover" : "",
                    lines(errors)));
        }
    }

    private static String lines(List<String> errors) {
        return errors.stream().map(error -> "\n  " + error).collect(Collectors.joining());
    }
}
