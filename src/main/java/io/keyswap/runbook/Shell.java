package io.keyswap.runbook;

/** The user's shell. */
public final class Shell {
    private Shell() {}

    /** Quotes a value as one word of a POSIX shell. */
    public static String word(String value) {
        return value.matches("[\\w./:@%+,=-]+") ? value : "'" + value.replace("'", "'\\''") + "'";
    }
}
