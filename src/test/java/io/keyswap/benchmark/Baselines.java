package io.keyswap.benchmark;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import java.util.List;
import java.util.Optional;

/** The two ways in which people do it without keyswap. */
final class Baselines {
    private static final int BATCH_KEYS = 1000;

    private Baselines() {}

    static void blocking(Session session, Change change) {
        session.commit(List.of(
                "LOCK TABLE lines, orders",
                "ALTER TABLE lines DROP CONSTRAINT lines_order_id_fkey, ALTER order_id TYPE " + change.newType()
                        + " USING " + change.conversion().formatted("order_id"),
                "ALTER TABLE orders ALTER id DROP DEFAULT, ALTER id TYPE " + change.newType() + " USING "
                        + change.conversion().formatted("id") + ", ALTER id SET DEFAULT " + change.newDefault(),
                "ALTER TABLE lines ADD FOREIGN KEY (order_id) REFERENCES orders"));
    }

    /** A new column, a trigger, batches in key order, concurrent indexes and one swap. */
    static void textbook(Session session, Change change) {
        fill(session, change, "orders", "id");
        fill(session, change, "lines", "order_id");
        session.execute("CREATE UNIQUE INDEX CONCURRENTLY orders_new ON orders (fresh)");
        session.execute("CREATE INDEX CONCURRENTLY lines_new ON lines (fresh)");
        session.commit(List.of(
                "LOCK TABLE lines, orders",
                "DROP TRIGGER copy ON orders",
                "DROP TRIGGER copy ON lines",
                "ALTER SEQUENCE IF EXISTS orders_id_seq OWNED BY orders.fresh",
                "ALTER TABLE lines DROP order_id, ALTER fresh SET NOT NULL",
                "ALTER TABLE lines RENAME fresh TO order_id",
                "ALTER TABLE orders DROP id, ALTER fresh SET DEFAULT " + change.newDefault(),
                "ALTER TABLE orders RENAME fresh TO id",
                "ALTER TABLE orders ADD PRIMARY KEY USING INDEX orders_new",
                "ALTER TABLE lines ADD CONSTRAINT parent FOREIGN KEY (order_id) REFERENCES orders NOT VALID"));
        session.execute("ALTER TABLE lines VALIDATE CONSTRAINT parent");
    }

    private static void fill(Session session, Change change, String table, String column) {
        session.execute("ALTER TABLE " + table + " ADD fresh " + change.newType());
        session.execute(
                "CREATE FUNCTION copy_" + table + "() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.fresh := "
                        + change.conversion().formatted("NEW." + column) + "; RETURN NEW; END $$");
        session.execute("CREATE TRIGGER copy BEFORE INSERT OR UPDATE ON " + table
                + " FOR EACH ROW EXECUTE FUNCTION copy_" + table + "()");
        String last = Sql.literal(session.value("SELECT max(id) FROM " + table).orElseThrow());
        Optional<String> next = session.value("SELECT min(id) FROM " + table);
        while (next.isPresent()) {
            String from = "id >= " + Sql.literal(next.get()) + " AND id <= " + last;
            next = session.value(
                    "SELECT id FROM " + table + " WHERE " + from + " ORDER BY id OFFSET " + BATCH_KEYS + " LIMIT 1");
            session.execute(
                    "UPDATE " + table + " SET fresh = " + change.conversion().formatted(column) + " WHERE " + from
                            + next.map(key -> " AND id < " + Sql.literal(key)).orElse(""));
        }
        session.execute("ALTER TABLE " + table + " ADD CONSTRAINT filled CHECK (fresh IS NOT NULL) NOT VALID");
        session.execute("ALTER TABLE " + table + " VALIDATE CONSTRAINT filled");
    }
}
