package io.keyswap.rehearsal;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import java.util.List;
import java.util.Optional;

/**
 * A row of {@code sql/rehearsal/table.sql}. Names are written as in SQL.
 *
 * @param root the table at the top of its partitions, or its own name
 */
record Table(String name, String root, boolean partitioned, long rows, long pages, List<Column> columns) {
    record Column(String name, String spelling, String type) {}

    static Optional<Table> find(Session session, String written) {
        return session.rows(Table.class, Sql.file("rehearsal/table.sql"), written).stream()
                .findFirst();
    }

    /** The table in a FROM clause, without the tables that inherit from it. */
    String source() {
        return partitioned ? name : "ONLY " + name;
    }

    String columnList() {
        return String.join(", ", columns.stream().map(Column::name).toList());
    }

    Optional<Column> column(String written) {
        return columns.stream()
                .filter(column -> List.of(column.spelling(), column.name(), Sql.name(column.spelling()))
                        .contains(written))
                .findFirst();
    }
}
