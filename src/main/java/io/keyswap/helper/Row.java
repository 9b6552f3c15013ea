package io.keyswap.helper;

import io.keyswap.db.Sql;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.function.UnaryOperator;

/**
 * How a piece of SQL reaches the columns of one row.
 *
 * @param shadow the side that is the shadow when the SQL runs
 * @param column turns a column's name into SQL
 */
public record Row(Side shadow, UnaryOperator<String> column) {
    public static Row called(String alias, Side shadow) {
        return new Row(shadow, name -> alias + "." + Sql.name(name));
    }

    /** As a CHECK constraint sees it. */
    public static Row bare(Side shadow) {
        return new Row(shadow, Sql::name);
    }

    /** The row before an INSERT. */
    public static Row absent(Side shadow) {
        return new Row(shadow, name -> "NULL");
    }

    public Side live() {
        return shadow.other();
    }

    public String of(Twin twin, Side side) {
        return column.apply(side == shadow ? twin.half(side).shadowName() : twin.name());
    }

    public String shadowOf(Twin twin) {
        return of(twin, shadow);
    }

    public String liveOf(Twin twin) {
        return of(twin, live());
    }

    /** Holds when both columns of a twin are null or neither is. */
    public String bothOrNeither(Twin twin) {
        return "(" + of(twin, Side.OLD) + " IS NULL) = (" + of(twin, Side.NEW) + " IS NULL)";
    }

    public String differs(Row before, Twin twin, Side side) {
        return of(twin, side) + " IS DISTINCT FROM " + before.of(twin, side);
    }
}
