package io.keyswap.runbook.notation;

import io.keyswap.model.KeyswapException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Durations, sizes, counts and choices as people write them, the same in a flag and in a runbook file. */
public final class Units {
    private static final Pattern AMOUNT = Pattern.compile("\\G(\\d{1,18}(?:\\.\\d{1,9})?)\\h*([a-z]*)\\h*");
    private static final Pattern GROUPED = Pattern.compile("\\d{1,3}(?:[_\\h]\\d{3})+");
    private static final List<String> SIZE_NAMES = List.of("B", "kB", "MB", "GB", "TB");
    private static final Map<String, Long> MILLISECONDS = units(Map.of(
            "ms msec millisecond milliseconds", 1L,
            "s sec secs second seconds", 1_000L,
            "m min mins minute minutes", 60_000L,
            "h hr hrs hour hours", 3_600_000L,
            "d day days", 86_400_000L));

    /** Powers of 1024, as in postgresql.conf. */
    private static final Map<String, Long> BYTES = units(Map.of(
            "b byte bytes",
            1L,
            "k kb kib",
            1L << 10,
            "m mb mib",
            1L << 20,
            "g gb gib",
            1L << 30,
            "t tb tib",
            1L << 40));

    private Units() {}

    /** Reads {@code 100ms}, {@code 5 s} or {@code 1h30m}. Only zero may go without a unit. */
    public static Duration duration(String text) {
        return Duration.ofMillis(
                sum(text, text, MILLISECONDS, "a duration. Give a number and a unit, such as 100ms, 5s, 2m, 1h or 3d"));
    }

    /** Reads {@code 50MB} or {@code 50 MB/s}. Only zero may go without a unit. */
    public static long bytesPerSecond(String text) {
        return sum(
                text,
                text.replaceFirst("(?i)/\\h?s\\h*$", ""),
                BYTES,
                "a size. Give a number and a unit, such as 512kB, 50MB or 1GB");
    }

    /** Reads {@code 20000} or {@code 20_000}. A comma or a point could mean two things, and is refused. */
    public static long count(String text) {
        String digits = GROUPED.matcher(trim(text)).matches() ? text.replaceAll("[_\\h]", "") : trim(text);
        if (!digits.matches("\\d{1,15}")) {
            throw invalid(text, "a whole number. Give only digits, such as 4 or 20000");
        }
        return Long.parseLong(digits);
    }

    /** Reads a constant's name in any case. */
    public static <E extends Enum<E>> E choice(Class<E> type, String text) {
        return Arrays.stream(type.getEnumConstants())
                .filter(constant -> word(constant).equalsIgnoreCase(trim(text)))
                .findFirst()
                .orElseThrow(() -> invalid(
                        text,
                        "one of "
                                + Arrays.stream(type.getEnumConstants())
                                        .map(Units::word)
                                        .collect(Collectors.joining(", "))));
    }

    /** A constant as users write it. */
    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** A duration in its two largest units, in a form that {@link #duration} reads. */
    public static String text(Duration duration) {
        if (duration.toSeconds() == 0) {
            return duration.toMillis() + "ms";
        }
        if (duration.toMinutes() == 0) {
            int tenths = duration.toSeconds() < 10 ? duration.toMillisPart() / 100 : 0;
            return duration.toSeconds() + (tenths == 0 ? "" : "." + tenths) + "s";
        }
        if (duration.toHours() == 0) {
            return duration.toMinutes() + "m" + part(duration.toSecondsPart(), "s");
        }
        return duration.toDays() == 0
                ? duration.toHours() + "h" + part(duration.toMinutesPart(), "m")
                : duration.toDays() + "d" + part(duration.toHoursPart(), "h");
    }

    public static String size(long bytes) {
        double amount = bytes;
        int unit = 0;
        while (amount >= 1024 && unit < SIZE_NAMES.size() - 1) {
            amount /= 1024;
            unit++;
        }
        return String.format(
                Locale.ROOT, unit > 0 && amount < 10 ? "%.1f %s" : "%.0f %s", amount, SIZE_NAMES.get(unit));
    }

    /** Without the spaces around it, the no-break ones of pasted text included. */
    public static String trim(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isSpace(text.charAt(start))) {
            start++;
        }
        while (start < end && isSpace(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
    }

    private static boolean isSpace(char character) {
        return Character.isWhitespace(character) || Character.isSpaceChar(character);
    }

    private static String part(int amount, String unit) {
        return amount == 0 ? "" : " " + amount + unit;
    }

    private static long sum(String written, String amounts, Map<String, Long> units, String expected) {
        String text = trim(amounts).toLowerCase(Locale.ROOT);
        if (text.equals("0")) {
            return 0;
        }
        BigDecimal total = BigDecimal.ZERO;
        int end = 0;
        for (Matcher amount = AMOUNT.matcher(text); amount.find(); end = amount.end()) {
            Long unit = units.get(amount.group(2));
            if (unit == null) {
                throw invalid(written, expected);
            }
            total = total.add(new BigDecimal(amount.group(1)).multiply(BigDecimal.valueOf(unit)));
        }
        if (end == 0 || end != text.length()) {
            throw invalid(written, expected);
        }
        if (total.compareTo(BigDecimal.valueOf(1L << 42)) > 0) {
            throw KeyswapException.usage('"' + written + "\" is too large.");
        }
        // Rounding down could make a small limit zero, which means no limit.
        return total.setScale(0, RoundingMode.UP).longValueExact();
    }

    public static KeyswapException invalid(String text, String expected) {
        return KeyswapException.usage(
                '"' + (text.length() > 60 ? text.substring(0, 60) + "..." : text) + "\" is not " + expected + ".");
    }

    private static Map<String, Long> units(Map<String, Long> spellings) {
        Map<String, Long> units = new HashMap<>();
        spellings.forEach((names, factor) -> Arrays.stream(names.split(" ")).forEach(name -> units.put(name, factor)));
        return Map.copyOf(units);
    }
}
