package io.keyswap.demo;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.demo.DemoReport.Key;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import java.util.UUID;

/** The demo's two tables. */
record Tracker(Session session, int loadedRows) {
    /** The key that {@code sql/demo/load.sql} gives its n-th event. */
    static UUID loadedEvent(int number) {
        try {
            ByteBuffer hash = ByteBuffer.wrap(MessageDigest.getInstance("MD5")
                    .digest(String.valueOf(number).getBytes(StandardCharsets.UTF_8)));
            return new UUID(hash.getLong(), hash.getLong());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    void load() {
        session.execute(Sql.file("demo/load.sql").formatted(loadedRows));
        session.execute("VACUUM ANALYZE trackingevents, trackingeventdetails");
    }

    Key key() {
        return session.row(
                Key.class,
                "SELECT pg_typeof((SELECT id FROM trackingevents LIMIT 1))::text AS type,"
                        + " pg_relation_size('trackingevents_pkey') AS \"indexBytes\"");
    }

    long rows() {
        return session.number(
                "SELECT (SELECT count(*) FROM trackingevents) + (SELECT count(*) FROM trackingeventdetails)");
    }

    /** Holds the migrated tables against what was loaded, and against the clients' own record of their commits. */
    long lostWrites(List<UUID> committed) {
        long lostRows = session.number("""
                SELECT count(*)
                FROM (SELECT md5(n::text)::uuid, n::text FROM generate_series(1, ?::int) n
                      UNION ALL
                      SELECT unnest(?::uuid[]), 'live') written (id, body)
                WHERE NOT EXISTS (SELECT FROM trackingevents e JOIN trackingeventdetails d ON d."trackingEventId" = e.id
                                  WHERE e.id = written.id AND d.body = written.body)""", String.valueOf(loadedRows), Sql.array(committed));
        return lostRows + Math.abs(committed.size() - session.number("SELECT sum(scans) FROM trackingevents"));
    }
}
