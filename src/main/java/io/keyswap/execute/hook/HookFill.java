package io.keyswap.execute.hook;

import io.keyswap.db.SqlFailure;
import io.keyswap.execute.Work;
import io.keyswap.ledger.Deliveries;
import io.keyswap.ledger.Deliveries.Delivery;
import io.keyswap.ledger.Deliveries.Phase;
import io.keyswap.model.RowHook;
import io.keyswap.step.RowFill;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Takes rows through the row hook. A row's new value is in the ledger before the hook first sees it, and the row is
 * committed together with the note that its old object may go.
 */
public final class HookFill {
    /** A hook that fails this many rows is broken, and need not see the rest. */
    private static final int MAX_FAILURES = 1000;

    private final Work work;
    private final RowFill fill;
    private final HookCalls calls;
    private final Deliveries deliveries;
    private final RowBatches batches;
    private final List<String> columns;
    private final Set<Long> failed = new HashSet<>();
    private long offered;
    private boolean skipped;

    public HookFill(Work work, RowFill fill, HookCalls calls) {
        this.work = work;
        this.fill = fill;
        this.calls = calls;
        deliveries = work.deliveries();
        batches = new RowBatches(work, fill);
        columns = List.copyOf(calls.hook().columns());
    }

    /** @param search whether to look for rows that have no delivery yet */
    public void run(boolean search) {
        offerUpTo(deliveries.lastId());
        if (search) {
            // An id that is emptied again needs a new delivery, whatever became of its last one.
            String unknown = "NOT " + deliveries.existsSql(fill.keyJson(), fill.assigns());
            batches.eachBatch(unknown, keys -> {
                deliveries.add(batches.draw(keys, fill.assigns() ? deliveries.reserved() : List.of()));
                offerUpTo(deliveries.lastId());
            });
        }
        for (long end = offered; skipped; ) {
            batches.awaitLockedRows();
            skipped = false;
            offered = 0;
            offerUpTo(end);
        }
        calls.finish(Phase.DISCARD, this::unheld);
        calls.requireNoFailures(Phase.PREPARE);
    }

    private void offerUpTo(long end) {
        while (true) {
            List<Delivery> batch = deliveries.next(Phase.PREPARE, offered, batches.await()).stream()
                    .filter(row -> row.id() <= end)
                    .toList();
            if (batch.isEmpty()) {
                return;
            }
            offered = batch.get(batch.size() - 1).id();
            skipped |= !offer(current(
                    batch.stream().filter(row -> !failed.contains(row.id())).toList()));
            if (failed.size() >= MAX_FAILURES) {
                calls.requireNoFailures(Phase.PREPARE);
            }
        }
    }

    /** The deliveries whose rows still want their value, with the columns as they are now. */
    private List<Delivery> current(List<Delivery> batch) {
        Map<String, Delivery> rows = new HashMap<>();
        batches.read(batch.stream().map(Delivery::key).toList(), columns).forEach(row -> rows.put(row.key(), row));
        List<Delivery> wanted = new ArrayList<>();
        List<Delivery> gone = new ArrayList<>();
        for (Delivery delivery : batch) {
            Delivery row = rows.get(delivery.key());
            if (row == null || !(fill.assigns() || row.newValue().equals(delivery.newValue()))) {
                gone.add(delivery);
            } else {
                wanted.add(delivery.having(Objects.requireNonNull(row.seen())));
            }
        }
        if (!gone.isEmpty()) {
            deliveries.remove(gone.stream().filter(row -> row.seen() == null).toList());
            deliveries.move(gone, Phase.DISCARD);
        }
        return wanted;
    }

    /** Says whether every row was committed or failed. */
    private boolean offer(List<Delivery> batch) {
        if (batch.isEmpty()) {
            return true;
        }
        deliveries.noteSeen(batch);
        List<RowHook.Result> results = calls.call(Phase.PREPARE, batch);
        Map<Delivery, RowBatches.Change> changes = new LinkedHashMap<>();
        for (int position = 0; position < batch.size(); position++) {
            Delivery row = batch.get(position);
            RowHook.Result result = results.get(position);
            Optional<String> problem = Optional.ofNullable(result.error()).or(() -> forbidden(result));
            if (problem.isPresent()) {
                fail(row, problem.get());
            } else {
                Map<String, @Nullable String> values = new HashMap<>(result.columns());
                if (fill.assigns()) {
                    values.put(fill.column().name(), row.newValue());
                }
                changes.put(
                        row, new RowBatches.Change(row.id(), row.key(), Objects.requireNonNull(row.seen()), values));
            }
        }
        return commit(changes);
    }

    /** A value that the table rejects fails its own row, and no other. */
    private boolean commit(Map<Delivery, RowBatches.Change> changes) {
        try {
            String done = deliveries.moveSql("SELECT id FROM locked", Phase.CLEAN_UP);
            long written = batches.write(List.copyOf(changes.values()), columns, done);
            batches.advance(written);
            return written == changes.size();
        } catch (SqlFailure failure) {
            if (!failure.isAboutValue()) {
                throw failure;
            }
            if (changes.size() == 1) {
                fail(changes.keySet().iterator().next(), String.valueOf(failure.getMessage()));
                return true;
            }
            boolean settled = true;
            for (Map.Entry<Delivery, RowBatches.Change> one : changes.entrySet()) {
                settled &= commit(Map.ofEntries(one));
            }
            return settled;
        }
    }

    private Optional<String> forbidden(RowHook.Result result) {
        return result.columns().keySet().stream()
                .filter(name -> !columns.contains(name)
                        || name.equals(fill.column().name())
                        || fill.relation().primaryKey().contains(name))
                .findFirst()
                .map(name ->
                        "the hook set " + name + ", which is a key or is not one of the columns that it asked for");
    }

    private void fail(Delivery row, String error) {
        failed.add(row.id());
        deliveries.fail(row, error);
    }

    /** A row whose key changed may hold the value still, and then needs the object. */
    private List<Delivery> unheld(List<Delivery> batch) {
        List<String> held = work.command()
                .session()
                .column(fill.held(batch.stream().map(Delivery::newValue).toList()));
        deliveries.remove(
                batch.stream().filter(row -> held.contains(row.newValue())).toList());
        return batch.stream().filter(row -> !held.contains(row.newValue())).toList();
    }
}
