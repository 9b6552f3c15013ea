package io.keyswap.strategy.copy.sync;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import java.util.List;
import java.util.stream.Collectors;

/** Compares a table with its copy, and keeps what only the copy has. */
public record CopyComparison(TableCopy copy) {
    /** The rows that differ between the sides, apart from those in the log. Equal checksums settle it quickly. */
    public Scan scan() {
        Relation table = copy.table();
        Side from = copy.to().other();
        String shown = "t." + copy.job().twinsOn(table).get(0).live() + "::text";
        String side = "SELECT %s AS hash, %s AS shown, %d AS side FROM %s";
        String checksum = "(SELECT ROW(count(*), sum(%s))::text FROM %s)";
        return new Scan(
                "Compare " + table.sql() + " with its copy",
                copy.job().idOf(table),
                table,
                "(SELECT min(shown) AS shown, sum(side) AS surplus FROM ("
                        + side.formatted(hash(from), shown, 1, unlogged(from)) + " UNION ALL "
                        + side.formatted(hash(copy.to()), shown, -1, unlogged(copy.to())) + ") sides GROUP BY hash) t",
                "t.shown",
                "t.surplus <> 0",
                Scan.Complaint.refusal(
                        Code.OUT_OF_STEP,
                        table.sql(),
                        "are in rows that differ from their copy",
                        "Check whether something writes to the copy, and try again."),
                checksum.formatted(hash(from), unlogged(from)) + " = "
                        + checksum.formatted(hash(copy.to()), unlogged(copy.to())));
    }

    /** Keeps the rows of the copy that the table lacks, but for those that the log knows to be out of date. */
    public String keepUnlogged(Relation stored) {
        return keep(stored, copy.log().lacks("c", copy.to()));
    }

    /** Keeps all rows of one of the copy's tables that the live table lacks, going by the columns that both have. */
    public String keepAll(Relation stored) {
        return keep(stored, "true");
    }

    private String keep(Relation stored, String condition) {
        List<Column> common = copy.stored().stream()
                .filter(column -> stored.findColumn(column.name()).isPresent())
                .toList();
        List<String> names = stored.columns().stream().map(Column::name).toList();
        return """
                INSERT INTO %s (table_name, content) SELECT %s, jsonb_object(%s::text[], ARRAY[%s]) FROM ONLY %s c
                WHERE %s AND NOT EXISTS (SELECT FROM %s t WHERE %s = %s)""".formatted(
                        copy.helpers().keptRows(),
                        Sql.literal(copy.table().sql()),
                        Sql.literal(Sql.array(names)),
                        names.stream()
                                .map(name -> "c." + Sql.name(name) + "::text COLLATE \"C\"")
                                .collect(Collectors.joining(", ")),
                        stored.sql(),
                        condition,
                        copy.source(),
                        digest("t", common, copy.to().other()),
                        digest("c", common, copy.to()));
    }

    private String digest(String row, List<Column> columns, Side side) {
        return "sha256(textsend(" + copy.record(row, columns, side) + "::text))";
    }

    private String unlogged(Side side) {
        return (side == copy.to() ? copy.target() : copy.source()) + " t WHERE "
                + copy.log().lacks("t", side);
    }

    private String hash(Side side) {
        return copy.stored().stream()
                .map(column -> copy.comparable("t", column, side)
                        + (copy.twin(column).isPresent() || RowLocator.isHashable(column) ? "" : "::text"))
                .collect(Collectors.joining(", ", "hash_record_extended(ROW(", "), 0)"));
    }
}
