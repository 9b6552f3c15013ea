package io.keyswap.step;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Fills one table's shadow columns in page passes. In its SQL the row is called {@code t}.
 *
 * @param id names it in the ledger
 * @param pending picks the rows to fill, cheaply
 * @param unfinished picks the rows that are still to fill and can be
 * @param addedBytes how much wider a row gets
 * @param repair whether it mends a few rows, so that one pass will do and no position is saved
 * @param unique whether a unique index covers what it sets, so that the update needs the strongest row lock
 * @param harmless a condition that fails on a row which the update would harm
 * @param triggersSeen a condition that holds while the table has no trigger that the plan does not know
 */
public record Backfill(
        String description,
        DurableId table,
        String id,
        Relation relation,
        String assignments,
        String pending,
        String unfinished,
        int addedBytes,
        boolean repair,
        boolean unique,
        Optional<String> harmless,
        String triggersSeen,
        @Nullable String doneWhen)
        implements Step {
    /** The setting by which the guards on users' triggers know the backfill. */
    public static final String SETTING = "keyswap.backfill";

    /** Updates up to {@code limit} rows of each page, passing over rows that the application has locked. */
    public String pass(String firstPage, String lastPage, String limit) {
        return """
                UPDATE ONLY %1$s t SET %2$s WHERE t.ctid = ANY (ARRAY(
                  SELECT picked.ctid FROM generate_series(%4$s, %5$s) AS page (number), LATERAL (
                    SELECT t.ctid FROM ONLY %1$s t
                    WHERE t.ctid >= ('(' || page.number || ',0)')::tid AND t.ctid < ('(' || page.number + 1 || ',0)')::tid
                      AND (%3$s)
                    LIMIT %6$s FOR %7$sUPDATE OF t SKIP LOCKED) picked))%8$s""".formatted(
                        relation.sql(),
                        assignments,
                        pending,
                        firstPage,
                        lastPage,
                        limit,
                        unique ? "" : "NO KEY ",
                        harmless.map(guard -> "\n  AND " + guard).orElse(""));
    }

    /** Counts the rows that the passes have left on some pages. */
    public String remaining(String firstPage, String lastPage) {
        return "SELECT count(*) FROM ONLY %s t WHERE %s AND (%s)"
                .formatted(relation.sql(), onPages(firstPage, lastPage), unfinished);
    }

    /** The number of rows on the fullest of some pages. */
    public String fullestPage(String firstPage, String lastPage) {
        return "SELECT count(*) FROM ONLY %s t WHERE %s GROUP BY (t.ctid::text::point)[0] ORDER BY 1 DESC LIMIT 1"
                .formatted(relation.sql(), onPages(firstPage, lastPage));
    }

    public static String onPages(String firstPage, String lastPage) {
        return "t.ctid >= ('(' || %s || ',0)')::tid AND t.ctid < ('(' || %s + 1 || ',0)')::tid"
                .formatted(firstPage, lastPage);
    }

    @Override
    public List<Lock> locks() {
        return List.of(Lock.on(relation, Lock.Mode.ROW_EXCLUSIVE));
    }

    @Override
    public List<String> sql(Duration lockTimeout) {
        return List.of("SET " + SETTING + " = on", pass(":first_page", ":last_page", ":rows_per_page"));
    }

    /** Holds while no UPDATE of the table's shadows fires a user's trigger. */
    public static String isSilent(Relation table) {
        return "NOT EXISTS (SELECT FROM pg_trigger t WHERE tgrelid = " + Sql.regclass(table.sql())
                + " AND tgtype & 16 <> 0 AND cardinality(tgattr::int2[]) = 0 AND tgenabled IN ('O', 'A')"
                + " AND tgname !~ " + Sql.literal(DurableId.HELPER)
                + " AND (tgconstraint = 0 OR (SELECT contype FROM pg_constraint WHERE oid = tgconstraint) = 't')"
                + " AND strpos(pg_get_triggerdef(t.oid), " + Sql.literal(Sql.literal(SETTING)) + ") = 0)";
    }
}
