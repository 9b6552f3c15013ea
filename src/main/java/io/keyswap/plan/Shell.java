package io.keyswap.plan;

/** Quoting for the commands that messages suggest. */
public final class Shell {
    private Shell() {}

    /** One word for a POSIX shell. */
    public static String word(String text) {
        return text.matches("[\\w.,:/=@%+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }
}
