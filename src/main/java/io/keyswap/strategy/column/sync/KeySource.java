package io.keyswap.strategy.column.sync;

import io.keyswap.carrier.DefaultSource;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import java.util.List;

/** How new keys come about: computed from the old ones, or generated. */
public interface KeySource extends DefaultSource {
    /** Creates what the links' SQL relies on. */
    List<Step> install();

    /** The link of a twin whose columns are taken to have the key's types, or this old one. */
    Link link(Twin twin, String oldBaseType);

    /** Converts a key that stands outside the closure's tables, and changes nothing. */
    String convert(String value, Side to, String oldBaseType);

    /** Whether triggers read other tables, so that all tables have to shed them together. */
    boolean readsOtherTables();

    default void inspect(Side to, Findings findings) {}
}
