package io.keyswap.step;

import io.keyswap.catalog.Relation;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A backfill that runs on each shard of a table, on the shard's own node.
 *
 * @param function runs one batch there, given its settings, a statement that checks the shard, and the update
 */
public record ShardBackfill(Backfill backfill, String function) implements Step {
    @Override
    public String description() {
        return backfill.description() + ", shard by shard";
    }

    @Override
    public DurableId table() {
        return backfill.table();
    }

    @Override
    public List<Lock> locks() {
        return backfill.locks();
    }

    @Override
    public @Nullable String doneWhen() {
        return backfill.doneWhen();
    }

    @Override
    public List<String> sql(Duration lockTimeout) {
        return on(":shard").sql(lockTimeout);
    }

    /** The backfill of one shard, given its qualified name. */
    public Backfill on(String shard) {
        Relation rows = backfill.relation().called(shard);
        return new Backfill(
                backfill.description(),
                backfill.table(),
                backfill.id(),
                rows,
                backfill.assignments(),
                backfill.pending(),
                backfill.unfinished(),
                backfill.addedBytes(),
                backfill.repair(),
                backfill.unique(),
                backfill.harmless(),
                Backfill.isSilent(rows),
                null);
    }
}
