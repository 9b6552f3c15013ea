package io.keyswap.plan;

import io.keyswap.model.Finding;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds statements that rely on the order or number of a table's columns. */
final class Habits {
    private static final Pattern COMMENT = Pattern.compile("(?s)--[^\\n]*|/\\*.*?\\*/");

    /** The row spread over a list of values, as against one that is passed whole, as in {@code to_jsonb(NEW.*)}. */
    private static final Pattern SPREAD_ROW = Pattern.compile(
            "(?is)\\binsert\\s+into\\b.*?(?:\\bselect|,|\\bvalues\\s*\\()\\s*\\(?\\s*(?:new|old|\\$1)\\s*\\)?\\s*\\.\\s*\\*");

    private static final Pattern NAMED_TARGET =
            Pattern.compile("(?i)\\binsert\\s+into\\s+[\\w.\"]+\\s*(?:\\(|\\bselect\\b|\\bvalues\\b)");

    private final Pattern intoClosure;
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
        intoClosure = Pattern.compile("\\binsert\\s+into\\s+" + table, flags);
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

    /** A trigger that copies its row by position fails, and the write with it, once the table has one more column. */
    void inspectTrigger(String source, List<String> statements, Findings findings) {
        List<String> copies = statements.stream()
                .map(statement -> COMMENT.matcher(statement).replaceAll(" "))
                .filter(SPREAD_ROW.asPredicate())
                .map(statement -> statement.strip().replaceAll("\\s+", " "))
                .toList();
        // A table of the closure gains the column too, and a name that is put together at run time may be one.
        boolean certain = copies.stream()
                .anyMatch(
                        NAMED_TARGET.asPredicate().and(intoClosure.asPredicate().negate()));
        if (!copies.isEmpty()) {
            findings.add(new Finding(
                    certain ? Finding.Severity.HAZARD : Finding.Severity.WARNING,
                    "whole-row",
                    source,
                    Findings.capitalized(source) + " copies whole rows by position from a table that gains a column."
                            + " Writes fail unless the target has the same columns in the same order.",
                    "Name the columns in its INSERT."
                            + (certain ? " If it is safe as it is, give --allow whole-row." : ""),
                    copies.stream().limit(Scan.MAX_EXAMPLES).toList()));
        }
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
