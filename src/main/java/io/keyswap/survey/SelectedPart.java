package io.keyswap.survey;

import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Lookup;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Selection;
import java.util.HashSet;
import java.util.Set;

/** A selection, with its names resolved. */
public final class SelectedPart {
    private final Set<String> schemas = new HashSet<>();
    private final Set<Long> excludedTables = new HashSet<>();
    private final Set<ColumnName> excludedColumns = new HashSet<>();

    public SelectedPart(Session session, Selection selection) {
        Lookup lookup = new Lookup(session);
        for (String written : selection.schemas()) {
            String schema = lookup.identifier(written);
            if (!session.holds("to_regnamespace(" + Sql.literal(Sql.name(schema)) + ") IS NOT NULL")) {
                throw KeyswapException.usage(
                        "There is no schema " + written + ". Check the name and the connection settings.");
            }
            schemas.add(schema);
        }
        for (String written : selection.excluded()) {
            lookup.columnOfTable(written)
                    .ifPresentOrElse(excludedColumns::add, () -> excludedTables.add(lookup.table(written)));
        }
    }

    public boolean hasKeysOf(Relation table) {
        return schemas.isEmpty() || schemas.contains(table.schema());
    }

    public boolean excludes(ColumnName column) {
        return excludedTables.contains(column.table()) || excludedColumns.contains(column);
    }
}
