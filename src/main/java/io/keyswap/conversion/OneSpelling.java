package io.keyswap.conversion;

import java.util.Optional;

/** Converts only the values that the way back spells just as they were. */
public record OneSpelling(Conversion any, String oldBaseType) implements Conversion {
    @Override
    public boolean changes(String baseType) {
        return any.changes(baseType);
    }

    @Override
    public String forward(String oldValue) {
        String converted = "(" + any.forward(oldValue) + ")";
        return "CASE WHEN " + oldValue + "::text COLLATE \"C\" = " + backward(converted, oldBaseType) + " THEN "
                + converted + " END";
    }

    @Override
    public String backward(String newValue, String baseType) {
        return any.backward(newValue, baseType);
    }

    @Override
    public String problem() {
        return any.problem()
                + " in lower case, as PostgreSQL prints a uuid, which is the only spelling that a rollback on shards can restore";
    }

    @Override
    public Optional<String> newDefault(String oldDefault) {
        return any.newDefault(oldDefault);
    }

    @Override
    public String oldDefault(String newDefault, String baseType) {
        return any.oldDefault(newDefault, baseType);
    }
}
