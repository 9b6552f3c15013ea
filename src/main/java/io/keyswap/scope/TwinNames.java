package io.keyswap.scope;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.step.DurableId;
import io.keyswap.step.HelperSchema;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Gives each column that changes a twin with names that nothing else has. Recorded twins keep theirs. */
public final class TwinNames {
    private record TableIds(DurableId table, DurableId routine) {}

    private final Map<Long, Relation> tables;
    private final Map<ColumnName, String> newTypes;
    private final boolean adopt;
    private final Set<String> routineWords;
    private final HelperSchema helpers;
    private final Set<String> takenIds;
    private final Map<Long, TableIds> tableIds = new HashMap<>();
    private final Map<ColumnName, Twin> twins = new LinkedHashMap<>();

    /**
     * @param newTypes the columns that change, with the type of their new side
     * @param adopt whether a column that already has the shadow's name and type is the shadow
     * @param takenIds the identifiers that other migrations use
     * @param routineWords names that a routine would take for the column in place of its own parameter or variable
     */
    public TwinNames(
            HelperSchema helpers,
            Map<Long, Relation> tables,
            Map<ColumnName, String> newTypes,
            boolean adopt,
            Set<String> takenIds,
            Set<String> routineWords) {
        this.routineWords = routineWords;
        this.tables = tables;
        this.newTypes = newTypes;
        this.adopt = adopt;
        this.helpers = helpers;
        this.takenIds = new HashSet<>(takenIds);
    }

    public List<Twin> assign(List<Twin> recorded) {
        for (Twin twin : recorded) {
            twins.put(
                    twin.column(),
                    new Twin(
                            helpers,
                            twin.table(),
                            twin.tableId(),
                            twin.routineId(),
                            twin.id(),
                            twin.name(),
                            unconfused(twin, twin.old()),
                            unconfused(twin, twin.fresh())));
            tableIds.put(twin.table(), new TableIds(twin.tableId(), twin.routineId()));
            takenIds.addAll(List.of(twin.tableId().text(), twin.routineId().text()));
        }
        newTypes.keySet().stream()
                .sorted(Comparator.comparing(
                                (ColumnName column) -> table(column.table()).sql())
                        .thenComparing(column ->
                                table(column.table()).column(column.name()).number()))
                .forEach(this::twin);
        return List.copyOf(twins.values());
    }

    /** A name that no column has yet is still free to change. */
    private Twin.Half unconfused(Twin twin, Twin.Half half) {
        return routineWords.contains(half.shadowName())
                        && table(twin.table()).findColumn(half.shadowName()).isEmpty()
                ? half.renamed()
                : half;
    }

    private Twin twin(ColumnName name) {
        Twin known = twins.get(name);
        if (known != null) {
            return known;
        }
        Relation table = table(name.table());
        Column column = table.column(name.name());
        Optional<Twin> inherited = table.parents().stream()
                .filter(parent -> tables.containsKey(parent))
                .map(parent -> new ColumnName(parent, name.name()))
                .filter(parent -> twins.containsKey(parent) || newTypes.containsKey(parent))
                .findFirst()
                .map(this::twin);
        TableIds ids = ids(table);
        Set<String> taken = takenColumnNames(table);
        DurableId id = ids.table()
                .part(name.name())
                .avoiding(candidate -> taken.contains(candidate) || isId(table, candidate));
        Twin.Half old;
        Twin.Half fresh;
        if (inherited.isPresent()) {
            old = inherited.get().old();
            fresh = inherited.get().fresh();
        } else {
            String newType = Objects.requireNonNull(newTypes.get(name));
            boolean adopted = adopt
                    && table.findColumn("new" + name.name())
                            .filter(own -> own.type().equals(newType))
                            .isPresent();
            String newName = adopted ? "new" + name.name() : free("new" + name.name(), id, taken);
            taken.add(newName);
            old = new Twin.Half(free("old" + name.name(), id, taken), column.type(), column.baseType(), 0);
            fresh = new Twin.Half(newName, newType, newType, 0);
        }
        // A partition made after cutover has the old column under its shadow name.
        Optional<Column> retired =
                inherited.flatMap(parent -> table.findColumn(parent.old().shadowName()));
        int oldNumber = retired.orElse(column).number();
        int newNumber = retired.isPresent()
                ? column.number()
                : table.findColumn(fresh.shadowName()).map(Column::number).orElseGet(() -> nextNumber(table));
        Twin twin = new Twin(
                helpers,
                table.oid(),
                ids.table(),
                ids.routine(),
                id,
                name.name(),
                old.at(oldNumber),
                fresh.at(newNumber));
        twins.put(name, twin);
        return twin;
    }

    private int nextNumber(Relation table) {
        int last = twins.values().stream()
                .filter(twin -> twin.table() == table.oid())
                .mapToInt(twin -> twin.fresh().number())
                .max()
                .orElse(0);
        return Math.max(last, table.lastColumnNumber()) + 1;
    }

    private boolean isId(Relation table, String candidate) {
        return twins.values().stream()
                .anyMatch(
                        twin -> twin.table() == table.oid() && twin.id().text().equals(candidate));
    }

    private static String free(String wanted, DurableId id, Set<String> taken) {
        return Sql.fits(wanted) && !taken.contains(wanted)
                ? wanted
                : id.avoiding(taken::contains).text();
    }

    /** A column is added to a table's descendants too, so their names count. */
    private Set<String> takenColumnNames(Relation table) {
        Set<String> taken = new HashSet<>(routineWords);
        List<Relation> family = new ArrayList<>(List.of(table));
        for (int index = 0; index < family.size(); index++) {
            Relation member = family.get(index);
            member.columns().forEach(column -> taken.add(column.name()));
            twins.values().stream()
                    .filter(twin -> twin.table() == member.oid())
                    .forEach(twin -> taken.addAll(
                            List.of(twin.old().shadowName(), twin.fresh().shadowName())));
            tables.values().stream()
                    .filter(child -> child.parents().contains(member.oid()))
                    .forEach(family::add);
        }
        return taken;
    }

    private TableIds ids(Relation table) {
        return tableIds.computeIfAbsent(table.oid(), oid -> {
            DurableId own = claim(DurableId.of(table.name()));
            return new TableIds(own, claim(DurableId.of(table.schema()).part(table.name())));
        });
    }

    private DurableId claim(DurableId wanted) {
        DurableId id = wanted.avoiding(takenIds::contains);
        takenIds.add(id.text());
        return id;
    }

    private Relation table(long oid) {
        return Objects.requireNonNull(tables.get(oid));
    }
}
