package io.keyswap.benchmark;

import io.keyswap.model.Spec;
import java.util.List;

/**
 * A migration to measure, on orders and their lines.
 *
 * @param key the key column's type and default
 * @param keyOf the key of the order whose number is {@code %s}
 * @param conversion the new value of the column {@code %s}, or empty where no SQL baseline exists
 */
record Change(
        String name, String key, String oldType, String keyOf, String newType, String conversion, List<String> flags) {
    static final Change WIDENING =
            new Change("int to bigint", "serial", "int", "%s", "bigint", "%s", List.of("--to", "bigint"));
    static final Change TO_UUID = new Change(
            "text to uuid",
            "text DEFAULT 'ord_' || gen_random_uuid()",
            "text",
            "'ord_' || md5((%s)::text)::uuid",
            "uuid",
            "substr(%s, 5)::uuid",
            List.of("--to", "uuid", "--strip-prefix", "ord_"));
    static final Change GENERATED = new Change(
            "int to uuid7", "serial", "int", "%s", "uuid", "", List.of("--to", "uuid", "--generate", "uuid7"));

    static final int ORDERS_PER_LINE = 4;

    Spec spec() {
        Spec spec = Spec.table("orders").to(newType);
        return equals(GENERATED) ? spec.generate("uuid7") : equals(TO_UUID) ? spec.stripPrefix("ord_") : spec;
    }

    List<String> schema(long rows) {
        return List.of(
                "CREATE TABLE orders (id " + key + ", number bigint NOT NULL, customer int NOT NULL,"
                        + " placed_at timestamptz NOT NULL DEFAULT now(), amount int NOT NULL DEFAULT 0, note text)",
                "CREATE TABLE lines (id bigserial, order_id " + oldType
                        + " NOT NULL, quantity int NOT NULL DEFAULT 1, note text)",
                "INSERT INTO orders SELECT " + keyOf.formatted("n")
                        + ", n, hashint8(n) % 100000, now() - n * interval '1 s', 0,"
                        + " repeat(md5(n::text), 3) FROM generate_series(1, " + rows + "::bigint) n",
                "INSERT INTO lines (order_id, note) SELECT " + keyOf.formatted("n") + ", repeat(md5(n::text), 3)"
                        + " FROM generate_series(1, " + rows + "::bigint, " + ORDERS_PER_LINE + ") n",
                "SELECT setval(pg_get_serial_sequence('orders', 'id'), " + rows + ")",
                "ALTER TABLE orders ADD PRIMARY KEY (id)",
                "CREATE INDEX ON orders (number)",
                "CREATE INDEX ON orders (customer)",
                "CREATE INDEX ON orders (placed_at)",
                "ALTER TABLE lines ADD PRIMARY KEY (id), ADD FOREIGN KEY (order_id) REFERENCES orders",
                "CREATE INDEX ON lines (order_id)",
                "VACUUM (FREEZE, ANALYZE)");
    }

    String newDefault() {
        return newType.equals("uuid") ? "gen_random_uuid()" : "nextval('orders_id_seq')";
    }
}
