package io.keyswap.execute.hook;

import io.keyswap.db.SqlFailure;
import io.keyswap.execute.Work;
import io.keyswap.ledger.Deliveries.Delivery;
import io.keyswap.step.RowFill;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** Fills a column from the application's own generator. */
public record GeneratorFill(Work work, RowFill fill) {
    public void run() {
        RowBatches batches = new RowBatches(work, fill);
        // Rows that are inserted meanwhile could keep it going for ever. A later run fills those.
        List<String> skipped = new ArrayList<>();
        batches.eachBatch("true", keys -> skipped.addAll(write(batches, keys)));
        while (!skipped.isEmpty()) {
            batches.awaitLockedRows();
            List<String> again = List.copyOf(skipped);
            skipped.clear();
            for (int from = 0; from < again.size(); from += RowBatches.SIZE) {
                skipped.addAll(write(batches, again.subList(from, Math.min(again.size(), from + RowBatches.SIZE))));
            }
        }
    }

    /** Gives the keys of the rows that are still empty. */
    private List<String> write(RowBatches batches, List<String> keys) {
        List<RowBatches.Change> changes = batches.draw(keys, List.of()).stream()
                .map(row -> new RowBatches.Change(
                        0,
                        row.key(),
                        Map.of(),
                        Collections.singletonMap(fill.column().name(), row.newValue())))
                .toList();
        try {
            batches.write(changes, List.of(), "SELECT FROM locked");
        } catch (SqlFailure failure) {
            // The application took one of the values meanwhile.
            if (!failure.is(SqlFailure.UNIQUE_VIOLATION)) {
                throw failure;
            }
        }
        List<String> left =
                batches.read(keys, List.of()).stream().map(Delivery::key).toList();
        batches.advance(keys.size() - left.size());
        return left;
    }
}
