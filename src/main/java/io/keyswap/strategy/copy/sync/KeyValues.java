package io.keyswap.strategy.copy.sync;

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
public record KeyValues(Job job, Conversion conversion, CopyHelpers helpers) implements KeyConverter {
    public static KeyValues of(Job job) {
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
    public String orNull(Twin twin, String value, Side to) {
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

    /** As the key spells it. Another column's spelling serves only a value that is no key. */
    private String spelled(String value, String otherwise) {
        return """
                coalesce((SELECT s.old_key FROM %s s WHERE s.new_key = %s
                  AND (s.of_key OR NOT EXISTS (SELECT FROM %s key_row WHERE key_row.%s = s.new_key))
                  ORDER BY s.of_key DESC LIMIT 1), %s)""".formatted(
                        helpers.spellings(),
                        value,
                        job.keyTable().sql(),
                        Sql.name(job.scope().key().name()),
                        otherwise);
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

    /** The statements that bring the notes on one column of some rows, called {@code t}, up to date. */
    List<String> noteSpellings(Twin twin, String rows) {
        // Without a foreign key the value may stay when its key is deleted, and so needs a note of its own.
        boolean needsOwnNote = job.isKey(twin)
                || job.scope().references().containsKey(job.topOf(twin).column());
        String note = """
                INSERT INTO %1$s SELECT DISTINCT * FROM (%2$s) n
                WHERE NOT EXISTS (SELECT FROM %1$s s WHERE s.new_key = n.new_key AND s.old_key = n.old_key%3$s)""".formatted(
                        helpers.spellings(),
                        spellings(twin, "t." + twin.live(), List.of(rows)),
                        needsOwnNote ? " AND s.of_key = n.of_key" : "");
        if (!twin.column().equals(job.scope().key())) {
            return List.of(note);
        }
        // The trigger may have been off while a key was deleted or spelled anew.
        String forget = "DELETE FROM %s s WHERE s.of_key AND NOT EXISTS (SELECT FROM %s t WHERE t.%s::text = s.old_key)"
                .formatted(helpers.spellings(), job.keyTable().sql(), twin.live());
        return List.of(forget, note);
    }

    /**
     * A query for the notes on those old values that the way back would spell otherwise.
     *
     * @param rows a FROM item, or none for a trigger's row
     */
    String spellings(Twin twin, String column, List<String> rows) {
        boolean array = job.holdsArrays(twin);
        String value = array ? "element.value" : column;
        List<String> items = new ArrayList<>(rows);
        if (array) {
            items.add("unnest(" + column + ") element (value)");
        }
        String converted = conversion.forward(value);
        return "SELECT %s AS new_key, %s::text AS old_key, %s AS of_key %s WHERE %s AND %2$s::text <> %s"
                .formatted(
                        converted,
                        value,
                        job.isKey(twin),
                        items.isEmpty() ? "" : "FROM " + String.join(", ", items),
                        conversion.isUnusual(value),
                        conversion.backward(
                                "(" + converted + ")",
                                ArrayConversion.elementOf(twin.old().baseType())));
    }

    private Conversion conversionOf(String oldBaseType) {
        return ChangingColumns.conversion(job.scope(), oldBaseType, helpers::name);
    }
}
