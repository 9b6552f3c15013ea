package io.keyswap.strategy.copy;

import io.keyswap.carrier.KeyConverter;
import io.keyswap.conversion.ArrayConversion;
import io.keyswap.conversion.Conversion;
import io.keyswap.db.Sql;
import io.keyswap.helper.Helper;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.List;

/** A changing column's value on the other side, as SQL. */
record KeyValues(Job job, Conversion conversion, CopyHelpers helpers) implements KeyConverter {
    static KeyValues of(Job job) {
        CopyHelpers helpers = CopyHelpers.of(job.scope());
        return new KeyValues(job, ChangingColumns.conversion(job.scope(), helpers::name), helpers);
    }

    @Override
    public String convertKey(String value, Side to, String oldBaseType) {
        return to == Side.NEW
                ? conversionOf(oldBaseType).forward(value)
                : Statements.fitted(conversionOf(oldBaseType).backward(value, oldBaseType), oldBaseType);
    }

    /** Null for a value that does not convert. A key that was spelled unusually gets that spelling back. */
    String orNull(Twin twin, String value, Side to) {
        String plain = convertKey(value, to, twin.old().baseType());
        if (to == Side.NEW || !keepsSpellings()) {
            return plain;
        }
        return job.holdsArrays(twin)
                ? "coalesce(CASE WHEN EXISTS (SELECT FROM %s s WHERE s.new_key = ANY (%s)) THEN %s(%2$s) END, %s)"
                        .formatted(
                                helpers.spellings(),
                                value,
                                respelling(twin.old().baseType()),
                                plain)
                : spelled(value, plain);
    }

    /** The functions that do the same for each element of an array. */
    List<Helper> respellings() {
        return job.twins().stream()
                .filter(twin -> keepsSpellings() && job.holdsArrays(twin))
                .map(twin -> twin.old().baseType())
                .distinct()
                .map(type -> {
                    String element = ArrayConversion.elementOf(type);
                    return Helper.innerFunction(
                            respelling(type),
                            "uuid[]",
                            element + "[]",
                            ArrayConversion.mapping(
                                    element, value -> spelled(value, conversion.backward(value, element))));
                })
                .toList();
    }

    private String respelling(String arrayType) {
        return helpers.name("respell_" + Integer.toHexString(arrayType.hashCode()));
    }

    private String spelled(String value, String otherwise) {
        return "coalesce((SELECT old_key FROM " + helpers.spellings() + " s WHERE s.new_key = " + value
                + " ORDER BY of_key DESC LIMIT 1), " + otherwise + ")";
    }

    /** Fails for a value that does not convert, which must not turn into a null. */
    String strictly(Twin twin, String value, Side to) {
        String type = twin.half(to).baseType();
        return mayNotConvert(to)
                ? "coalesce((%s)::%s, %s(%s::text, %s)::%2$s)"
                        .formatted(
                                orNull(twin, value, to),
                                type,
                                helpers.name("misfit"),
                                value,
                                Sql.literal(job.describe(twin)))
                : orNull(twin, value, to);
    }

    /** The value as the new side has it, where each key has one spelling. */
    String comparable(Twin twin, String value, Side side) {
        return "(" + (side == Side.OLD ? convertKey(value, Side.NEW, twin.old().baseType()) : value) + ")::"
                + twin.fresh().type();
    }

    /** Holds where a column of one side has the key that a value of the other side is. An index on the column serves it. */
    String matches(Twin twin, String column, String value, Side side) {
        String plain = convertKey(value, side, twin.old().baseType());
        String type = twin.half(side).baseType();
        if (side == Side.OLD && keepsSpellings() && job.holdsArrays(twin)) {
            // Its elements may be spelled in any mix, which no index knows.
            return comparable(twin, column, side) + " = " + value;
        }
        return side == Side.OLD && keepsSpellings()
                ? "%s = ANY ((ARRAY(SELECT old_key FROM %s s WHERE s.new_key = %s) || (%s)::text)::%s[])"
                        .formatted(column, helpers.spellings(), value, plain, type)
                : column + " = (" + plain + ")::" + type;
    }

    /** Holds where an old column has an old value, or another spelling of it. */
    String matchesAnySpelling(Twin twin, String column, String value) {
        String converted = comparable(twin, value, Side.OLD);
        String type = twin.old().baseType();
        return job.holdsArrays(twin)
                ? "(" + column + " = " + value + " OR " + matches(twin, column, converted, Side.OLD) + ")"
                : "%s = ANY ((ARRAY(SELECT old_key FROM %s s WHERE s.new_key = %s) || (%s)::text || %s::text)::%s[])"
                        .formatted(
                                column,
                                helpers.spellings(),
                                converted,
                                convertKey(converted, Side.OLD, type),
                                value,
                                type);
    }

    boolean mayNotConvert(Side to) {
        return to == Side.OLD || !conversion.isTotal();
    }

    boolean keepsSpellings() {
        return conversion.mergesSpellings();
    }

    String isUnusual(Twin twin, String value) {
        return conversionOf(twin.old().baseType()).isUnusual(value);
    }

    /**
     * Notes the spelling of an old value in some rows, if the way back would not give it.
     *
     * @param rows a FROM item, or none for a trigger's row
     */
    String noteSpelling(Twin twin, String column, List<String> rows) {
        boolean array = job.holdsArrays(twin);
        String value = array ? "element.value" : column;
        List<String> items = new ArrayList<>(rows);
        if (array) {
            items.add("unnest(" + column + ") element (value)");
        }
        String from = items.isEmpty() ? "" : "FROM " + String.join(", ", items);
        // Without a foreign key the value may stay when its key is deleted, and so needs a note of its own.
        boolean outlivesKey =
                job.scope().references().containsKey(job.topOf(twin).column());
        String converted = conversion.forward(value);
        return "INSERT INTO %1$s SELECT DISTINCT %2$s, %3$s::text, %4$s %5$s WHERE %6$s AND %3$s::text <> %7$s"
                        .formatted(
                                helpers.spellings(),
                                converted,
                                value,
                                job.isKey(twin),
                                from,
                                conversion.isUnusual(value),
                                conversion.backward(
                                        "(" + converted + ")",
                                        ArrayConversion.elementOf(twin.old().baseType())))
                + " AND NOT EXISTS (SELECT FROM " + helpers.spellings() + " s WHERE s.new_key = " + converted
                + " AND s.old_key = " + value + "::text"
                + (job.isKey(twin) ? " AND s.of_key)" : outlivesKey ? " AND NOT s.of_key)" : ")");
    }

    private Conversion conversionOf(String oldBaseType) {
        return ChangingColumns.conversion(job.scope(), oldBaseType, helpers::name);
    }
}
