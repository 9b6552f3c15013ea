package io.keyswap.ledger;

import static io.keyswap.ledger.Tables.EVENTS;
import static io.keyswap.ledger.Tables.ID;
import static io.keyswap.ledger.Tables.MIGRATION;
import static io.keyswap.ledger.Tables.run;
import static io.keyswap.ledger.Tables.text;

import io.keyswap.model.Event;
import java.time.OffsetDateTime;
import java.util.List;
import org.jooq.Field;
import org.jooq.impl.DSL;

/** Who did what to one migration. */
public record History(Ledger ledger, long migration) {
    /** Starts the clock of {@link #lockSql}, on the server, so that no network delay is counted. */
    public static final String LOCKS_GRANTED =
            "SELECT set_config('keyswap.locked_at', extract(epoch FROM clock_timestamp())::text, true)";

    private static final Field<Double> HELD = DSL.field(DSL.name("lock_held_millis"), Double.class);

    public void add(String action, String detail) {
        ledger.session().execute(sql(action, detail, DSL.inline(null, Double.class)));
    }

    /** The last statement of a transaction that has held locks since {@link #LOCKS_GRANTED}. */
    public String lockSql(String action, String detail) {
        return sql(
                action,
                detail,
                DSL.field(
                        "round((extract(epoch FROM clock_timestamp()) - current_setting('keyswap.locked_at')::numeric) * 1000, 1)",
                        Double.class));
    }

    public List<Event> events() {
        return run(ledger, sql -> sql.select(
                        DSL.field(DSL.name("at"), OffsetDateTime.class),
                        text("login"),
                        text("action"),
                        text("detail"),
                        HELD)
                .from(EVENTS)
                .where(MIGRATION.eq(migration))
                .orderBy(ID)
                .fetch(row ->
                        new Event(row.value1().toInstant(), row.value2(), row.value3(), row.value4(), row.value5())));
    }

    private String sql(String action, String detail, Field<Double> held) {
        return text(
                ledger,
                DSL.insertInto(EVENTS)
                        .set(MIGRATION, migration)
                        .set(text("action"), action)
                        .set(text("detail"), detail)
                        .set(HELD, held));
    }
}
