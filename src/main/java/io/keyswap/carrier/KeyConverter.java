package io.keyswap.carrier;

import io.keyswap.catalog.Column;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.scope.Job;
import io.keyswap.step.Side;

/** Converts keys that stand outside the tables, such as those in the rows of a materialized view. */
public interface KeyConverter {
    /** Changes nothing. */
    String convertKey(String value, Side to, String oldBaseType);

    /** Converts a column of a view from one type to another: as a key where it has a key's types, else by a cast. */
    default String convert(Job job, String value, Column from, Column to, Side side) {
        if (from.type().equals(to.type())) {
            return value;
        }
        String oldType = (side == Side.NEW ? from : to).baseType();
        String newType = (side == Side.NEW ? to : from).baseType();
        if (isKeyPair(job, oldType, newType)) {
            return "(" + convertKey(value, side, oldType) + ")::" + to.type();
        }
        String oldElement = oldType.replace("[]", "");
        if (isKeyPair(job, oldElement, newType.replace("[]", ""))) {
            return "CASE WHEN %1$s IS NOT NULL THEN ARRAY(SELECT %2$s FROM unnest(%1$s) element)::%3$s END"
                    .formatted(value, convertKey("element", side, oldElement), to.type());
        }
        return value + "::" + to.type();
    }

    private static boolean isKeyPair(Job job, String oldType, String newType) {
        return withoutLength(newType).equals(withoutLength(job.scope().newType()))
                && job.twins().stream()
                        .map(twin -> twin.old().baseType())
                        .anyMatch(type ->
                                type.equals(oldType) || (TextToUuid.isText(type) && TextToUuid.isText(oldType)));
    }

    private static String withoutLength(String type) {
        return type.replaceFirst("\\(.*\\)", "");
    }
}
