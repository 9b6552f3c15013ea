package io.keyswap.strategy.copy;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.RowCopy;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The rows of one table, and their copy on the other side. Where the change moves rows between partitions, it is a whole
 * partitioned table, and the rows are routed again.
 *
 * @param to the side that the copy is
 */
record TableCopy(KeyValues values, Relation table, Side to, RowLocator locator) {
    static List<TableCopy> of(Job job, Side to) {
        KeyValues values = KeyValues.of(job);
        return job.roots().stream()
                .flatMap(root -> isRoutedAgain(job, root)
                        ? Stream.of(root)
                        : job.catalog().family(root).stream().filter(Relation::storesRows))
                .distinct()
                .map(table -> new TableCopy(values, table, to, RowLocator.of(values, table)))
                .toList();
    }

    /** A wider integer has the same hash and the same order. */
    static boolean isRoutedAgain(Job job, Relation root) {
        return !ChangingColumns.widens(job.scope())
                && job.catalog().family(root).stream()
                        .anyMatch(table ->
                                job.twinsOn(table).stream().map(Twin::name).anyMatch(table.partitionKey()::contains));
    }

    Job job() {
        return values.job();
    }

    CopyHelpers helpers() {
        return values.helpers();
    }

    /** Names it in the log, on both sides. */
    String id() {
        return Sql.literal(job().idOf(table).text());
    }

    /** The tables that are written, and that have the trigger. */
    List<Relation> leaves() {
        return table.isPartitioned()
                ? job().catalog().family(table).stream()
                        .filter(Relation::storesRows)
                        .toList()
                : List.of(table);
    }

    String source() {
        return (table.isPartitioned() ? "" : "ONLY ") + table.sql();
    }

    String name() {
        return Sql.name(helpers().schemaFor(table.schema(), to), table.name());
    }

    String target() {
        return (table.isPartitioned() ? "" : "ONLY ") + name();
    }

    List<Column> columns() {
        return table.columns().stream().filter(column -> !column.generated()).toList();
    }

    Optional<Twin> twin(Column column) {
        return job().twin(table.oid(), column.name());
    }

    /** A column of a live row, as the copy holds it. */
    String value(String row, Column column) {
        String value = row + "." + Sql.name(column.name());
        return twin(column).map(twin -> values.strictly(twin, value, to)).orElse(value);
    }

    /** A column of a row of either side, in the form that is the same on both. */
    String comparable(String row, Column column, Side side) {
        String value = row + "." + Sql.name(column.name());
        return twin(column).map(twin -> values.comparable(twin, value, side)).orElse(value);
    }

    /** Inserts live rows with this name. What follows is their FROM clause, if they need one. */
    String insert(String row) {
        return "INSERT INTO " + name() + " ("
                + Sql.names(columns().stream().map(Column::name).toList()) + ") SELECT "
                + columns().stream().map(column -> value(row, column)).collect(Collectors.joining(", "));
    }

    List<Step> copyRows() {
        return leaves().stream()
                .<Step>map(leaf -> new RowCopy(
                        "Copy the rows of " + leaf.sql(),
                        job().idOf(leaf),
                        leaf,
                        insert("t") + " FROM " + Statements.rowsOf(leaf),
                        helpers().ranges()))
                .toList();
    }

    /**
     * Replaces the rows that are in the log by their present state, and empties it. It needs one snapshot, or no writer.
     *
     * @param indexed whether the copy has its indexes, or has to be read once
     */
    List<String> applyLog(boolean indexed) {
        String logged = "SELECT FROM " + helpers().log() + " WHERE copy = " + id();
        return List.of(
                "SET LOCAL " + (indexed ? "enable_seqscan" : "enable_nestloop") + " = off",
                indexed
                        // The lateral join has each entry looked up, whatever the statistics of the log say.
                        ? "DELETE FROM " + target() + " c USING " + entries()
                                + ", LATERAL (SELECT c.tableoid, c.ctid FROM " + target() + " c WHERE "
                                + locator.inCopy("c", to)
                                + " OFFSET 0) found WHERE c.ctid = found.ctid AND c.tableoid = found.tableoid AND "
                                + locator.inCopy("c", to)
                        : "DELETE FROM " + target() + " c USING " + entries() + " WHERE EXISTS (" + logged + ") AND "
                                + sameUnindexed(),
                "SET LOCAL enable_nestloop = on",
                "SET LOCAL enable_seqscan = off",
                insert("t") + " FROM " + loggedRows(),
                "DELETE FROM " + helpers().log() + " WHERE copy = " + id() + " AND key IS NOT NULL");
    }

    /**
     * The live rows that are in the log, called {@code t}. Two spellings of a key are one row of the copy, so an entry for
     * either takes that row away, and has to bring back both.
     */
    String loggedRows() {
        if (locator.mergesOn(to)) {
            return "(SELECT DISTINCT ON (t.\"keyswap table\", t.\"keyswap place\") t.* FROM " + entries()
                    + ", LATERAL (SELECT *, tableoid AS \"keyswap table\", ctid AS \"keyswap place\" FROM " + source()
                    + " t WHERE " + locator.mergingWithEntry("t") + " OFFSET 0) t) t";
        }
        return entries() + ", LATERAL (SELECT * FROM " + source() + " t WHERE " + locator.inSource("t", to.other())
                + " OFFSET 0) t";
    }

