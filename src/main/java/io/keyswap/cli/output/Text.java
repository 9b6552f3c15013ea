package io.keyswap.cli.output;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Small pieces of rendering that every command shares. */
public final class Text {
    /** All that moves the cursor, starts an escape sequence or reorders text, but for the newline and the tab. */
    private static final Pattern CONTROL =
            Pattern.compile("[\\p{Cc}\\u2028\\u2029\\u202A-\\u202E\\u2066-\\u2069&&[^\\n\\t]]");

    private static final Pattern PASSWORD =
            Pattern.compile("(?i)(postgres(?:ql)?://[^\\s:/@]*:)\\S*(?=@)|(\\b\\w*password=)(?:'[^']*'|[^\\s&'\"]+)");

    private Text() {}

    /** Writes control characters as JSON escapes, so that the same rule serves text and JSON. */
    public static String printable(String text) {
        // A plan can have megabytes, over which the pattern takes seconds.
        if (text.chars().allMatch(code -> (code >= ' ' && code <= '~') || code == '\n')) {
            return text;
        }
        return CONTROL.matcher(text.replace("\r\n", "\n"))
                .replaceAll(match -> Matcher.quoteReplacement(String.format(
                        Locale.ROOT, "\\u%04X", (int) match.group().charAt(0))));
    }

    static String oneLine(String text) {
        return printable(text).replace("\n", "\\n").replace("\t", "\\t");
    }

    /** For errors, which may quote a URL that was given in the wrong place. */
    public static String withoutPasswords(String text) {
        return PASSWORD.matcher(text).replaceAll("$1$2***");
    }

    public static String number(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }

    public static String count(long value, String noun) {
        return number(value) + " " + noun + (value == 1 ? "" : "s");
    }

    public static String millis(double value) {
        return String.format(Locale.ROOT, "%.1f ms", value);
    }

    public static String time(Instant instant) {
        return DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss'Z'", Locale.ROOT)
                .format(instant.atOffset(ZoneOffset.UTC));
    }

    public static String indent(String text, int spaces) {
        return text.replace("\r\n", "\n").replaceAll("(?md)^(?=.)", " ".repeat(spaces));
    }

    /** Aligned columns under a heading. */
    public static String table(List<String> heading, List<List<String>> rows) {
        List<List<String>> lines = new ArrayList<>(List.of(heading));
        rows.forEach(row -> lines.add(row.stream().map(Text::oneLine).toList()));
        int[] widths = new int[heading.size()];
        for (List<String> line : lines) {
            for (int column = 0; column < widths.length; column++) {
                widths[column] = Math.max(widths[column], line.get(column).length());
            }
        }
        return lines.stream().map(line -> padded(line, widths)).collect(Collectors.joining("\n"));
    }

    private static String padded(List<String> cells, int[] widths) {
        StringBuilder line = new StringBuilder();
        for (int column = 0; column < widths.length; column++) {
            String cell = cells.get(column);
            line.append(cell).append(" ".repeat(widths[column] - cell.length() + 2));
        }
        return line.toString().stripTrailing();
    }
}
