package io.keyswap.catalog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sequence's options. Its name and grants are in the {@link Relation} of the same OID.
 *
 * @param serves those of the columns that were asked about which own it or draw on it, also by its name as text
 * @param feeds the columns whose defaults draw on it
 * @param otherNarrowColumns smallint and integer columns outside the closure that it feeds too
 */
public record Sequence(
        long oid,
        String type,
        long start,
        long increment,
        long minimum,
        long maximum,
        long cache,
        boolean cycle,
        boolean identity,
        @Nullable ColumnName ownedBy,
        List<ColumnName> serves,
        List<ColumnName> feeds,
        List<String> otherNarrowColumns) {
    public boolean countsUp() {
        return increment > 0;
    }
}
