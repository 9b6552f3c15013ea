package io.keyswap.db;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** SQL that PostgreSQL itself printed, cut into tokens so that no search looks inside a string or a quoted name. */
public record Tokens(List<String> list) {
    private static final Pattern TOKEN =
            Pattern.compile("(?:'[^']*+')++|(?:\"[^\"]*+\")++|[\\w$\\x{80}-\\x{10FFFF}]++|\\s++|::|.", Pattern.DOTALL);

    public static Tokens of(String sql) {
        List<String> tokens = new ArrayList<>();
        for (Matcher matcher = TOKEN.matcher(sql); matcher.find(); ) {
            tokens.add(matcher.group());
        }
        return new Tokens(List.copyOf(tokens));
    }

    /** The position of the first such token outside all parentheses, or -1. */
    public int find(String keyword) {
        int depth = 0;
        for (int position = 0; position < list.size(); position++) {
            String token = list.get(position);
            depth += nesting(token);
            if (depth == 0 && token.equals(keyword)) {
                return position;
            }
        }
        return -1;
    }

    /** The position of the parenthesis that closes the one at {@code open}. */
    public int closing(int open) {
        int depth = 0;
        for (int position = open; position < list.size(); position++) {
            depth += nesting(list.get(position));
            if (depth == 0) {
                return position;
            }
        }
        throw new IllegalArgumentException("Unbalanced parentheses in " + text(0, list.size()));
    }

    public String text(int from, int to) {
        return String.join("", list.subList(from, to));
    }

    public String textFrom(int from) {
        return text(from, list.size());
    }

    /** Every token with names unquoted and renamed. For comparing definitions, never for running them. */
    public List<String> renamed(Map<String, String> names) {
        return list.stream()
                .map(Tokens::unquoted)
                .map(token -> names.getOrDefault(token, token))
                .toList();
    }

    public boolean mentions(String name) {
        return list.stream().map(Tokens::unquoted).anyMatch(name::equals);
    }

    /** Replaces qualified relation names, leaving casts to a row type and functions of the same name alone. */
    public String redirected(Map<String, String> relations) {
        StringBuilder text = new StringBuilder();
        int position = 0;
        while (position < list.size()) {
            String target = position + 3 <= list.size() ? relations.get(text(position, position + 3)) : null;
            if (target != null && !is(position - 1, "::") && !is(position + 3, "(")) {
                text.append(target);
                position += 3;
            } else {
                text.append(list.get(position++));
            }
        }
        return text.toString();
    }

    /** Whether it has the qualified name of a relation, or of its row type. */
    public boolean names(String relation) {
        return IntStream.rangeClosed(0, list.size() - 3)
                .anyMatch(position -> text(position, position + 3).equals(relation) && !is(position + 3, "("));
    }

    /** The functions that are named with a schema. */
    public Set<String> qualifiedCalls() {
        Set<String> calls = new TreeSet<>();
        for (int position = 1; position < list.size() - 1; position++) {
            if (is(position, ".") && is(position + 2, "(") && !is(position - 2, "::")) {
                calls.add(text(position - 1, position + 2));
            }
        }
        return calls;
    }

    private boolean is(int position, String token) {
        return position >= 0 && position < list.size() && list.get(position).equals(token);
    }

    private static int nesting(String token) {
        return token.equals("(") ? 1 : token.equals(")") ? -1 : 0;
    }

    private static String unquoted(String token) {
        return token.length() > 1 && token.startsWith("\"")
                ? token.substring(1, token.length() - 1).replace("\"\"", "\"")
                : token;
    }
}