    String backlog() {
        return "SELECT count(*) FROM " + helpers().log() + " WHERE copy = " + id();
    }

    /** Values that have no form on the other side, in all rows or in those that are in the log. */
    List<Scan> misfits(boolean all) {
        return job().twinsOn(table).stream()
                .filter(twin -> values.mayNotConvert(to))
                .map(twin -> new Scan(
                        "Look for values in " + job().describe(twin) + " that do not convert",
                        job().idOf(table),
                        table,
                        all ? source() + " t" : loggedRows(),
                        "t." + twin.live(),
                        "t." + twin.live() + " IS NOT NULL AND "
                                + values.convertKey(
                                        "t." + twin.live(), to, twin.old().baseType()) + " IS NULL",
                        to == Side.NEW
                                ? Scan.Complaint.refusal(
                                        Code.UNCONVERTIBLE,
                                        job().describe(twin),
                                        values.conversion().problem(),
                                        "Correct these rows and run the same command again, or abort.")
                                : Scan.Complaint.refusal(
                                        Code.UNCONVERTIBLE,
                                        job().describe(twin),
                                        "do not fit the old type, " + twin.old().type(),
                                        "The new key stays live. Change or delete these rows to roll back, or finalize."),
                        null))
                .toList();
    }

    /** Logged rows whose key is another row's once it is converted. */
    Optional<Scan> collisions() {
        if (!locator.mergesOn(to) || !locator.unique()) {
            return Optional.empty();
        }
        Twin twin = locator.key().stream()
                .flatMap(column -> twin(column).stream())
                .findFirst()
                .orElseThrow();
        String key = locator.key().stream()
                .map(column -> comparable("t", column, Side.OLD))
                .collect(Collectors.joining(", "));
        return Optional.of(new Scan(
                "Look for keys of " + table.sql() + " that would become one",
                job().idOf(table),
                table,
                "(SELECT count(*) AS copies, string_agg(t.%s::text, ' and ') AS spellings FROM %s WHERE ROW(%3$s) IS NOT NULL GROUP BY %3$s) t"
                        .formatted(twin.live(), loggedRows(), key),
                "t.spellings",
                "t.copies > 1",
                Scan.Complaint.refusal(
                        Code.COLLISION,
                        job().describe(twin),
                        "are spelled in several ways, which collide once converted",
                        "Merge these rows, or give one of each pair another key."),
                allSpelledAsUsual()));
    }

    /** Holds if no live row, and no logged one, has a key in an unusual spelling. Needs {@link RowLocator#mergesOn}. */
    String allSpelledAsUsual() {
        return "NOT EXISTS (SELECT FROM " + helpers().spellings() + ") AND NOT EXISTS (SELECT FROM " + entries()
                + " WHERE " + locator.isUnusualEntry() + ")";
    }

    /** The rows that differ between the sides, apart from those in the log. Equal checksums settle it quickly. */
    Scan comparison() {
        Side from = to.other();
        String shown = "t." + job().twinsOn(table).get(0).live() + "::text";
        String side = "SELECT %s AS hash, %s AS shown, %d AS side FROM %s t WHERE NOT EXISTS (SELECT FROM %s WHERE %s)";
        String checksum = "(SELECT ROW(count(*), sum(%s))::text FROM %s t)";
        return new Scan(
                "Compare " + table.sql() + " with its copy",
                job().idOf(table),
                table,
                "(SELECT min(shown) AS shown, sum(side) AS surplus FROM ("
                        + side.formatted(hash(from), shown, 1, source(), entries(), locator.inSource("t", from))
                        + " UNION ALL "
                        + side.formatted(hash(to), shown, -1, target(), entries(), locator.inCopy("t", to))
                        + ") sides GROUP BY hash) t",
                "t.shown",
                "t.surplus <> 0",
                Scan.Complaint.refusal(
                        Code.OUT_OF_STEP,
                        table.sql(),
                        "are in rows that differ from their copy",
                        "Check whether something writes to the copy, and try again."),
                checksum.formatted(hash(from), source()) + " = " + checksum.formatted(hash(to), target()));
    }

    private String entries() {
        return locator.entries(id(), to.other());
    }

    /** In a form that a hash join takes. */
    private String sameUnindexed() {
        return locator.key().isEmpty()
                ? locator.inCopy("c", to)
                : locator.key().stream()
                        .map(column -> comparable("c", column, to) + " = " + comparable("k", column, to.other()))
                        .collect(Collectors.joining(" AND "));
    }

    private String hash(Side side) {
        return columns().stream()
                .map(column -> comparable("t", column, side)
                        + (twin(column).isPresent() || RowLocator.isHashable(column) ? "" : "::text"))
                .collect(Collectors.joining(", ", "hash_record_extended(ROW(", "), 0)"));
    }
}
