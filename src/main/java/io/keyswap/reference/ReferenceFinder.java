package io.keyswap.reference;

import io.keyswap.db.Probes;
import io.keyswap.db.Session;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the likely references of any number of keys, with one reading of the catalog. It only reads. */
public final class ReferenceFinder {
    private static final Duration SAMPLING_TIME = Duration.ofSeconds(20);

    /**
     * A key.
     *
     * @param table the OID of its table
     * @param widenedTo for an integer key that keeps its values, its new type: a column that is as wide needs no change
     */
    public record Key(long table, String column, @Nullable String widenedTo) {}

    private final List<Table> all;
    private final Tables tables;
    private final Targets targets;
    private final Samples samples;

    private ReferenceFinder(Session session, List<Key> keys, TableListing listing) {
        TableListing.Listed listed = listing.read(session, keys);
        all = listed.all();
        tables = listed.byName();
        targets = new Targets(tables, keys);
        samples = new Samples(new Probes(session, Instant.now().plus(SAMPLING_TIME)));
    }

    /** The likeliest first. A polymorphic column comes once for each key that it holds. */
    public static List<Guess> find(Session session, List<Key> keys) {
        return find(session, keys, new TableListing());
    }

    public static List<Guess> find(Session session, List<Key> keys, TableListing listing) {
        return keys.isEmpty() ? List.of() : new ReferenceFinder(session, keys, listing).guesses();
    }

    /** Each round queues all its reads before it uses an answer, so that they travel in batches. */
    private List<Guess> guesses() {
        PolymorphicLeads polymorphic = new PolymorphicLeads(tables, targets, samples);
        List<Map.Entry<PolymorphicPair, Supplier<PolymorphicLeads.Reading>>> pairs = all.stream()
                .flatMap(table -> PolymorphicPair.in(table, tables).stream())
                .filter(pair -> !concerned(pair).isEmpty())
                .map(pair -> Map.entry(pair, polymorphic.read(pair)))
                .toList();
        List<Map.Entry<Lead, Supplier<Samples.Sample>>> plain = plainLeads().stream()
                .map(lead -> Map.entry(lead, samples.values(lead.table(), lead.column())))
                .toList();

        Verdicts verdicts = new Verdicts(samples);
        List<Supplier<Optional<Guess>>> pending = new ArrayList<>();
        Set<String> named = plain.stream().map(lead -> lead.getKey().sql()).collect(Collectors.toSet());
        Set<String> mixed = new HashSet<>();
        for (Map.Entry<PolymorphicPair, Supplier<PolymorphicLeads.Reading>> entry : pairs) {
            PolymorphicPair pair = entry.getKey();
            PolymorphicLeads.Reading reading = entry.getValue().get();
            reading.leads().forEach((lead, sample) -> {
                if (lead.target().concerns(pair.id())) {
                    pending.add(verdicts.judge(lead, sample));
                }
            });
            if (reading.namesTables()) {
                mixed.add(pair.sql());
            }
            Optional.ofNullable(reading.gap())
                    .filter(gap -> !named.contains(pair.sql()))
                    .ifPresent(gap -> pending.add(() -> Optional.of(unread(pair, gap))));
        }
        plain.stream()
                .filter(lead -> !mixed.contains(lead.getKey().sql()))
                .forEach(lead -> pending.add(
                        verdicts.judge(lead.getKey(), lead.getValue().get())));
        return pending.stream()
                .flatMap(verdict -> verdict.get().stream())
                .sorted(Guess.LIKELIEST_FIRST)
                .toList();
    }

    /** One for each column and key. */
    private Collection<Lead> plainLeads() {
        HistoryLeads histories = new HistoryLeads(tables, targets);
        NameLeads names = new NameLeads(tables, targets);
        Set<String> keys = targets.all().stream().map(Target::sql).collect(Collectors.toSet());
        Map<List<String>, Lead> leads = new LinkedHashMap<>();
        for (Table table : all) {
            Stream<Lead> byName = table.columns().stream()
                    .filter(Table.Column::isLoose)
                    .flatMap(column -> names.of(table, column).stream());
            Stream.concat(histories.of(table).stream(), byName)
                    .filter(lead -> lead.column().isLoose() && lead.target().concerns(lead.column()))
                    .filter(lead ->
                            !lead.sql().equals(lead.target().sql()) && (lead.exact() || !keys.contains(lead.sql())))
                    .forEach(lead -> leads.merge(
                            List.of(lead.sql(), lead.target().sql()),
                            lead,
                            (first, second) -> second.exact() && !first.exact() ? second : first));
        }
        return leads.values();
    }

    private List<Target> concerned(PolymorphicPair pair) {
        return targets.all().stream()
                .filter(target -> target.concerns(pair.id()))
                .toList();
    }

    private Guess unread(PolymorphicPair pair, String gap) {
        return new Guess(
                pair.table().oid(),
                pair.id().name(),
                pair.sql(),
                pair.id().type(),
                targets.all().size() == 1 ? targets.all().get(0).sql() : null,
                null,
                false,
                0,
                List.of("With " + pair.kind().sql() + ", it looks like a reference to any table.", gap));
    }
}
