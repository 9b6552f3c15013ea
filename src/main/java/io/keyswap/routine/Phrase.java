package io.keyswap.routine;

import java.util.ArrayList;
import java.util.List;

/** Tokens at one depth of brackets. No position is out of range, so text that is cut short needs no care. */
record Phrase(List<Token> tokens) {
    static final Phrase EMPTY = new Phrase(List.of());

    int size() {
        return tokens.size();
    }

    Token at(int position) {
        return position >= 0 && position < size() ? tokens.get(position) : Token.NONE;
    }

    boolean is(int position, String... choices) {
        String syntax = at(position).syntax();
        for (String choice : choices) {
            if (choice.equals(syntax)) {
                return true;
            }
        }
        return false;
    }

    /** The position of the first of these keywords or symbols, or the size. A column such as {@code r.table} is none. */
    int find(String... choices) {
        int position = 0;
        while (position < size() && (!is(position, choices) || isNoKeyword(position))) {
            position++;
        }
        return position;
    }

    boolean has(String... choices) {
        return find(choices) < size();
    }

    Phrase from(int position) {
        return position >= size() ? EMPTY : new Phrase(tokens.subList(position, size()));
    }

    Phrase to(int position) {
        return position >= size() ? this : new Phrase(tokens.subList(0, position));
    }

    Phrase before(String... choices) {
        return to(find(choices));
    }

    Phrase after(String... choices) {
        return from(find(choices) + 1);
    }

    Phrase skip(String... choices) {
        return is(0, choices) ? from(1).skip(choices) : this;
    }

    List<Phrase> split(String... separators) {
        List<Phrase> parts = new ArrayList<>();
        for (Phrase rest = this; rest.size() > 0; ) {
            int end = rest.find(separators);
            parts.add(rest.to(end));
            rest = rest.from(end + 1);
        }
        return parts;
    }

    /** The dotted name at the start. */
    Phrase name() {
        int end = at(0).isName() ? 1 : 0;
        while (end > 0 && is(end, ".") && at(end + 1).isName()) {
            end += 2;
        }
        return to(end);
    }

    /** A part of a dotted name, counted from its end, or an empty string. */
    String part(int fromEnd) {
        return at(size() - 1 - 2 * fromEnd).text();
    }

    boolean isQuery() {
        return is(0, "select", "with", "values", "table")
                || (is(0, "(")
                        && (size() == 1 || is(1, "union", "intersect", "except", "order", "limit"))
                        && at(0).inner().isQuery());
    }

    private boolean isNoKeyword(int position) {
        return (at(position).isName() && is(position - 1, "."))
                || (is(position, "from") && is(position - 1, "distinct"))
                || (is(position, "group") && is(position - 1, "within"));
    }
}
