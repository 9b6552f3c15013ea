package io.keyswap.ledger;

import io.keyswap.db.Json;
import io.keyswap.db.Sql;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows that one migration's row hook has yet to deal with. */
public record Deliveries(Ledger ledger, long migration) {
    /** The call that a row waits for. The ledger stores the names. */
    public enum Phase {
        PREPARE,
        CLEAN_UP,
        DISCARD
    }

    /**
     * One row.
     *
     * @param key its primary key, as a JSON array
     * @param seen the columns that the hook was given, or null before its first call
     */
    public record Delivery(
            long id,
            String key,
            String oldValue,
            String newValue,
            @Nullable Map<String, @Nullable String> seen) {
        public Delivery having(Map<String, @Nullable String> columns) {
            return new Delivery(id, key, oldValue, newValue, columns);
        }
    }

    /**
     * Holds for a row that has a delivery, given SQL for its key.
     *
     * @param waiting whether only one that is not yet committed counts
     */
    public String existsSql(String key, boolean waiting) {
        // The key alone picks the index: most of the table may be in any one phase.
        return "EXISTS (SELECT FROM (SELECT * FROM " + table() + " WHERE key = " + key
                + " OFFSET 0) d WHERE d.migration = " + migration + (waiting ? " AND d.phase = 'PREPARE'" : "")
                + " OFFSET 0)";
    }

    public long lastId() {
        return ledger.session().number("SELECT max(id) FROM " + table());
    }

    public void add(List<Delivery> rows) {
        ledger.session()
                .execute("INSERT INTO " + table() + " (migration, key, old_value, new_value) SELECT " + migration
                        + ", key::jsonb, \"oldValue\", \"newValue\" FROM " + given(rows));
    }

    public List<Delivery> next(Phase phase, long afterId, int limit) {
        return ledger.session()
                .rows(
                        Delivery.class,
                        "SELECT id, key::text, old_value AS \"oldValue\", new_value AS \"newValue\", seen FROM "
                                + in(phase) + " AND id > " + afterId + " ORDER BY id LIMIT " + limit);
    }

    /** Values that are promised to rows, and are not in the table yet. */
    public List<String> reserved() {
        return ledger.session().column("SELECT new_value FROM " + in(Phase.PREPARE));
    }

    public boolean any(Phase phase) {
        return ledger.session().holds("EXISTS (SELECT FROM " + in(phase) + ")");
    }

    public long count(Phase phase) {
        return ledger.session().number("SELECT count(*) FROM " + in(phase));
    }

    public long countFailed(Phase phase) {
        return ledger.session().number("SELECT count(*) FROM " + in(phase) + " AND error IS NOT NULL");
    }

    /** Some rows that failed, each with its reason. */
    public List<String> errors(Phase phase, int limit) {
        return ledger.session()
                .column("SELECT left(old_value, 200) || ': ' || left(error, 500) FROM " + in(phase)
                        + " AND error IS NOT NULL ORDER BY id LIMIT " + limit);
    }

    public void noteSeen(List<Delivery> rows) {
        ledger.session()
                .execute("UPDATE " + table() + " d SET seen = given.seen, error = NULL FROM " + given(rows)
                        + " WHERE d.id = given.id");
    }

    public void fail(Delivery row, String error) {
        ledger.session()
                .execute("UPDATE " + table() + " SET error = " + Sql.literal(error.replace('\0', ' ')) + " WHERE id = "
                        + row.id());
    }

    public void move(List<Delivery> rows, Phase phase) {
        ledger.session().execute(moveSql("SELECT id FROM " + given(rows), phase));
    }

    /** Moves the deliveries whose ids a query gives. */
    public String moveSql(String ids, Phase phase) {
        return "UPDATE " + table() + " SET phase = '" + phase + "', error = NULL WHERE id = ANY (ARRAY(" + ids + "))";
    }

    public void remove(List<Delivery> rows) {
        ledger.session()
                .execute("DELETE FROM " + table() + " WHERE id = ANY (ARRAY(SELECT id FROM " + given(rows) + "))");
    }

    public void clear() {
        ledger.session().execute("DELETE FROM " + table() + " WHERE migration = " + migration);
    }

    private String in(Phase phase) {
        return table() + " WHERE migration = " + migration + " AND phase = '" + phase + "'";
    }

    private static String given(List<Delivery> rows) {
        return "jsonb_to_recordset(" + Sql.literal(Json.write(rows))
                + ") AS given (id bigint, key text, \"oldValue\" text, \"newValue\" text, seen jsonb)";
    }

    private String table() {
        return Sql.name(ledger.schema(), "delivery");
    }
}
