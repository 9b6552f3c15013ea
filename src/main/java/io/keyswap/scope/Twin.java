package io.keyswap.scope;

import io.keyswap.catalog.ColumnName;
import io.keyswap.db.Sql;
import io.keyswap.step.DurableId;
import io.keyswap.step.HelperSchema;
import io.keyswap.step.Side;
import java.util.function.BiFunction;

/**
 * A column that changes type, as the pair of columns that it is during the migration.
 *
 * @param routineId names the table's functions, which share one schema with those of every other table
 * @param name the real name, which the live column has
 */
public record Twin(
        HelperSchema helpers,
        long table,
        DurableId tableId,
        DurableId routineId,
        DurableId id,
        String name,
        Half old,
        Half fresh) {
    /**
     * One column of the pair.
     *
     * @param shadowName its name while it is not live
     * @param number its attnum, or the one that it will get
     */
    public record Half(String shadowName, String type, String baseType, int number) {
        /** Under a name that no routine uses, and that is the same throughout a family of tables. */
        public Half renamed() {
            return new Half(DurableId.of("shadow " + shadowName).text(), type, baseType, number);
        }

        public Half at(int otherNumber) {
            return new Half(shadowName, type, baseType, otherNumber);
        }
    }

    /** The column by which a trigger knows a row that was stored before. */
    public static final String ROW_MARK = "keyswap_row";

    public Half half(Side side) {
        return side == Side.OLD ? old : fresh;
    }

    /** The same change with no shadow column: the other side is in another table, and has no number in this one. */
    public Twin inPlace(Side live, int number) {
        BiFunction<Half, Side, Half> alone =
                (half, side) -> new Half(id.helper(side), half.type(), half.baseType(), side == live ? number : 0);
        return new Twin(
                helpers, table, tableId, routineId, id, name, alone.apply(old, Side.OLD), alone.apply(fresh, Side.NEW));
    }

    public boolean isInPlace() {
        return old.number() == 0 || fresh.number() == 0;
    }

    public ColumnName column() {
        return new ColumnName(table, name);
    }

    /** The live column, quoted. */
    public String live() {
        return Sql.name(name);
    }

    /** The shadow column while it is the given side, quoted. */
    public String shadow(Side side) {
        return Sql.name(half(side).shadowName());
    }

    /** The given side's column, quoted, while {@code shadow} is the shadow. */
    String nameOf(Side side, Side shadow) {
        return side == shadow ? shadow(side) : live();
    }

    /** The qualified name of one of this table's functions. */
    public String routine(String word) {
        return helpers.qualify(routineId + "_" + word);
    }
}
