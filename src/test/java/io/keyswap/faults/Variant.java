package io.keyswap.faults;

import io.keyswap.model.Spec;
import io.keyswap.testing.KeyChange;
import java.util.List;

/** @param dressed whether the schema has a user's trigger, a view and a materialized view */
record Variant(KeyChange change, boolean dressed, boolean copied) {
    static final Variant PLAIN = new Variant(KeyChange.SERIAL, false, false);
    static final Variant COMPUTED = new Variant(KeyChange.PREFIXED_UUID, true, false);
    static final Variant GENERATED = new Variant(KeyChange.UUID7, true, false);
    static final Variant COPIED = new Variant(KeyChange.PREFIXED_UUID, true, true);

    /** One variant for each strategy, unless all faults are tried. */
    static List<Variant> covered(Variant columns) {
        return Coverage.ALL
                ? List.of(
                        GENERATED,
                        COMPUTED,
                        new Variant(KeyChange.IDENTITY, false, false),
                        COPIED,
                        new Variant(KeyChange.IDENTITY, false, true))
                : List.of(columns, COPIED);
    }

    Spec spec() {
        return copied ? change.spec().strategy("copy") : change.spec();
    }

    String schema(int rows) {
        return change.schema(rows) + (dressed ? KeyChange.TRIGGER + KeyChange.VIEWS : "");
    }

    @Override
    public String toString() {
        return change + (dressed ? " with a trigger and views" : "") + (copied ? ", copied" : "");
    }
}
