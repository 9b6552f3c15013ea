package io.keyswap.execute.hook;

import io.keyswap.command.Monitor;
import io.keyswap.command.Setback;
import io.keyswap.db.Json;
import io.keyswap.db.Session;
import io.keyswap.execute.Work;
import io.keyswap.execute.backfill.BatchTransaction;
import io.keyswap.execute.backfill.Pace;
import io.keyswap.ledger.Deliveries.Delivery;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import io.keyswap.step.Limits;
import io.keyswap.step.RowFill;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What the generator's and the row hook's batches share: their pace, their values and their transaction. */
final class RowBatches {
    static final int SIZE = 200;

    /** One row as {@link RowFill#write} takes it. */
    record Change(long id, String key, Map<String, @Nullable String> seen, Map<String, @Nullable String> changes) {}

    private final Work work;
    private final RowFill fill;
    private final Session session;
    private final Pace pace;
    private long lastProgress = System.nanoTime();
    private long rowsDone;

    RowBatches(Work work, RowFill fill) {
        this.work = work;
        this.fill = fill;
        session = work.command().session();
        pace = work.runner().pace();
        double estimate = Math.max(1, fill.relation().rows());
        work.runner().monitor().measureBy(() -> new Monitor.Measure(Math.min(1, rowsDone / estimate), rowsDone));
    }

    /** Waits for the next batch's turn, and gives its size. */
    int await() {
        pace.await(session);
        return (int) Math.max(1, Math.min(SIZE, pace.maxBatchRows()));
    }

    /** Takes every pending row that meets a condition once, in batches of their keys. */
    void eachBatch(String condition, Consumer<List<String>> action) {
        Optional<String> last = Optional.empty();
        while (true) {
            List<String> keys = session.column(fill.nextKeys(last, condition, await()));
            if (keys.isEmpty()) {
                return;
            }
            action.accept(keys);
            last = Optional.of(keys.get(keys.size() - 1));
        }
    }

    List<Delivery> read(List<String> keys, List<String> columns) {
        return session.rows(Delivery.class, fill.read(keys, columns));
    }

    /** The rows with a new value each, which no row holds and which is not one of those reserved. */
    List<Delivery> draw(List<String> keys, Collection<String> reserved) {
        if (!fill.assigns()) {
            return read(keys, List.of());
        }
        List<Delivery> drawn = new ArrayList<>();
        Set<String> taken = new HashSet<>(reserved);
        List<String> left = keys;
        for (int retries = 0; !left.isEmpty(); retries++) {
            if (retries > Limits.COLLISION_RETRIES) {
                throw KeyswapException.failed("A new value for "
                        + fill.relation().describe(fill.column().name())
                        + " collided with an existing one after " + Limits.COLLISION_RETRIES
                        + " retries.\nNo data is lost. Use a generator with more values, or a longer format.");
            }
            List<Delivery> rows =
                    read(left, List.of()).stream().map(this::generated).toList();
            taken.addAll(session.column(
                    fill.held(rows.stream().map(Delivery::newValue).toList())));
            left = new ArrayList<>();
            for (Delivery row : rows) {
                if (taken.add(row.newValue())) {
                    drawn.add(row);
                } else {
                    left.add(row.key());
                }
            }
        }
        return drawn;
    }

    /** Writes what it can without waiting for a row.
     *
     * @param last the statement that ends the query
     * @return the number of rows that this statement changed
     */
    long write(List<Change> changes, List<String> seen, String last) {
        Set<String> columns = new TreeSet<>();
        changes.forEach(change -> columns.addAll(change.changes().keySet()));
        work.command().markChanged();
        return BatchTransaction.commit(
                session,
                fill.relation(),
                Setback.unless(fill.triggersSeen()),
                fill.write(Json.write(changes), seen, columns, last));
    }

    void advance(long rows) {
        pace.spend(rows);
        rowsDone += rows;
        if (rows > 0) {
            lastProgress = System.nanoTime();
        }
    }

    /** Pauses before another pass over rows that could not be written. */
    void awaitLockedRows() {
        Duration wait = work.command().settings().lockWait();
        if (System.nanoTime() - lastProgress > wait.plusSeconds(1).toNanos()) {
            throw KeyswapException.busy("Busy: some rows of " + fill.relation().sql() + " have stayed locked, or kept"
                    + " changing, for " + wait.toSeconds() + " s. All others are done.\nNo query was cancelled. Run the"
                    + " same command again, or give a longer --lock-wait.");
        }
        pace.idle("rows locked by the application");
        work.command().stop().sleep(Duration.ofMillis(200));
    }

    private Delivery generated(Delivery row) {
        UnaryOperator<String> generator = work.given().flatMap(Spec::generator).orElse(null);
        if (generator == null) {
            return row;
        }
        String value = work.command().stop().interrupting("The generator", () -> generator.apply(row.oldValue()));
        if (value == null || value.isEmpty()) {
            throw KeyswapException.failed("The generator gave no value for the key " + row.oldValue()
                    + ".\nNo data is lost. Correct it, and run again.");
        }
        return new Delivery(row.id(), row.key(), row.oldValue(), value, row.seen());
    }
}
