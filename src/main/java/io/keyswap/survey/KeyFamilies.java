package io.keyswap.survey;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Lookup;
import io.keyswap.catalog.Relation;
import io.keyswap.command.Command;
import io.keyswap.conversion.IntegerType;
import io.keyswap.conversion.Widening;
import io.keyswap.db.Sql;
import io.keyswap.model.Reference;
import io.keyswap.step.DurableId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the keys of a database that have a column which is too narrow, and groups those that have to change together. */
public final class KeyFamilies {
    /** Keys and declared references that share no table with any others. */
    public record Family(List<ColumnName> keys, List<Reference> references, Set<Long> relations) {
        public Family with(Family other) {
            return new Family(
                    Stream.concat(keys.stream(), other.keys.stream()).toList(),
                    Stream.concat(references.stream(), other.references.stream())
                            .toList(),
                    Stream.concat(relations.stream(), other.relations.stream()).collect(Collectors.toSet()));
        }

        public boolean meets(Family other) {
            return !Collections.disjoint(relations, other.relations);
        }
    }

    private record Reading(long view, long relation) {}

    private final Command command;
    private final CatalogReader reader;
    private final SelectedPart part;
    private final String newType;
    private final Map<Long, Relation> tables = new HashMap<>();
    private final Map<Long, List<Long>> materializedViews;

    public KeyFamilies(Command command, SelectedPart part, String newType) {
        this.command = command;
        this.part = part;
        this.newType = newType;
        reader = new CatalogReader(command.session());
        materializedViews = reader.read(Reading.class, "materialized-tables").stream()
                .collect(Collectors.groupingBy(
                        Reading::relation, Collectors.mapping(Reading::view, Collectors.toList())));
    }

    /**
     * In the order of their first keys' names. A reference that shares no table with a key is a family without keys.
     *
     * @param taken the columns of migrations that are under way
     */
    public List<Family> find(Set<ColumnName> taken, List<Reference> references) {
        List<Family> families = new ArrayList<>();
        Map<ColumnName, List<ColumnName>> closures = topmostKeys(taken);
        read(closures.values().stream().flatMap(List::stream).toList());
        closures.forEach((key, closure) -> {
            if (closure.stream().anyMatch(this::isNarrow) && !isLeftOut(key, closure)) {
                add(families, new Family(List.of(key), List.of(), relations(closure)));
            }
        });
        for (Reference reference : references) {
            ColumnName column = new Lookup(command.session()).qualifiedColumn(reference.column());
            List<ColumnName> closure = reader.closure(List.of(column));
            read(closure);
            if (!isLeftOut(column, closure)) {
                add(families, new Family(List.of(), List.of(reference), relations(closure)));
            }
        }
        return families;
    }

    /** Each with its closure. A key that refers to another follows that one. */
    private Map<ColumnName, List<ColumnName>> topmostKeys(Set<ColumnName> taken) {
        List<ColumnName> keys = reader.read(ColumnName.class, "integer-keys", Sql.LEDGER_SCHEMAS, DurableId.HELPER);
        read(keys);
        Map<ColumnName, List<ColumnName>> closures = new LinkedHashMap<>();
        Set<ColumnName> reached = new HashSet<>(taken);
        for (ColumnName key : keys) {
            if (!reached.contains(key) && part.hasKeysOf(table(key)) && IntegerType.fits(baseType(key), newType)) {
                command.stop().check();
                List<ColumnName> closure = reader.closure(List.of(key));
                closure.forEach(closures::remove);
                closures.put(key, closure);
                reached.addAll(closure);
            }
        }
        return closures;
    }

    /** Says so where the user named another table than the key's, and may not expect it. */
    private boolean isLeftOut(ColumnName key, List<ColumnName> closure) {
        if (part.excludes(key)) {
            return true;
        }
        Optional<ColumnName> excluded = closure.stream()
                .filter(column -> part.excludes(column) && isNarrow(column))
                .findFirst();
        excluded.ifPresent(column -> command.tell(listener -> listener.notice(
                describe(key) + " is left out, because " + describe(column) + " would have to change with it.")));
        return excluded.isPresent();
    }

    /** A swap replaces a materialized view with one that was filled beforehand, so two migrations cannot share one. */
    private Set<Long> relations(List<ColumnName> closure) {
        return closure.stream()
                .map(ColumnName::table)
                .flatMap(table ->
                        Stream.concat(Stream.of(table), materializedViews.getOrDefault(table, List.of()).stream()))
                .collect(Collectors.toSet());
    }

    private static void add(List<Family> families, Family next) {
        List<Family> met = families.stream().filter(next::meets).toList();
        int place = met.isEmpty() ? families.size() : families.indexOf(met.get(0));
        families.removeAll(met);
        families.add(
                place,
                met.stream().reduce(Family::with).map(all -> all.with(next)).orElse(next));
    }

    private boolean isNarrow(ColumnName column) {
        return new Widening(IntegerType.of(newType).orElseThrow()).changes(baseType(column));
    }

    private void read(List<ColumnName> columns) {
        tables.putAll(reader.relations(columns.stream()
                .map(ColumnName::table)
                .filter(oid -> !tables.containsKey(oid))
                .distinct()
                .toList()));
    }

    private Relation table(ColumnName column) {
        return Objects.requireNonNull(tables.get(column.table()));
    }

    private String baseType(ColumnName column) {
        return table(column).column(column.name()).baseType();
    }

    private String describe(ColumnName column) {
        return table(column).describe(column.name());
    }
}
