package io.keyswap.rehearsal;

import io.keyswap.db.Session;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;

/** A count and a checksum of each table's rows. */
record Contents(Map<String, Digest> digests) {
    record Digest(long rows, String checksum) {}

    /** @param counted picks the columns of the checksum */
    static Contents read(Session session, List<Table> tables, BiPredicate<Table, Table.Column> counted) {
        return session.discarding(() -> {
            Map<String, Digest> digests = new LinkedHashMap<>();
            for (Table table : tables) {
                List<String> columns = table.columns().stream()
                        .filter(column -> counted.test(table, column))
                        .map(Table.Column::name)
                        .toList();
                // Until the transaction is discarded, so that the owner sees every row.
                session.execute("ALTER TABLE " + table.name() + " NO FORCE ROW LEVEL SECURITY");
                digests.put(
                        table.name(),
                        session.row(
                                Digest.class,
                                "SELECT count(*) AS rows, coalesce(sum(hashtextextended(ROW("
                                        + String.join(", ", columns) + ")::text, 0)), 0)::text AS checksum FROM "
                                        + table.source()));
            }
            return new Contents(digests);
        });
    }

    long rows(String table) {
        return digests.getOrDefault(table, new Digest(0, "")).rows();
    }

    List<String> tablesThatDiffer(Contents other) {
        return digests.entrySet().stream()
                .filter(entry -> !entry.getValue().equals(other.digests.get(entry.getKey())))
                .map(Map.Entry::getKey)
                .toList();
    }
}
