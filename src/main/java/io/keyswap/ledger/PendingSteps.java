package io.keyswap.ledger;

import static io.keyswap.ledger.Tables.ID;
import static io.keyswap.ledger.Tables.MIGRATION;
import static io.keyswap.ledger.Tables.PENDING;
import static io.keyswap.ledger.Tables.flag;
import static io.keyswap.ledger.Tables.json;
import static io.keyswap.ledger.Tables.jsonOf;
import static io.keyswap.ledger.Tables.run;
import static io.keyswap.ledger.Tables.text;

import java.util.List;
import org.jooq.impl.DSL;

/** The steps that a migration's swaps left to be done. */
public record PendingSteps(Ledger ledger, long migration) {
    /** @param step JSON that planning defines */
    public record Entry(long id, boolean blocksSwap, String step) {}

    /** In the order to run them: those that block a swap, then the latest swap's before an earlier one's. */
    public List<Entry> all() {
        return run(ledger, sql -> sql.select(ID, flag("blocks_swap"), json("step"))
                .from(PENDING)
                .where(MIGRATION.eq(migration))
                .orderBy(flag("blocks_swap").desc(), text("added_at").desc(), ID)
                .fetch(row -> new Entry(row.value1(), row.value2(), row.value3().data())));
    }

    public String addSql(Object step, boolean blocksSwap) {
        return text(
                ledger,
                DSL.insertInto(PENDING)
                        .set(MIGRATION, migration)
                        .set(flag("blocks_swap"), blocksSwap)
                        .set(json("step"), jsonOf(step)));
    }

    public String removeSql(Entry entry) {
        return text(ledger, DSL.deleteFrom(PENDING).where(ID.eq(entry.id())));
    }
}
