package io.keyswap.reference;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** History, audit and archive tables, which keep a row's key under the key's own name. */
final class HistoryLeads {
    private static final String WORDS = "histor(?:y|ies|ical)|hist|audits?|aud|archived?s?|versions?|revisions?|events?"
            + "|(?:change)?logs?|changes|snapshots?|backups?|bak|deleted|old|journals?|trail";
    private static final Pattern WORD = Pattern.compile(WORDS);

    /** django-pghistory keeps the key a second time. */
    private static final String TRACKED_OBJECT = "pgh_obj_id";

    private final Tables tables;
    private final Targets targets;
    private final Map<String, List<Target>> byTriggerTarget = new HashMap<>();
    private final Map<String, List<Target>> byColumns = new HashMap<>();

    HistoryLeads(Tables tables, Targets targets) {
        this.tables = tables;
        this.targets = targets;
        for (Target target : targets.all()) {
            target.table().triggerTargets().forEach(written -> add(byTriggerTarget, Names.squashed(written), target));
            add(byColumns, target.column().name(), target);
        }
    }

    /** Whether a word of its name, or of its schema's, says that it remembers rows. */
    static boolean hasHistoryName(Table table) {
        return Names.words(table.schema() + " " + table.name()).stream().anyMatch(WORD.asMatchPredicate());
    }

    /** The best first. */
    List<Lead> of(Table table) {
        List<Lead> leads = new ArrayList<>();
        for (Target target : byTriggerTarget.getOrDefault(Names.squashed(table.name()), List.of())) {
            if (target.table().schema().equals(table.schema()) || hasHistoryName(table)) {
                propose(target, table, true, "A trigger on " + target.table().sql() + " inserts into its table", leads);
            }
        }
        for (Table original : originals(table)) {
            targets.of(original)
                    .forEach(target -> propose(
                            target, table, true, "Its table is named like a history of " + original.sql(), leads));
        }
        if (leads.isEmpty()) {
            table.columns().stream()
                    .filter(column -> !column.primaryKey() && column.isLoose())
                    .flatMap(column -> byColumns.getOrDefault(column.name(), List.of()).stream())
                    .filter(target -> target.table().schema().equals(table.schema())
                            && target.table().columnNames().size() > 2
                            && table.columnNames().containsAll(target.table().columnNames()))
                    .forEach(target -> propose(
                            target,
                            table,
                            false,
                            "Its table has every column of " + target.table().sql(),
                            leads));
        }
        return leads;
    }

    /** The tables whose name is left when the words for a history, and any date, are taken out of this one's. */
    private List<Table> originals(Table table) {
        List<String> words = Names.words(table.name());
        Set<List<String>> rests = new LinkedHashSet<>();
        if (hasHistoryName(table)) {
            rests.add(words.stream()
                    .filter(word -> !WORD.matcher(word).matches() && !word.matches("\\d+"))
                    .toList());
        }
        String squashed = String.join("", words);
        WORD.matcher(squashed)
                .results()
                .forEach(word ->
                        rests.add(List.of(squashed.substring(0, word.start()) + squashed.substring(word.end()))));
        rests.remove(List.of(""));
        // In a schema of its own, a history may have the very name of its table.
        Stream<Table> namesakes = Names.words(table.schema()).stream().anyMatch(WORD.asMatchPredicate())
                ? targets.all().stream().map(Target::table).filter(other -> other.name()
                        .equals(table.name()))
                : Stream.empty();
        return Stream.concat(rests.stream().flatMap(rest -> tables.exactly(rest, table).stream()), namesakes)
                .toList();
    }

    private static void propose(Target target, Table table, boolean exact, String reason, List<Lead> leads) {
        Set<String> others = new HashSet<>(target.table().columnNames());
        others.remove(target.column().name());
        long shared = others.stream().filter(table.columnNames()::contains).count();
        boolean sameShape = shared * 2 > others.size();
        boolean refersOtherwise = table.columns().stream()
                .anyMatch(
                        column -> Objects.equals(column.parent(), target.table().oid()));
        Stream.of(target.column().name(), TRACKED_OBJECT)
                .flatMap(name -> table.column(name).stream())
                // A primary key is the table's own, unless the table is a plain copy.
                .filter(column -> !column.primaryKey() || (sameShape && !refersOtherwise))
                .filter(column ->
                        !column.array() && table.oid() != target.table().oid())
                .forEach(column -> leads.add(new Lead(
                        target,
                        table,
                        column,
                        exact && target.hasTypeOf(column),
                        exact && sameShape,
                        null,
                        reason + (exact && shared > 0 ? ", and has " + shared + " of its other columns." : "."))));
    }

    private static void add(Map<String, List<Target>> index, String name, Target target) {
        index.computeIfAbsent(name, none -> new ArrayList<>()).add(target);
    }
}
