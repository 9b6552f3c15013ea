package io.keyswap.strategy.column.sync;

import io.keyswap.helper.Row;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.Optional;

/** How one twin's two columns follow from each other, as SQL. */
public interface Link {
    /**
     * A comparison with the referenced table.
     *
     * @param joins follows the row's own table in a FROM clause
     */
    record Probe(String joins, String wrong) {}

    Twin twin();

    /** Holds, and is never null, when the two agree as far as the row alone can tell. Fit for a CHECK constraint. */
    String agrees(Row row);

    /** What one side should be, given the other. Null for a value that does not convert. */
    String value(Row row, Side side);

    /** What is wrong with live values that have no form on the shadow side, or nothing where all have one. */
    Optional<String> problem(Side shadow);

    /** Whether the live value has no form on the shadow side. */
    default String misfit(Row row) {
        return row.shadowOf(twin()) + " IS NULL AND " + row.liveOf(twin()) + " IS NOT NULL AND "
                + value(row, row.shadow()) + " IS NULL";
    }

    /** What {@link #agrees} cannot tell. */
    default Optional<Probe> probe(Row row) {
        return Optional.empty();
    }

    /** The shadow's value in a backfill. */
    default String fill(Row row) {
        return value(row, row.shadow());
    }

    /** Whether a write leaves the shadow to be worked out again. */
    default String stale(Row now, Row before) {
        return "NOT " + agrees(now);
    }

    /** The PL/pgSQL that brings a stale shadow into step. */
    default String copy(Row now, Row before) {
        return now.shadowOf(twin()) + " := " + value(now, now.shadow()) + ";";
    }

    /** Whether an INSERT gave the shadow a value that the live column has to follow. */
    default String insertedIntoShadow(Row now) {
        return now.shadowOf(twin()) + " IS NOT NULL AND NOT " + agrees(now);
    }

    /** Whether an UPDATE did. */
    default String updatedInShadow(Row now, Row before) {
        return now.differs(before, twin(), now.shadow()) + " AND NOT " + now.differs(before, twin(), now.live())
                + " AND (" + stale(now, before) + ")";
    }

    /** The PL/pgSQL that makes the live column follow the shadow, where that is more than taking its value. */
    default Optional<String> follow(Row now) {
        return Optional.empty();
    }

    /** The PL/pgSQL that gives an inserted row the live key of the stored row that has its shadow, so that the two conflict. */
    default String takeStoredKey(Row now) {
        return "";
    }
}
