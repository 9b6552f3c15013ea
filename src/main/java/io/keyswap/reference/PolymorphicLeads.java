package io.keyswap.reference;

import io.keyswap.db.Json;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads which tables the rows of a polymorphic pair name. */
record PolymorphicLeads(Tables tables, Targets targets, Samples samples) {
    /**
     * What a pair's rows say.
     *
     * @param namesTables false where the kinds are something else, as in payment_type beside payment_id
     * @param gap why the rows say nothing, if they do not
     */
    record Reading(
            Map<Lead, Samples.Sample> leads,
            boolean namesTables,
            @Nullable String gap) {}

    private record Kind(String value, String name, boolean exact) {}

    Supplier<Reading> read(PolymorphicPair pair) {
        Supplier<Samples.Sample> rows = samples.pairs(pair);
        Supplier<Samples.Sample> models = pair.contentTypes() == null ? rows : samples.models(pair.contentTypes());
        return () -> {
            Map<String, List<String>> ids = grouped(rows.get());
            if (ids.isEmpty() || models.get().values().isEmpty()) {
                return new Reading(
                        Map.of(), false, (ids.isEmpty() ? rows : models).get().gap());
            }
            Map<String, List<String>> names = pair.contentTypes() == null ? Map.of() : grouped(models.get());
            Map<Target, List<Kind>> kinds = new IdentityHashMap<>();
            boolean namesTables = pair.contentTypes() != null;
            for (String value : ids.keySet()) {
                String name = names.getOrDefault(value, List.of(value)).get(0);
                for (Tables.Match match : named(name, pair.table())) {
                    namesTables = true;
                    targets.of(match.table()).forEach(target -> kinds.computeIfAbsent(target, none -> new ArrayList<>())
                            .add(new Kind(value, name, match.exact())));
                }
            }
            Map<Lead, Samples.Sample> leads = new IdentityHashMap<>();
            kinds.forEach((target, all) -> {
                // Beside Order, BackOrder is more likely another table's class than a second name for this one.
                List<Kind> own = all.stream()
                        .filter(kind -> kind.exact() || all.stream().noneMatch(Kind::exact))
                        .toList();
                List<String> values = own.stream()
                        .flatMap(kind -> ids.getOrDefault(kind.value(), List.of()).stream())
                        .distinct()
                        .toList();
                leads.put(lead(pair, target, own), Samples.Sample.of(values, false));
            });
            return new Reading(leads, namesTables, null);
        };
    }

    /** Shop::Order, App\Models\Order and shop.order may each be shop_orders, or orders in any schema. */
    private List<Tables.Match> named(String name, Table from) {
        List<String> segments = List.of(name.split("::|[\\\\./]", -1));
        for (int first = 0; first < segments.size(); first++) {
            List<Table> found =
                    tables.exactly(Names.words(String.join(" ", segments.subList(first, segments.size()))), from);
            if (!found.isEmpty()) {
                return found.stream()
                        .map(table -> new Tables.Match(table, true))
                        .toList();
            }
        }
        return tables.named(Names.words(segments.get(segments.size() - 1)), from);
    }

    private static Lead lead(PolymorphicPair pair, Target target, List<Kind> kinds) {
        String when = pair.condition(kinds.stream().map(Kind::value).toList());
        String model = pair.contentTypes() == null
                ? ""
                : ", the content type " + kinds.get(0).name() + ",";
        return new Lead(
                target,
                pair.table(),
                pair.id(),
                kinds.get(0).exact(),
                true,
                when,
                "Its rows with " + when + model + " name that table.");
    }

    /** Each value is a JSON array of a group and a member, which may be null. */
    private static Map<String, List<String>> grouped(Samples.Sample sample) {
        Map<String, List<String>> groups = new TreeMap<>();
        for (String json : sample.values()) {
            String[] pair = Json.read(json, String[].class);
            List<String> members = groups.computeIfAbsent(pair[0], none -> new ArrayList<>());
            Stream.ofNullable(pair[1]).forEach(members::add);
        }
        return groups;
    }
}
