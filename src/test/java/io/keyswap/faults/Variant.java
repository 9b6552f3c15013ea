package io.keyswap.faults;

import io.keyswap.testing.KeyChange;
import java.util.List;

/** @param dressed whether the schema has a user's trigger, a view and a materialized view */
record Variant(KeyChange change, boolean dressed) {
    static final Variant PLAIN = new Variant(KeyChange.SERIAL, false);
    static final Variant COMPUTED = new Variant(KeyChange.PREFIXED_UUID, true);
    static final Variant GENERATED = new Variant(KeyChange.UUID7, true);

    static List<Variant> all() {
        return List.of(GENERATED, COMPUTED, new Variant(KeyChange.IDENTITY, false));
    }

    String schema(int rows) {
        return change.schema(rows) + (dressed ? KeyChange.TRIGGER + KeyChange.VIEWS : "");
    }

    @Override
    public String toString() {
        return change + (dressed ? " with a trigger and views" : "");
    }
}
