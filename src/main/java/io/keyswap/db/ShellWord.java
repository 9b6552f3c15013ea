package io.keyswap.db;

import java.util.List;
import java.util.stream.Collectors;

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

    /** Several words, with spaces between them. */
    public static String of(List<String> words) {
        return words.stream().map(ShellWord::of).collect(Collectors.joining(" "));
    }
}
