package io.keyswap.rehearsal;

import io.keyswap.db.Session;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The real tables that hold the key, with partitions as their root.
 *
 * @param changing for each table that is backfilled, the columns that get new values
 */
record Closure(List<Table> tables, Map<String, Set<String>> changing, List<Link> declared) {
    static Closure read(Session source, Plan plan, Spec spec) {
        Map<String, Table> roots = new LinkedHashMap<>();
        Map<String, Set<String>> changing = new HashMap<>();
        for (Plan.Member member : plan.closure()) {
            Table table = Table.find(source, member.table()).orElseThrow();
            roots.computeIfAbsent(table.root(), root -> Table.find(source, root).orElseThrow());
            if (member.shadow() != null || spec.addColumn().isPresent()) {
                Set<String> columns = changing.computeIfAbsent(table.root(), root -> new HashSet<>());
                table.column(spec.addColumn().orElse(member.column())).ifPresent(column -> columns.add(column.name()));
            }
        }
        return new Closure(
                List.copyOf(roots.values()),
                changing,
                // Among several keys, nothing says whose rows a declared reference needs.
                spec.references().stream()
                        .filter(reference -> plan.keys().size() == 1)
                        .map(reference -> Link.declared(source, plan, reference))
                        .toList());
    }

    boolean isBackfilled(String table) {
        return changing.containsKey(table);
    }

    boolean leavesAlone(Table table, Table.Column column) {
        return !changing.getOrDefault(table.name(), Set.of()).contains(column.name());
    }
}
