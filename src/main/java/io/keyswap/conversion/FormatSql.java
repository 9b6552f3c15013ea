package io.keyswap.conversion;

import static java.util.stream.Collectors.joining;

import io.keyswap.db.Sql;

/** The expressions under {@code sql/formats}. */
final class FormatSql {
    private FormatSql() {}

    /** An expression on one line and without its comments, so that it can stand inside any statement. */
    static String fill(String name, Object... arguments) {
        return Sql.file("formats/" + name + ".sql")
                .lines()
                .filter(line -> !line.startsWith("--"))
                .map(String::strip)
                .collect(joining(" "))
                .replace("( ", "(")
                .formatted(arguments);
    }
}
