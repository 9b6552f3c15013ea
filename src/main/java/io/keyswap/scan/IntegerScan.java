package io.keyswap.scan;

import io.keyswap.db.Probes;
import io.keyswap.db.Probes.Answer;
import io.keyswap.db.Sql;
import io.keyswap.scan.Families.Family;
import io.keyswap.scan.ScanReport.Kind;
import io.keyswap.scan.ScanReport.Range;
import io.keyswap.scan.ScanReport.Unmeasured;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Measures how much of their range the integer keys and the sequences have used. */
final class IntegerScan {
    private static final int ROWS_WITHOUT_INDEX = 1000;

    /** A row of {@code sql/scan/statistics.sql}. */
    record Bounds(String id, long lowest, long highest) {}

    /** How far values have got, from an origin and in one direction. */
    private record Reach(long origin, boolean ascending, long value, boolean estimated) {
        Range within(long limit, Kind kind, String name, String type, @Nullable String command) {
            double share = Math.max(0, ((double) value - origin) / ((double) limit - origin));
            double percent = limit == origin ? 100 : Math.round(share * 1e6) / 1e4;
            return new Range(kind, name, type, value, limit, percent, estimated, command);
        }
    }

    private final Probes probes;
    private final Commands commands;
    private final Consumer<Unmeasured> unmeasured;
    private final Map<Long, Counter> counters = new HashMap<>();
    private final Map<String, List<Long>> bounds = new HashMap<>();
    private final Map<Counter, Supplier<Answer>> positions = new HashMap<>();

    IntegerScan(
            Probes probes,
            Commands commands,
            List<Counter> sequences,
            List<Bounds> statistics,
            Consumer<Unmeasured> unmeasured) {
        this.probes = probes;
        this.commands = commands;
        this.unmeasured = unmeasured;
        sequences.forEach(sequence -> counters.put(sequence.oid(), sequence));
        statistics.forEach(known -> bounds.put(known.id(), List.of(known.lowest(), known.highest())));
    }

    List<Range> run(List<Family> families) {
        // Every read is queued before any answer is used, so that they travel in batches.
        List<Supplier<Stream<Range>>> pending = new ArrayList<>();
        Set<Counter> limitedByColumn = new HashSet<>();
        for (Family family : families) {
            KeyColumn key = family.key();
            if (key.isText()) {
                continue;
            }
            String command = commands.plan(key, "bigint", "").orElse(null);
            List<KeyColumn> narrow = new ArrayList<>(List.of(key));
            narrow.removeIf(column -> column.highest() == Long.MAX_VALUE);
            family.referrers().stream()
                    .filter(column -> column.highest() < key.highest())
                    .forEach(narrow::add);
            if (!narrow.isEmpty()) {
                pending.add(measure(key, narrow, command));
            }
            // A referring column can have a sequence of its own, which may be ahead of the key.
            for (KeyColumn column : family.referrers()) {
                if (!column.sequences().isEmpty() && column.highest() < Long.MAX_VALUE && !narrow.contains(column)) {
                    pending.add(measure(column, List.of(column), command));
                }
            }
            Stream.concat(Stream.of(key), family.referrers().stream()).forEach(column -> feeding(column).stream()
                    .filter(counter -> !counter.endsBefore(column.end(counter.ascending())))
                    .forEach(limitedByColumn::add));
        }
        counters.values().stream()
                .filter(counter -> counter.canRunOut() && !limitedByColumn.contains(counter))
                .forEach(counter -> pending.add(measure(counter)));
        return pending.stream()
                .flatMap(Supplier::get)
                .sorted(Comparator.comparingDouble(Range::percentUsed)
                        .reversed()
                        .thenComparing(Range::name))
                .toList();
    }

    /** Holds a key's values against the type of each column that must store them. */
    private Supplier<Stream<Range>> measure(KeyColumn key, List<KeyColumn> narrow, @Nullable String command) {
        Supplier<Answer> extremes = probes.ask(extremes(key), key.readable(), key.partitioned());
        feeding(key).forEach(this::position);
        return () -> {
            List<Reach> reaches = reaches(key, extremes.get());
            if (reaches.isEmpty()) {
                String reason = String.valueOf(extremes.get().failure());
                narrow.forEach(column -> unmeasured.accept(new Unmeasured(
                        column.qualified(), column.equals(key) ? reason : key.qualified() + ": " + reason)));
            }
            return narrow.stream()
                    .flatMap(column -> reaches.stream()
                            .map(reach -> reach.within(
                                    column.end(reach.ascending()),
                                    column.equals(key) ? Kind.COLUMN : Kind.REFERENCE,
                                    column.qualified(),
                                    column.type(),
                                    command))
                            .max(Comparator.comparingDouble(Range::percentUsed))
                            .stream());
        };
    }

    private Supplier<Stream<Range>> measure(Counter counter) {
        Supplier<Answer> position = position(counter);
        return () -> {
            Optional.ofNullable(position.get().failure())
                    .ifPresent(reason -> unmeasured.accept(new Unmeasured(counter.name(), reason)));
            return position.get().numbers().stream().map(value -> new Reach(
                            counter.origin(), counter.ascending(), value, false)
                    .within(counter.end(), Kind.SEQUENCE, counter.name(), counter.type(), commands.widen(counter)));
        };
    }

    /** With a sequence only its direction counts: keys that count down may have filled the positive half long ago. */
    private List<Reach> reaches(KeyColumn key, Answer extremes) {
        List<Long> stored =
                extremes.failure() == null && extremes.values().isEmpty() ? List.of(0L) : extremes.numbers();
        List<Reach> reaches = new ArrayList<>();
        List<Counter> feeding = feeding(key);
        for (Counter counter : feeding) {
            List<Long> positions = position(counter).get().numbers();
            positions.forEach(value -> reaches.add(new Reach(counter.origin(), counter.ascending(), value, false)));
            (positions.isEmpty() ? stored : extremes.numbers())
                    .forEach(value ->
                            reaches.add(new Reach(counter.origin(), counter.ascending(), value, !key.ordered())));
        }
        if (feeding.isEmpty()) {
            stored.forEach(value -> reaches.add(new Reach(0, value >= 0, value, !key.ordered())));
        }
        return reaches;
    }

    private List<Counter> feeding(KeyColumn column) {
        return column.sequences().stream()
                .map(counters::get)
                .filter(Objects::nonNull)
                .toList();
    }

    private Supplier<Answer> position(Counter counter) {
        return positions.computeIfAbsent(counter, unused -> {
            if (counter.readable()) {
                return probes.ask("SELECT last_value FROM " + counter.name());
            }
            return counter.usable()
                    ? probes.ask(
                            "SELECT coalesce(pg_sequence_last_value(" + counter.oid() + "), " + counter.start() + ")")
                    : () -> Answer.DENIED;
        });
    }

    /** The highest value, then the lowest. */
    private String extremes(KeyColumn key) {
        String values = "SELECT " + key.name() + " FROM " + key.source() + " WHERE " + key.name() + " IS NOT NULL";
        if (key.ordered()) {
            return "(" + values + " ORDER BY 1 DESC LIMIT 1) UNION ALL (" + values + " ORDER BY 1 LIMIT 1)";
        }
        return "SELECT unnest(ARRAY[max(value), min(value)]) FROM ((SELECT " + key.name() + "::bigint FROM "
                + key.source() + " LIMIT " + ROWS_WITHOUT_INDEX + ") UNION ALL SELECT unnest("
                + Sql.literal(Sql.array(bounds.getOrDefault(key.id(), List.of()))) + "::bigint[])) known (value)";
    }
}
