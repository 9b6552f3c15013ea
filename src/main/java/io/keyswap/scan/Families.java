package io.keyswap.scan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Groups columns under the key at the top of their foreign keys, which is the one that a migration names. */
final class Families {
    /** A key, and the columns that refer to it directly or through others. */
    record Family(KeyColumn key, List<KeyColumn> referrers) {}

    private Families() {}

    static List<Family> of(List<KeyColumn> columns) {
        Map<String, KeyColumn> byId = new HashMap<>();
        columns.forEach(column -> byId.put(column.id(), column));
        Map<KeyColumn, List<KeyColumn>> referrers = new LinkedHashMap<>();
        for (KeyColumn column : columns) {
            KeyColumn key = top(column, byId);
            List<KeyColumn> members = referrers.computeIfAbsent(key, unused -> new ArrayList<>());
            if (!key.equals(column)) {
                members.add(column);
            }
        }
        return referrers.entrySet().stream()
                .map(entry -> new Family(entry.getKey(), List.copyOf(entry.getValue())))
                .toList();
    }

    private static KeyColumn top(KeyColumn column, Map<String, KeyColumn> byId) {
        Set<KeyColumn> path = new LinkedHashSet<>();
        KeyColumn current = column;
        while (path.add(current)) {
            String id = current.id();
            KeyColumn parent = current.parents().stream()
                    .filter(other -> !other.equals(id))
                    .map(byId::get)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(null);
            if (parent == null) {
                return current;
            }
            current = parent;
        }
        // Keys that refer to each other: all must pick the same one.
        KeyColumn entry = current;
        return path.stream()
                .dropWhile(member -> !member.equals(entry))
                .min(Comparator.comparing(KeyColumn::qualified))
                .orElseThrow();
    }
}
