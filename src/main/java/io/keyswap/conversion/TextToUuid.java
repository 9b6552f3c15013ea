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
        return "CASE WHEN " + prefixed(oldValue) + "(" + usual(bare) + " OR " + any + ") THEN " + bare + "::uuid END";
    }

    @Override
    public String isUnusual(String oldValue) {
        return "NOT (" + prefixed(oldValue) + usual(withoutPrefix(oldValue)) + ")";
    }

    private String prefixed(String value) {
        return prefix.isEmpty()
                ? ""
                : "starts_with(" + value + "::text COLLATE \"C\", " + Sql.literal(prefix) + ") AND ";
    }

    /** Tells the usual spelling by its shape, at a fraction of the cost of a regular expression for every spelling. */
    private static String usual(String bare) {
        return bare + " COLLATE \"C\" LIKE '________-____-____-____-____________' AND replace(" + bare
                + " COLLATE \"C\", '-', '') !~ '[^0-9a-f]' AND length(replace(" + bare
                + " COLLATE \"C\", '-', '')) = 32";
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
