package io.keyswap.ledger;

import static io.keyswap.ledger.Tables.CONTROLS;
import static io.keyswap.ledger.Tables.MIGRATION;
import static io.keyswap.ledger.Tables.flag;
import static io.keyswap.ledger.Tables.json;
import static io.keyswap.ledger.Tables.jsonOf;
import static io.keyswap.ledger.Tables.number;
import static io.keyswap.ledger.Tables.run;

import io.keyswap.db.Json;
import io.keyswap.model.Progress;
import io.keyswap.model.Throttle;
import java.time.Duration;
import org.jooq.Field;
import org.jooq.JSONB;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** How other terminals steer a running command, and see how far it is. */
public record Controls(Ledger ledger, long migration) {
    private static final Field<Boolean> PAUSED = flag("paused");
    private static final Field<Long> MAX_LAG = number("max_lag_millis");
    private static final Field<Long> WAL_RATE = number("wal_bytes_per_second");
    private static final Field<Long> ROW_RATE = number("rows_per_second");
    private static final Field<JSONB> PROGRESS = json("progress");

    /** Zero means no limit. */
    public record Reading(
            boolean paused,
            Duration maxLag,
            long walBytesPerSecond,
            long rowsPerSecond,
            @Nullable Progress progress) {
        public Throttle throttle() {
            return new Throttle(
                    maxLag.isZero() ? null : maxLag,
                    walBytesPerSecond == 0 ? null : Long.valueOf(walBytesPerSecond),
                    rowsPerSecond == 0 ? null : Long.valueOf(rowsPerSecond));
        }
    }

    public Reading read() {
        return run(ledger, sql -> sql.select(PAUSED, MAX_LAG, WAL_RATE, ROW_RATE, PROGRESS)
                .from(CONTROLS)
                .where(MIGRATION.eq(migration))
                .fetchSingle(row -> new Reading(
                        row.value1(),
                        Duration.ofMillis(row.value2()),
                        row.value3(),
                        row.value4(),
                        row.value5() == null ? null : Json.read(row.value5().data(), Progress.class))));
    }

    /** Says whether that changed anything. */
    public boolean setPaused(boolean paused) {
        return run(ledger, sql -> sql.update(CONTROLS)
                        .set(PAUSED, paused)
                        .where(MIGRATION.eq(migration), PAUSED.ne(paused))
                        .execute())
                > 0;
    }

    public void limit(Throttle limits) {
        Duration lag = limits.maxLag();
        run(ledger, sql -> sql.update(CONTROLS)
                .set(MAX_LAG, orAsItIs(lag == null ? null : lag.toMillis(), MAX_LAG))
                .set(WAL_RATE, orAsItIs(limits.walBytesPerSecond(), WAL_RATE))
                .set(ROW_RATE, orAsItIs(limits.rowsPerSecond(), ROW_RATE))
                .where(MIGRATION.eq(migration))
                .execute());
    }

    public void report(@Nullable Progress progress) {
        run(ledger, sql -> sql.update(CONTROLS)
                .set(PROGRESS, progress == null ? null : jsonOf(progress))
                .where(MIGRATION.eq(migration))
                .execute());
    }

    private static Field<Long> orAsItIs(@Nullable Long value, Field<Long> column) {
        return value == null ? column : DSL.val(value);
    }
}
