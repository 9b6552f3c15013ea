package io.keyswap.scan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.groupingBy;

import io.keyswap.db.Probes;
import io.keyswap.db.Probes.Answer;
import io.keyswap.scan.Families.Family;
import io.keyswap.scan.ScanReport.Unmeasured;
import io.keyswap.scan.ScanReport.UuidText;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Samples the text keys, to find those that hold UUIDs. */
record UuidScan(Probes probes, Commands commands, Consumer<Unmeasured> unmeasured) {
    private static final int SAMPLE_PAGES = 50;
    private static final int UUID_BYTES = 16;
    // Without hyphens a UUID must not follow another hex digit, or the end of every longer hash would be one.
    private static final Pattern PREFIXED_UUID = Pattern.compile(
            "(.*?)(?:%1$s|\\{%1$s}|(?<!\\p{XDigit})\\p{XDigit}{32})"
                    .formatted("\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}"),
            Pattern.DOTALL);

    List<UuidText> run(List<Family> families) {
        Map<Family, Supplier<Answer>> samples = new LinkedHashMap<>();
        for (Family family : families) {
            if (family.key().isText() && family.key().keyTable() != null) {
                KeyColumn key = family.key();
                samples.put(family, probes.ask(sample(key), key.readable(), key.partitioned()));
            }
        }
        return samples.entrySet().stream()
                .flatMap(entry -> judge(entry.getKey(), entry.getValue().get()).stream())
                .sorted(Comparator.comparingLong(UuidText::savedBytes).reversed())
                .toList();
    }

    private Optional<UuidText> judge(Family family, Answer sample) {
        Optional.ofNullable(sample.failure())
                .ifPresent(
                        reason -> unmeasured.accept(new Unmeasured(family.key().qualified(), reason)));
        return sample.values().stream()
                .map(PREFIXED_UUID::matcher)
                .filter(Matcher::matches)
                .collect(groupingBy(match -> match.group(1)))
                .entrySet()
                .stream()
                .filter(prefix -> prefix.getValue().size() * 2 > sample.values().size())
                .findFirst()
                .map(prefix -> describe(
                        family,
                        prefix.getKey(),
                        prefix.getValue(),
                        sample.values().size()));
    }

    private UuidText describe(Family family, String prefix, List<Matcher> matching, int sampled) {
        KeyColumn key = family.key();
        // Short text is stored with one byte of length.
        double textBytes = 1
                + matching.stream()
                        .mapToInt(match -> match.group().getBytes(UTF_8).length)
                        .average()
                        .orElseThrow();
        long storedValues = Stream.concat(Stream.of(key), family.referrers().stream())
                .mapToLong(column -> column.rows() * (1 + column.indexes()))
                .sum();
        return new UuidText(
                key.qualified(),
                key.type(),
                prefix,
                sampled,
                matching.size(),
                1 + family.referrers().size(),
                Math.round((textBytes - UUID_BYTES) * storedValues),
                commands.plan(key, "uuid", prefix).orElseThrow());
    }

    /** The inner limit bounds the read when the table has outgrown its statistics. */
    private static String sample(KeyColumn key) {
        double percent = Math.min(100, 100.0 * SAMPLE_PAGES / Math.max(1, key.pages()));
        return "SELECT * FROM (SELECT left(" + key.name() + "::text, 200) FROM " + key.source()
                + " TABLESAMPLE SYSTEM (" + percent + ") LIMIT 10000) pages ORDER BY random() LIMIT 200";
    }
}
