package io.keyswap.ledger;

import static io.keyswap.ledger.Tables.BACKFILLS;
import static io.keyswap.ledger.Tables.MIGRATION;
import static io.keyswap.ledger.Tables.number;
import static io.keyswap.ledger.Tables.run;
import static io.keyswap.ledger.Tables.text;

import java.util.Map;

/** How far each of a migration's backfills has come. */
public record Positions(Ledger ledger, long migration) {
    /**
     * @param file names the table's file, in which alone the page numbers hold
     * @param nextPage all pages before it are done
     */
    public record Position(String file, long nextPage, long endPage) {
        public boolean isDone() {
            return nextPage >= endPage;
        }
    }

    public Map<String, Position> all() {
        return run(ledger, sql -> sql.select(text("id"), text("file"), number("next_page"), number("end_page"))
                .from(BACKFILLS)
                .where(MIGRATION.eq(migration))
                .fetchMap(row -> row.value1(), row -> new Position(row.value2(), row.value3(), row.value4())));
    }

    public void save(String backfill, Position position) {
        run(ledger, sql -> sql.insertInto(BACKFILLS)
                .set(MIGRATION, migration)
                .set(text("id"), backfill)
                .set(text("file"), position.file())
                .set(number("next_page"), position.nextPage())
                .set(number("end_page"), position.endPage())
                .onConflict(MIGRATION, text("id"))
                .doUpdate()
                .setAllToExcluded()
                .execute());
    }
}
