package io.keyswap.reference;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The keys that were asked for, by the tables whose primary key they are. */
final class Targets {
    private final Tables tables;
    private final Map<Long, List<Target>> byTable;
    private final List<Target> all;

    Targets(Tables tables, List<ReferenceFinder.Key> keys) {
        this.tables = tables;
        all = keys.stream()
                .flatMap(key -> tables.of(key.table()).stream().flatMap(table -> table.column(key.column()).stream()
                        .map(column -> new Target(table, column, key.widenedTo()))))
                .toList();
        byTable = all.stream()
                .collect(Collectors.groupingBy(target -> target.table().oid()));
    }

    List<Target> all() {
        return all;
    }

    /** A table whose primary key refers to a key has that key, as profiles often has that of users. */
    List<Target> of(Table table) {
        List<Target> own = byTable.getOrDefault(table.oid(), List.of());
        Table current = table;
        for (Set<Long> seen = new HashSet<>(); own.isEmpty() && seen.add(current.oid()); ) {
            Optional<Table.Column> key =
                    current.columns().stream().filter(Table.Column::primaryKey).findFirst();
            String referenced = key.map(Table.Column::parentColumn).orElse("");
            current = key.flatMap(column -> tables.of(column.parent())).orElse(current);
            own = byTable.getOrDefault(current.oid(), List.of()).stream()
                    .filter(target -> target.column().name().equals(referenced))
                    .toList();
        }
        return own;
    }
}
