package io.keyswap.execute.backfill;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import java.sql.SQLException;
import java.util.List;

/**
 * One copy of a shard: a row of {@code sql/citus/placements.sql}.
 *
 * @param name qualified and quoted
 */
record Placement(long shard, int node, String host, int port, String name) {
    private record Answer(boolean success, String result) {}

    static List<Placement> of(Session session, Relation table) {
        return session.rows(Placement.class, Sql.file("citus/placements.sql"), table.sql());
    }

    /** The one value of a query, or an empty text. The coordinator opens a connection to the node for each. */
    String ask(Session session, String query) {
        Answer answer = session.row(
                Answer.class,
                "SELECT success, result FROM master_run_on_worker(ARRAY[?], ARRAY[?::int], ARRAY[?], false)",
                host,
                String.valueOf(port),
                query);
        if (!answer.success()) {
            throw failure(answer.result().startsWith("ERROR") ? "XX000" : "08006", answer.result());
        }
        return answer.result();
    }

    SqlFailure failure(String state, String message) {
        return new SqlFailure(
                new SQLException("for the shard " + name + " on " + host + ":" + port + ", " + message.strip(), state));
    }
}
