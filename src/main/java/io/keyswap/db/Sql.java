package io.keyswap.db;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Quoting, so that names and values stay text in SQL. */
public final class Sql {
    public static final int MAX_NAME_BYTES = 63;

    /** Matches the name of each schema that may hold a ledger and helpers, in Java and in PostgreSQL. */
    public static final String LEDGER_SCHEMAS = "^keyswap(_[0-9a-f]{8})?$";

    private static final Pattern MARK = Pattern.compile("(?<!:):(\\w+)");

    private static final Map<String, String> FILES = new ConcurrentHashMap<>();

    private Sql() {}

    public static String name(String name) {
        return '"' + name.replace("\"", "\"\"") + '"';
    }

    public static String name(String schema, String name) {
        return name(schema) + '.' + name(name);
    }

    public static String names(Collection<String> names) {
        return names.stream().map(Sql::name).collect(Collectors.joining(", "));
    }

    /** A string constant that reads the same whatever standard_conforming_strings says. */
    public static String literal(@Nullable String value) {
        if (value == null) {
            return "NULL";
        }
        String quoted = "'" + value.replace("'", "''") + "'";
        return value.indexOf('\\') < 0 ? quoted : "E" + quoted.replace("\\", "\\\\");
    }

    /** An array constant, for a parameter or for {@link #literal}. */
    public static String array(Collection<?> values) {
        return values.stream()
                .map(value -> '"' + value.toString().replace("\\", "\\\\").replace("\"", "\\\"") + '"')
                .collect(Collectors.joining(",", "{", "}"));
    }

    public static String regclass(String relation) {
        return literal(relation) + "::regclass";
    }

    /** Dollar-quotes a function body with a tag that it does not contain. */
    public static String body(String body) {
        return dollarQuoted("body", body);
    }

    public static String dollarQuoted(String word, String text) {
        String tag = "$" + word + "$";
        for (int attempt = 1; (text + "$").contains(tag); attempt++) {
            tag = "$" + word + attempt + "$";
        }
        return tag + text + tag;
    }

    /** A file under {@code sql/} with its {@code :name} marks replaced, in one pass so that values stay text. */
    public static String fill(String file, Map<String, String> values) {
        return MARK.matcher(file(file))
                .replaceAll(mark -> Matcher.quoteReplacement(values.getOrDefault(mark.group(1), mark.group())));
    }

    /** PostgreSQL cuts longer names short without an error. */
    public static boolean fits(String name) {
        return name.getBytes(StandardCharsets.UTF_8).length <= MAX_NAME_BYTES;
    }

    /** The text of a file under {@code sql/}. */
    public static String file(String path) {
        return FILES.computeIfAbsent(path, Sql::read);
    }

    private static String read(String path) {
        try (InputStream stream =
                Objects.requireNonNull(Sql.class.getResourceAsStream("/io/keyswap/sql/" + path), path)) {
            return new String(stream.readAllBytes(), StandardCharsets.UTF_8).strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
