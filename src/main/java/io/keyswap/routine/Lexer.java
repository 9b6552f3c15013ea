package io.keyswap.routine;

import io.keyswap.routine.Token.Kind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts SQL and PL/pgSQL into tokens by PostgreSQL's rules. It accepts any text, since bodies may be unchecked. */
public final class Lexer {
    /** Deeper brackets stay plain symbols, which bounds the recursion of every reader. */
    private static final int MAX_DEPTH = 100;

    private static final Set<String> PAIRS = Set.of("::", ":=", "=>", "||", "->", "<=", ">=", "<>", "!=", "<<", ">>");
    private static final Pattern DOLLAR_TAG = Pattern.compile("\\$(?!\\d)[\\w\\P{ASCII}]*+\\$");
    private static final Pattern ESCAPE =
            Pattern.compile("(?s)\\\\(?:x(\\p{XDigit}{1,2})|u(\\p{XDigit}{4})|([0-7]{1,3})|(.))");
    private static final Pattern UNICODE_ESCAPE =
            Pattern.compile("\\\\(?:\\+00(\\p{XDigit}{4})|(\\p{XDigit}{4})|(?!)()|(\\\\))");

    private final String source;
    private int position;

    private Lexer(String source) {
        this.source = source;
    }

    /** Every word in lower case, those of strings and comments too: a quick test of what text in any language may name. */
    public static Set<String> words(String text) {
        Lexer lexer = new Lexer(text.toLowerCase(Locale.ROOT).replace('$', ' '));
        Set<String> words = new HashSet<>();
        for (; lexer.position < lexer.source.length(); lexer.position++) {
            if (isWordPart(lexer.peek(0))) {
                words.add(lexer.word());
            }
        }
        return words;
    }

    static Phrase read(String source) {
        return new Lexer(source).phrase(0);
    }

    private Phrase phrase(int depth) {
        List<Token> tokens = new ArrayList<>();
        while (skipSpace()) {
            int start = position;
            char first = peek(0);
            if (depth > 0 && (first == ')' || first == ']')) {
                position++;
                break;
            }
            if (depth < MAX_DEPTH && (first == '(' || first == '[')) {
                position++;
                tokens.add(new Token(Kind.BRACKETS, first == '(' ? "(" : "[", phrase(depth + 1), start, position));
            } else {
                tokens.add(token(first, start));
            }
        }
        return new Phrase(tokens);
    }

    private Token token(char first, int start) {
        boolean escaped = (first == 'e' || first == 'E') && peek(1) == '\'';
        boolean unicode = (first == 'u' || first == 'U') && peek(1) == '&' && (peek(2) == '\'' || peek(2) == '"');
        position += escaped ? 1 : unicode ? 2 : 0;
        Kind kind = peek(0) == '"' ? Kind.QUOTED_NAME : Kind.STRING;
        Matcher tag = first == '$' ? DOLLAR_TAG.matcher(source).region(start, source.length()) : null;
        String text;
        if (peek(0) == '\'' || peek(0) == '"') {
            text = quoted(escaped);
            text = escaped || unicode
                    ? (escaped ? ESCAPE : UNICODE_ESCAPE).matcher(text).replaceAll(Lexer::unescaped)
                    : text;
        } else if (tag != null && tag.lookingAt()) {
            int end = source.indexOf(tag.group(), tag.end());
            text = source.substring(tag.end(), end < 0 ? source.length() : end);
            position = end < 0 ? source.length() : end + tag.group().length();
        } else if (isWordPart(first)) {
            kind = Character.isDigit(first) ? Kind.NUMBER : Kind.WORD;
            text = folded(word());
        } else {
            kind = Kind.SYMBOL;
            position += ":=|-<>!".indexOf(first) >= 0 && PAIRS.contains("" + first + peek(1)) ? 2 : 1;
            text = source.substring(start, position);
        }
        return new Token(kind, text, Phrase.EMPTY, start, position);
    }

    private String quoted(boolean backslashes) {
        char quote = source.charAt(position++);
        StringBuilder text = new StringBuilder();
        while (position < source.length()) {
            char next = source.charAt(position++);
            if (next == quote && peek(0) != quote) {
                break;
            }
            text.append(next);
            if (next == quote) {
                position++;
            } else if (backslashes && next == '\\' && position < source.length()) {
                text.append(source.charAt(position++));
            }
        }
        return text.toString();
    }

    private String word() {
        int start = position;
        while (isWordPart(peek(0))) {
            position++;
        }
        return source.substring(start, position);
    }

    /** Passes over white space and comments, and tells whether text is left. */
    private boolean skipSpace() {
        for (int comments = 0; position < source.length(); position++) {
            if (peek(0) == '/' && peek(1) == '*') {
                comments++;
                position++;
            } else if (comments > 0 && peek(0) == '*' && peek(1) == '/') {
                comments--;
                position++;
            } else if (comments == 0 && peek(0) == '-' && peek(1) == '-') {
                while (position < source.length() && peek(0) != '\n' && peek(0) != '\r') {
                    position++;
                }
            } else if (comments == 0 && peek(0) > ' ') {
                return true;
            }
        }
        position = source.length();
        return false;
    }

    private char peek(int ahead) {
        return position + ahead < source.length() ? source.charAt(position + ahead) : '\0';
    }

    private static boolean isWordPart(char character) {
        return character > 127 || character == '_' || character == '$' || Character.isLetterOrDigit(character);
    }

    /** PostgreSQL folds only ASCII letters. */
    private static String folded(String word) {
        if (word.toLowerCase(Locale.ROOT).equals(word)) {
            return word;
        }
        char[] letters = word.toCharArray();
        for (int index = 0; index < letters.length; index++) {
            letters[index] = letters[index] > 127 ? letters[index] : Character.toLowerCase(letters[index]);
        }
        return new String(letters);
    }

    private static String unescaped(MatchResult escape) {
        if (escape.group(4) != null) {
            return "bfnrt".contains(escape.group(4))
                    ? escape.group().translateEscapes()
                    : Matcher.quoteReplacement(escape.group(4));
        }
        int code = Integer.parseInt(escape.group().replaceFirst("\\\\[xu+]?", ""), escape.group(3) == null ? 16 : 8);
        return Matcher.quoteReplacement(Character.toString(code));
    }
}
