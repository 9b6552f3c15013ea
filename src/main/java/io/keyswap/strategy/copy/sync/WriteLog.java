package io.keyswap.strategy.copy.sync;

import io.keyswap.db.Sql;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The rows of one table that were written and have yet to reach its copy. Besides the row's key, an entry has:
 *
 * <ul>
 *   <li>{@code change}: 1 if the write added a row under that key, -1 if it took one away, or 0;
 *   <li>{@code writer}: its transaction;
 *   <li>{@code image} and {@code wakes}, while a swap is near: a hash of the whole row, and whether the entry has its
 *       transaction catch up as it commits.
 * </ul>
 */
public record WriteLog(TableCopy copy) {
    /** What applying a log raises when the rows that it finds are not those that the entries account for. */
    public static final String UNACCOUNTED = "KS002";

    public String name() {
        return copy.helper("log");
    }

    /** Makes it anew. No trigger may be using it. */
    public List<String> create() {
        String key = copy.locator().fields(from()).entrySet().stream()
                .map(field -> field.getKey() + " " + field.getValue())
                .collect(Collectors.joining(", "));
        List<String> statements = new ArrayList<>(List.of(drop()));
        statements.addAll(CopyHelpers.createTable(
                name(), key + ", change smallint, writer xid8 NOT NULL, image bytea, wakes boolean NOT NULL"));
        // It also finds the entries in a log that is mostly empty pages.
        statements.add("CREATE INDEX ON " + name() + " (writer)");
        statements.addAll(copy.helpers().guardEntries(name()));
        return statements;
    }

    public String drop() {
        return "DROP TABLE IF EXISTS " + name();
    }

    /** Autovacuum gives way only to a lock that has waited longer than the application should. */
    public String stopAutovacuum() {
        return Statements.block("BEGIN IF " + Statements.exists(name()) + " THEN LOCK TABLE " + name()
                + " IN SHARE UPDATE EXCLUSIVE MODE; END IF; END");
    }

    /** Without it, the next look would have to pass over all the entries that are gone. */
    public String vacuum() {
        return "VACUUM (SKIP_LOCKED, TRUNCATE false, INDEX_CLEANUP on) " + name();
    }

    public String backlog() {
        return "SELECT " + copy.helpers().name("backlog") + "(" + Sql.literal(name()) + ", NULL)";
    }

    /** Applies it to a copy that has its indexes. */
    public String apply() {
        RowLocator locator = copy.locator();
        // The lateral join has each entry looked up, whatever the statistics of the log say.
        return apply(
                "enable_seqscan = off",
                ", LATERAL (SELECT c.tableoid, c.ctid FROM " + copy.target() + " c WHERE "
                        + locator.inCopy("c", copy.to()) + " OFFSET 0) place"
                        + " WHERE c.ctid = place.ctid AND c.tableoid = place.tableoid AND "
                        + locator.inCopy("c", copy.to()),
                "true");
    }

    /** Applies it by reading the whole copy once. */
    public String applyWithoutIndexes() {
        return applyByJoin("true");
    }

    /** The same right after the rows were copied. One that moved meanwhile is there twice or not at all, so none is counted. */
    public String reconcile() {
        return applyByJoin("false");
    }

    String fields() {
        return String.join(", ", copy.locator().fields(from()).keySet());
    }

    /** The distinct entries, as rows called {@code k}. */
    String entries() {
        return "(SELECT DISTINCT " + fields() + " FROM " + name() + " WHERE writer >= '0') k";
    }

    /**
     * The live rows that are in the log, called {@code t}. Two spellings of a key are one row of the copy, so an entry for
     * either takes that row away, and has to bring back both.
     */
    String rows() {
        RowLocator locator = copy.locator();
        if (locator.mergesOn(copy.to())) {
            return "(SELECT DISTINCT ON (t.\"keyswap table\", t.\"keyswap place\") t.* FROM " + entries()
                    + ", LATERAL (SELECT t.*, t.tableoid AS \"keyswap table\", t.ctid AS \"keyswap place\" FROM "
                    + copy.source() + " t WHERE " + locator.mergingWithEntry("t") + " OFFSET 0) t) t";
        }
        return "(SELECT t.* FROM " + entries() + ", LATERAL (SELECT t.* FROM " + copy.source() + " t WHERE "
                + locator.inSource("t", from()) + " OFFSET 0) t) t";
    }

    /** Holds for a row of one side that has no entry. */
    String lacks(String row, Side side) {
        RowLocator locator = copy.locator();
        String none = "NOT EXISTS (SELECT FROM " + name() + " k WHERE %s)";
        String converted = none.replace("%s", locator.joins(row, side, from()));
        // An old key that does not convert equals no other.
        boolean mayBeNull = side == from() && side == Side.OLD && copy.values().mayNotConvert(copy.to());
        return mayBeNull && !locator.key().isEmpty()
                ? converted + " AND " + none.replace("%s", locator.inSource(row, side))
                : converted;
    }

    private String applyByJoin(String accounted) {
        return apply(
                "enable_seqscan = on; SET LOCAL enable_nestloop = off",
                " WHERE " + copy.locator().joins("c", copy.to(), from()),
                accounted);
    }

    private String apply(String planner, String found, String accounted) {
        return Statements.block(Sql.fill(
                "copy/apply-log.sql",
                Map.of(
                        "log",
                        name(),
                        "copy",
                        copy.id(),
                        "recomputed",
                        new CopyObstacles(copy).anyRecomputed(),
                        "planner",
                        "SET LOCAL " + planner,
                        "delete",
                        "DELETE FROM " + copy.target() + " c USING " + entries() + found,
                        "ownSpelling",
                        copy.ownSpelling(),
                        "insert",
                        copy.insertAgain() + " FROM " + rows(),
                        "accounted",
                        accounted)));
    }

    private Side from() {
        return copy.to().other();
    }
}
