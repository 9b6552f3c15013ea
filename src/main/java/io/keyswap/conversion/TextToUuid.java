package io.keyswap.conversion;

import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Text that holds a UUID in any spelling that PostgreSQL reads, after a fixed prefix, which may be empty. */
public record TextToUuid(String prefix) implements Conversion {
    private static final int CANONICAL_LENGTH = 36;
    private static final String DIGITS = "[0-9a-fA-F]{4}(?:-?[0-9a-fA-F]{4}){7}";
    private static final Pattern TEXT_TYPE =
            Pattern.compile("text|bpchar|.*\\.citext|character(?: varying)?(?:\\((\\d+)\\))?");
    private static final Pattern UUID_FUNCTION =
            Pattern.compile("(?:.+\\.)?(?:gen_random_uuid|uuidv[47]|uuid_generate_v(?:1|1mc|4|7))");

    public static boolean isText(String baseType) {
        return TEXT_TYPE.matcher(baseType).matches();
    }

    @Override
    public boolean changes(String baseType) {
        return isText(baseType);
    }

    @Override
    public String forward(String oldValue) {
        String bare = withoutPrefix(oldValue);
        String any = bare + " COLLATE \"C\" ~ '^(?:" + DIGITS + "|[{]" + DIGITS + "[}])$'";
        String prefixed =
                prefix.isEmpty() ? "" : "starts_with(" + bytewise(oldValue) + ", " + Sql.literal(prefix) + ") AND ";
        return "CASE WHEN (" + usual(oldValue) + ") OR (" + prefixed + any + ") THEN " + bare + "::uuid END";
    }

    @Override
    public Optional<String> surelyAgree(String oldValue, String newValue) {
        return Optional.of(bytewise(oldValue) + " = " + backward(newValue, "text"));
    }

    @Override
    public String isUnusual(String oldValue) {
        return "NOT (" + usual(oldValue) + ")";
    }

    /** Tells the usual spelling by its shape, at a fraction of the cost of one regular expression. */
    private String usual(String value) {
        String shape = prefix.replaceAll("[\\\\%_]", "\\\\$0") + "________-____-____-____-____________";
        String oneHyphenMore =
                "%-".repeat((int) shape.chars().filter(letter -> letter == '-').count() + 1) + "%";
        return "%1$s LIKE %2$s AND %1$s NOT LIKE %3$s AND %4$s COLLATE \"C\" !~ '[^0-9a-f-]'"
                .formatted(bytewise(value), Sql.literal(shape), Sql.literal(oneHyphenMore), withoutPrefix(value));
    }

    private static String bytewise(String value) {
        return value + "::text COLLATE \"C\"";
    }

    @Override
    public String backward(String newValue, String oldBaseType) {
        Matcher type = TEXT_TYPE.matcher(oldBaseType);
        boolean hyphensFit = !type.matches()
                || type.group(1) == null
                || Integer.parseInt(type.group(1)) >= prefixLength() + CANONICAL_LENGTH;
        String text = hyphensFit ? newValue + "::text" : "replace(" + newValue + "::text, '-', '')";
        return prefix.isEmpty() ? text : "(" + Sql.literal(prefix) + " || " + text + ")";
    }

    @Override
    public String problem() {
        return prefix.isEmpty() ? "are not UUIDs" : "are not \"" + prefix + "\" followed by a UUID";
    }

    @Override
    public Optional<String> newDefault(String oldDefault) {
        List<String> words = meaningfulWords(oldDefault);
        String quotedPrefix = "'" + prefix.replace("'", "''");
        if (words.size() == 1 && words.get(0).startsWith(quotedPrefix)) {
            return Optional.of("'" + words.get(0).substring(quotedPrefix.length()) + "::uuid");
        }
        String joined = String.join("", words);
        List<String> openings =
                prefix.isEmpty() ? List.of("") : List.of(quotedPrefix + "'||", "concat" + quotedPrefix + "',");
        for (String opening : openings) {
            if (joined.startsWith(opening)
                    && words.stream().filter(word -> word.startsWith("'")).count() == (prefix.isEmpty() ? 0 : 1)
                    && UUID_FUNCTION.matcher(joined.substring(opening.length())).matches()) {
                return Optional.of(joined.substring(opening.length()) + "()");
            }
        }
        return Optional.of(withoutPrefix("(" + oldDefault + ")") + "::uuid");
    }

    @Override
    public String oldDefault(String newDefault, String oldBaseType) {
        return backward("(" + newDefault + ")", oldBaseType);
    }

    @Override
    public boolean mergesSpellings() {
        return true;
    }

    private String withoutPrefix(String value) {
        return prefix.isEmpty() ? value + "::text" : "substr(" + value + "::text, " + (prefixLength() + 1) + ")";
    }

    private int prefixLength() {
        return prefix.codePointCount(0, prefix.length());
    }

    /** An expression without its parentheses, spaces and casts to text. */
    private static List<String> meaningfulWords(String expression) {
        Set<String> noise = Set.of("(", ")", "::", "text", "character", "varying", "bpchar");
        return Tokens.of(expression).list().stream()
                .filter(token -> !token.isBlank() && !noise.contains(token))
                .toList();
    }
}
