package io.keyswap.cli.option;

import io.keyswap.db.ShellWord;
import io.keyswap.model.KeyswapException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The words after the name of a command that starts a migration. */
public final class TableNames {
    private static final Pattern TYPE =
            Pattern.compile("(?i)(small|big)?(int[248]?|serial)|integer|uuid|text|numeric|varchar(\\(\\d+\\))?");

    private TableNames() {}

    /** The one place that holds a migration to a single key. */
    public static Optional<String> atMostOne(List<String> words) {
        words.forEach(TableNames::requireNoUrl);
        if (words.size() > 1) {
            String last = words.get(words.size() - 1);
            throw KeyswapException.usage(
                    TYPE.matcher(last).matches()
                            ? "Give the new type with --to, as in " + ShellWord.of(words.get(0)) + " --to "
                                    + ShellWord.of(last)
                            : "Name one table, and not " + words.size()
                                    + ". Put quotes around a name that has spaces.");
        }
        return words.stream().findFirst();
    }

    /** A URL may hold a password, so no later message may quote it as a table's name. */
    private static void requireNoUrl(String word) {
        if (word.matches("(?s)(\\w+://|jdbc:).*")) {
            throw KeyswapException.usage("Give the connection URL after --url.");
        }
    }
}
