package io.keyswap.plan;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds statements that rely on the order or number of a table's columns. */
final class Habits {
    private final Pattern byPosition;
    private final Pattern allColumns;

    Habits(Job job) {
        String names = job.tables().stream()
                .map(table -> Pattern.quote(table.name().replace("\"", "\"\"")))
                .distinct()
                .collect(Collectors.joining("|"));
        String table = "(?:only\\s+)?(?:(?:\\w+|\"[^\"]+\")\\.)?\"?(?:" + (names.isEmpty() ? "(?!)" : names)
                + ")\"?(?![\\w$])";
        int flags = Pattern.CASE_INSENSITIVE | Pattern.DOTALL;
        byPosition = Pattern.compile(
                "\\binsert\\s+into\\s+" + table
                        + "\\s*(?:as\\s+\\w+\\s+)?\\(?\\s*(?:values|select|with|table|overriding)\\b" + "|\\bcopy\\s+"
                        + table + "\\s+(?:from|to)\\b",
                flags);
        allColumns = Pattern.compile(
                "(?:\\bselect\\s+|,\\s*|\\.)\\*.{0,2000}?\\b(?:from|join)\\s+" + table + "|\\b(?:into|update|from)\\s+"
                        + table + ".{0,2000}?\\breturning\\s+\\*",
                flags);
    }

    void inspect(String source, List<String> statements, Findings findings) {
        List<String> positional =
                statements.stream().filter(byPosition.asPredicate()).toList();
        if (!positional.isEmpty()) {
            findings.warn(
                    "column-order",
                    source,
                    Findings.capitalized(source)
                            + " has INSERT or COPY without a column list. The table gains a column,"
                            + " and the key moves to the end.",
                    "Name the columns, or keep their order with --old-schema and --new-schema.",
                    positional);
        }
        List<String> starred =
                statements.stream().filter(allColumns.asPredicate()).toList();
        if (!starred.isEmpty()) {
            findings.warn(
                    "select-star",
                    source,
                    Findings.capitalized(source)
                            + " has SELECT * on a table that gains a column, and whose key moves to the end.",
                    "Name the columns, or see docs/clients.md for the settings that help.",
                    starred);
        }
    }
}
