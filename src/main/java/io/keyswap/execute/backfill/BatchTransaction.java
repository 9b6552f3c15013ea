package io.keyswap.execute.backfill;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import io.keyswap.step.Backfill;
import java.util.List;

/** The transaction of one batch of a fill: users' triggers know it, and it never waits long for a row. */
public final class BatchTransaction {
    private BatchTransaction() {}

    /**
     * Gives the number of rows that the statement changed, or 0 if it met a lock and is to be tried later.
     *
     * @param asPlanned a statement that fails if the table is no longer as the fill was planned for
     */
    public static long commit(Session session, Relation table, String asPlanned, String statement) {
        try {
            return session.commit(List.of(
                    "SET LOCAL " + Backfill.SETTING + " = on",
                    "LOCK TABLE ONLY " + table.sql() + " IN ROW EXCLUSIVE MODE",
                    "SET LOCAL lock_timeout = 50",
                    asPlanned,
                    statement));
        } catch (SqlFailure failure) {
            if (!failure.isContention()) {
                throw failure;
            }
            return 0;
        }
    }
}
