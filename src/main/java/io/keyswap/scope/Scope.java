package io.keyswap.scope;

import io.keyswap.catalog.ColumnName;
import io.keyswap.model.Spec;
import io.keyswap.step.HelperSchema;
import io.keyswap.step.Side;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What the migration is about.
 *
 * @param keys the first is the one under whose table the ledger has the migration
 * @param column the present name of what the migration is about: the key, or a public id
 * @param references the declared references, each in its topmost table, with its condition
 * @param routineIds those of all twins that were ever recorded, whose tables may be gone
 * @param originals the definitions that objects had before cutover, by {@link Job#originalKey}
 */
public record Scope(
        Spec spec,
        Origin origin,
        HelperSchema helpers,
        List<ColumnName> keys,
        String column,
        Optional<String> timeColumn,
        Side live,
        List<ColumnName> closure,
        Map<ColumnName, Optional<String>> references,
        List<Twin> twins,
        Set<String> routineIds,
        Map<String, String> originals) {
    public Scope with(List<ColumnName> reached, List<Twin> assigned) {
        return new Scope(
                spec,
                origin,
                helpers,
                keys,
                column,
                timeColumn,
                live,
                reached,
                references,
                assigned,
                routineIds,
                originals);
    }

    public Scope with(Spec other, Map<ColumnName, Optional<String>> moreReferences) {
        Map<ColumnName, Optional<String>> all = new LinkedHashMap<>(references);
        moreReferences.forEach(all::putIfAbsent);
        return new Scope(
                other, origin, helpers, keys, column, timeColumn, live, closure, all, twins, routineIds, originals);
    }

    /** The first key. Only integers that are widened come with others, and those need nothing of their key. */
    public ColumnName key() {
        return keys.get(0);
    }

    public String oldType() {
        return origin.oldType();
    }

    public String oldBaseType() {
        return origin.oldBaseType();
    }

    public String newType() {
        return origin.newType();
    }

    public List<String> viewSchemas() {
        return origin.viewSchemas();
    }

    /** The schemas whose views stay bound to their columns through a swap. */
    public List<String> boundSchemas() {
        return Stream.concat(Stream.of(helpers.name()), viewSchemas().stream()).toList();
    }
}
