package io.keyswap.runbook.notation;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import org.apache.commons.text.similarity.JaroWinklerSimilarity;

/** Finds the word that was probably meant. */
public final class Spelling {
    private static final double LEAST_SIMILARITY = 0.75;

    private Spelling() {}

    public static Optional<String> nearest(String written, Collection<String> known) {
        return known.stream()
                .max(Comparator.comparingDouble(word -> similarity(written, word)))
                .filter(word -> similarity(written, word) >= LEAST_SIMILARITY);
    }

    private static double similarity(String written, String word) {
        return new JaroWinklerSimilarity().apply(letters(written), letters(word));
    }

    /** What is left of a word when case and separators do not count. */
    public static String letters(String word) {
        return word.toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "");
    }
}
