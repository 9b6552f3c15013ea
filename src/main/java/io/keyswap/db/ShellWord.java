package io.keyswap.db;

/** Quoting for the commands that messages suggest. */
public final class ShellWord {
    private ShellWord() {}

    /** One word for a POSIX shell. */
    public static String of(String text) {
        return text.matches("[\\w.,:/=@%+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    /** A flag and its value, which must not pass for another flag. */
    public static String flag(String name, String value) {
        return name + (value.startsWith("-") ? "=" : " ") + of(value);
    }
}
