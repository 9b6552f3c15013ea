package io.keyswap.runbook.file;

import io.keyswap.model.KeyswapException;
import io.keyswap.runbook.notation.Spelling;
import io.keyswap.runbook.notation.Units;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Reads {@code gates}. */
final class GateReader {
    static final List<String> GATES =
            Arrays.stream(Phase.values()).map(Phase::toString).toList();
    static final List<String> GATE = List.of("approve", "window", "sql", "every", "timeout");
    static final List<String> WINDOW = List.of("days", "from", "to", "zone");

    private static final Duration EVERY = Duration.ofSeconds(5);

    private GateReader() {}

    static Map<Phase, Runbook.Gate> read(YamlEntry entry) {
        Map<Phase, Runbook.Gate> gates = new EnumMap<>(Phase.class);
        entry.section(GATES).entries().forEach((name, gate) -> {
            Phase phase = Units.choice(Phase.class, name);
            gates.put(phase, gate(phase, gate));
        });
        return Map.copyOf(gates);
    }

    private static Runbook.Gate gate(Phase phase, YamlEntry entry) {
        Runbook.Gate gate = !entry.isSection() && entry.text().equalsIgnoreCase("approve")
                ? new Runbook.Gate(true, null, null, EVERY, null)
                : gate(entry.section(GATE));
        if (gate.approve() && phase == Phase.PREPARE) {
            throw entry.error("prepare cannot wait for approve: an approval is stored with the migration, which prepare"
                    + " creates. Put this gate before backfill.");
        }
        return gate;
    }

    private static Runbook.Gate gate(YamlEntry.Section gate) {
        if (gate.find("approve").isEmpty()
                && gate.find("window").isEmpty()
                && gate.find("sql").isEmpty()) {
            throw gate.parent().error("A gate needs \"approve\", \"window\" or \"sql\".");
        }
        return new Runbook.Gate(
                gate.isTrue("approve"),
                gate.find("window").map(GateReader::window).orElse(null),
                gate.text("sql").orElse(null),
                gate.as("every", RunbookReader::positiveDuration).orElse(EVERY),
                gate.as("timeout", Units::duration).orElse(null));
    }

    private static TimeWindow window(YamlEntry entry) {
        YamlEntry.Section window = entry.section(WINDOW);
        Set<DayOfWeek> days = EnumSet.allOf(DayOfWeek.class);
        window.find("days").ifPresent(list -> {
            days.clear();
            list.atLeastOneItem().forEach(item -> days.addAll(item.as(GateReader::days)));
        });
        return new TimeWindow(
                Set.copyOf(days),
                window.get("from").as(GateReader::time),
                window.get("to").as(GateReader::time),
                window.get("zone").as(GateReader::zone));
    }

    /** Reads {@code sat}, {@code Saturday, Sunday} or {@code mon-fri}. */
    private static Set<DayOfWeek> days(String text) {
        Set<DayOfWeek> days = EnumSet.noneOf(DayOfWeek.class);
        for (String range : text.split(",", -1)) {
            String[] ends = range.split("\\p{Pd}", 2);
            DayOfWeek last = day(ends[ends.length - 1]);
            for (DayOfWeek day = day(ends[0]); day != last; day = day.plus(1)) {
                days.add(day);
            }
            days.add(last);
        }
        return days;
    }

    private static DayOfWeek day(String text) {
        String start = Units.trim(text).toUpperCase(Locale.ROOT);
        return Arrays.stream(DayOfWeek.values())
                .filter(day -> start.length() >= 3 && day.name().startsWith(start))
                .findFirst()
                .orElseThrow(() -> Units.invalid(text, "a day. Write it as sat, or a range as mon-fri"));
    }

    private static LocalTime time(String text) {
        DateTimeFormatter format = new DateTimeFormatterBuilder()
                .parseCaseInsensitive()
                .appendPattern(text.matches("(?is).*[ap]m") ? "h[:mm[:ss]]a" : "H:mm[:ss]")
                .toFormatter(Locale.US);
        try {
            return LocalTime.parse(text.replaceAll("\\h", ""), format);
        } catch (DateTimeException e) {
            throw Units.invalid(text, "a time of day. Write it as 02:00 or 23:30");
        }
    }

    private static ZoneId zone(String text) {
        Set<String> names = new TreeSet<>(ZoneId.getAvailableZoneIds());
        // CET and the like are regions to Java but fixed offsets to most people, an hour apart in summer.
        names.removeIf(name -> !name.contains("/") && !name.equals("UTC") && !name.equals("GMT"));
        try {
            if (text.matches("[+-]\\d\\d:\\d\\d|Z")) {
                return ZoneId.of(text);
            }
            return ZoneId.of(
                    names.stream().filter(text::equalsIgnoreCase).findFirst().orElse(""));
        } catch (DateTimeException e) {
            throw KeyswapException.usage(Units.invalid(text, "a time zone. Write it as UTC, Europe/Berlin or +02:00")
                            .getMessage()
                    + Spelling.nearest(text, names)
                            .map(meant -> " Did you mean " + meant + "?")
                            .orElse(""));
        }
    }
}
