package io.keyswap.survey;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Lookup;
import io.keyswap.catalog.Relation;
import io.keyswap.conversion.IntegerType;
import io.keyswap.db.Session;
import io.keyswap.db.ShellWord;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The keys of one migration. There can be several where integers are widened, since a column's new value then does not
 * depend on which key it holds.
 */
public record SeveralKeys(Session session, Spec spec, String newType) {
    /** Fails on an option that is about one key. */
    public static void validate(Spec spec) {
        Stream.of(
                        spec.addColumn().map(given -> "--add-column"),
                        spec.generate().map(given -> "--generate"),
                        spec.using().map(given -> "--using"),
                        spec.stripPrefix().map(given -> "--strip-prefix"),
                        spec.defaultExpression().map(given -> "--default"),
                        spec.oldSchema().map(given -> "--old-schema"),
                        spec.rowHook().map(given -> "A row hook"),
                        spec.generator().map(given -> "A generator"),
                        Optional.of("--adopt").filter(flag -> spec.adopt()))
                .flatMap(Optional::stream)
                .filter(option -> !spec.alongWith().isEmpty())
                .findFirst()
                .ifPresent(option -> {
                    throw KeyswapException.usage(option + " works on one key at a time. Name one table.");
                });
    }

    /** The first key, and then the spec's others. */
    List<ColumnName> with(Relation table, Column first) {
        Set<ColumnName> keys = new LinkedHashSet<>(List.of(new ColumnName(table.oid(), first.name())));
        for (String written : spec.alongWith()) {
            requireWidening(table, first);
            keys.add(other(written));
        }
        return List.copyOf(keys);
    }

    private ColumnName other(String written) {
        Lookup lookup = new Lookup(session);
        Optional<ColumnName> named = lookup.columnOfTable(written);
        long oid = named.map(ColumnName::table).orElseGet(() -> lookup.table(written));
        Relation table = Objects.requireNonNull(
                new CatalogReader(session).relations(List.of(oid)).get(oid));
        ScopeResolver.requireTable(table);
        List<String> key = table.primaryKey();
        if (key.isEmpty() && named.isEmpty()) {
            throw KeyswapException.refused("Refused: " + table.sql() + " has no primary key.\n"
                    + "Nothing was changed. Name the column that serves as its key, as TABLE.COLUMN.");
        }
        if (named.map(column -> !key.isEmpty() && !key.contains(column.name())).orElse(key.size() > 1)) {
            throw KeyswapException.usage("The primary key of " + table.sql() + " is (" + String.join(", ", key)
                    + "). Name one of these columns, as in " + ShellWord.of(table.describe(key.get(0))));
        }
        ColumnName column = named.orElseGet(() -> new ColumnName(oid, key.get(0)));
        requireWidening(table, table.column(column.name()));
        return column;
    }

    private void requireWidening(Relation table, Column key) {
        if (!IntegerType.fits(key.baseType(), newType)) {
            throw KeyswapException.usage("Several keys share a migration only where integers are widened, and "
                    + table.describe(key.name()) + " would go from " + key.type() + " to " + newType
                    + ". Give it a migration of its own.");
        }
    }
}
