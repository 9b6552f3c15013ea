package io.keyswap.routine;

/**
 * A token, or a pair of brackets with all that is between them.
 *
 * @param text a word in lower case, a name or string without its quoting, a symbol, or the opening bracket
 */
record Token(Kind kind, String text, Phrase inner, int start, int end) {
    static final Token NONE = new Token(Kind.SYMBOL, "", Phrase.EMPTY, 0, 0);

    enum Kind {
        WORD,
        QUOTED_NAME,
        STRING,
        NUMBER,
        SYMBOL,
        BRACKETS
    }

    /** The text where it can be syntax, so that no string or quoted name passes for a keyword. */
    String syntax() {
        return kind == Kind.QUOTED_NAME || kind == Kind.STRING ? "" : text;
    }

    boolean isName() {
        return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
    }
}
