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

    /** Fails on a word that is meant as something else. A table that is called like a type takes its schema. */
    public static List<String> checked(List<String> words) {
        words.forEach(TableNames::requireNoUrl);
        String last = words.size() > 1 ? words.get(words.size() - 1) : "";
        if (TYPE.matcher(last).matches()) {
            List<String> tables = words.stream()
                    .limit(words.size() - 1)
                    .filter(word -> !word.equals("to"))
                    .toList();
            throw KeyswapException.usage(
                    "Give the new type with --to, as in " + ShellWord.of(tables) + " --to " + ShellWord.of(last));
        }
        return words;
    }

    static Optional<String> atMostOne(List<String> words) {
        if (checked(words).size() > 1) {
            throw KeyswapException.usage("With -f, name one of the runbook's keys, and not " + words.size()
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
