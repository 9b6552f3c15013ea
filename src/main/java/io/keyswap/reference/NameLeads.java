package io.keyswap.reference;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Columns and arrays that are named after a key or its table. */
final class NameLeads {
    /** What the name of a column that holds keys may end with, besides the key's own name. */
    static final List<String> ENDINGS =
            List.of("id", "ids", "uuid", "uuids", "fk", "pk", "idlist", "key", "keys", "ref");

    private static final int LONGEST_COMMON_NAME = "uuid".length();

    private final Tables tables;
    private final Targets targets;
    private final Map<String, List<Target>> byName;
    private final Set<String> endings = new LinkedHashSet<>(ENDINGS);

    NameLeads(Tables tables, Targets targets) {
        this.tables = tables;
        this.targets = targets;
        byName = targets.all().stream()
                .collect(Collectors.groupingBy(
                        target -> Names.squashed(target.column().name())));
        byName.keySet().forEach(name -> endings.addAll(List.of(name, name + "s")));
    }

    /** The best first. */
    List<Lead> of(Table table, Table.Column column) {
        List<String> words = Names.words(column.name());
        List<Lead> leads = new ArrayList<>();
        for (String ending : endings) {
            Names.before(ending, words).ifPresent(stem -> {
                Predicate<Target> fits = target -> ENDINGS.contains(ending)
                        || ending.startsWith(Names.squashed(target.column().name()));
                afterTable(table, column, stem, fits, leads);
                if (stem.equals(List.of("parent")) || stem.equals(List.of("ancestor"))) {
                    targets.of(table).stream()
                            .filter(fits)
                            .forEach(target -> leads.add(lead(target, table, column, true, "a row of its own table")));
                }
            });
        }
        if (column.array()) {
            afterTable(table, column, words, target -> true, leads);
        }
        if (words.size() > 1 && List.of("id", "ids", "fk").contains(words.get(0))) {
            afterTable(table, column, words.subList(1, words.size()), target -> true, leads);
        }
        String name = String.join("", words);
        if (leads.isEmpty()
                && name.length() > LONGEST_COMMON_NAME
                && !column.primaryKey()
                && !namesTable(words, table)) {
            List<Target> namesakes = byName.getOrDefault(name, List.of());
            namesakes.forEach(target -> leads.add(lead(target, table, column, namesakes.size() == 1, "the key")));
        }
        return leads.stream()
                .sorted(Comparator.comparing(lead -> !lead.exact()))
                .toList();
    }

    private void afterTable(
            Table table, Table.Column column, List<String> stem, Predicate<Target> fits, List<Lead> leads) {
        for (Tables.Match match : tables.named(stem, table)) {
            // In orders, order_id is the table's own number, or that of another system.
            boolean own = match.exact() && match.table().oid() == table.oid() && !column.array();
            if (!own) {
                targets.of(match.table()).stream()
                        .filter(fits)
                        .forEach(target -> leads.add(lead(
                                target,
                                table,
                                column,
                                match.exact(),
                                match.table().sql())));
            }
        }
    }

    private boolean namesTable(List<String> words, Table from) {
        return Names.before("id", words)
                .filter(stem -> !tables.exactly(stem, from).isEmpty())
                .isPresent();
    }

    private static Lead lead(Target target, Table table, Table.Column column, boolean exact, String subject) {
        return new Lead(
                target,
                table,
                column,
                exact && target.hasTypeOf(column),
                HistoryLeads.hasHistoryName(table),
                null,
                (column.array() ? "It is an array, named after " : "It is named after ") + subject + ".");
    }
}
