package io.keyswap.reference;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All tables of the database. A name is held against every one, so that line_item_id is not taken for items. */
final class Tables {
    /** @param exact false where only a part of one name is the other, as in parent_order_id */
    record Match(Table table, boolean exact) {}

    private final Map<Long, Table> byOid = new HashMap<>();
    private final Map<String, List<Table>> byName = new HashMap<>();
    /** Without the first word, which Django and others use for the application. */
    private final Map<String, List<Table>> byUnprefixedName = new HashMap<>();

    Tables(List<Table> all) {
        for (Table table : all) {
            table.members().forEach(oid -> byOid.put(oid, table));
            List<String> words = Names.words(table.name());
            index(byName, words, table);
            index(byUnprefixedName, words.stream().skip(1).toList(), table);
        }
    }

    /** A partition gives its root. */
    Optional<Table> of(@Nullable Long oid) {
        return Optional.ofNullable(byOid.get(oid));
    }

    /** The tables that some words in another table most likely mean. */
    List<Match> named(List<String> words, Table from) {
        for (int first = 0; first < words.size(); first++) {
            List<Table> found = exactly(words.subList(first, words.size()), from);
            boolean exact = first == 0;
            if (!found.isEmpty()) {
                return found.stream().map(table -> new Match(table, exact)).toList();
            }
            if (exact) {
                List<Match> prefixed = prefixed(words, from);
                if (!prefixed.isEmpty()) {
                    return prefixed;
                }
            }
        }
        return List.of();
    }

    List<Table> exactly(List<String> words, Table from) {
        return nearest(byName, words, from);
    }

    private List<Match> prefixed(List<String> words, Table from) {
        List<Table> found = nearest(byUnprefixedName, words, from);
        Optional<String> prefix = Names.words(from.name()).stream().findFirst();
        List<Match> alike = found.stream()
                .filter(table ->
                        prefix.equals(Names.words(table.name()).stream().findFirst()))
                .map(table -> new Match(table, true))
                .toList();
        return alike.isEmpty() && found.size() == 1 ? List.of(new Match(found.get(0), false)) : alike;
    }

    /** Where each tenant has a schema, a name means the table in the same one. */
    private static List<Table> nearest(Map<String, List<Table>> index, List<String> words, Table from) {
        Set<String> forms = Names.forms(words);
        for (String schema : List.of(from.schema(), "")) {
            Map<Long, Table> found = new TreeMap<>();
            forms.forEach(form ->
                    index.getOrDefault(schema + "." + form, List.of()).forEach(table -> found.put(table.oid(), table)));
            if (!found.isEmpty()) {
                return List.copyOf(found.values());
            }
        }
        return List.of();
    }

    private static void index(Map<String, List<Table>> index, List<String> words, Table table) {
        for (String form : Names.forms(words)) {
            Stream.of(table.schema(), "")
                    .forEach(schema -> index.computeIfAbsent(schema + "." + form, none -> new ArrayList<>())
                            .add(table));
        }
    }
}
