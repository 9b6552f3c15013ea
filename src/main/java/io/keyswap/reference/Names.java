package io.keyswap.reference;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.atteo.evo.inflector.English;

/** Reads the names of tables, columns and classes as words, whatever their case and separators. */
final class Names {
    private static final Pattern BOUNDARY =
            Pattern.compile("[^\\p{L}\\p{N}]+|(?<=[\\p{Ll}\\p{N}])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll}{2})");
    private static final List<English> PLURALS =
            Stream.of(English.MODE.values()).map(English::new).toList();

    private Names() {}

    static List<String> words(String name) {
        return BOUNDARY.splitAsStream(name)
                .filter(word -> !word.isEmpty())
                .map(word -> word.toLowerCase(Locale.ROOT))
                .toList();
    }

    /** The same for order_id, orderId and orderid. */
    static String squashed(String name) {
        return String.join("", words(name));
    }

    /** Squashed words and their plurals. Two names mean the same thing if they share one of these. */
    static Set<String> forms(List<String> words) {
        if (words.isEmpty()) {
            return Set.of();
        }
        String last = words.get(words.size() - 1);
        String start = String.join("", words.subList(0, words.size() - 1));
        Set<String> forms = new LinkedHashSet<>(List.of(start + last, start + last + "s"));
        PLURALS.forEach(english -> forms.add(start + english.getPlural(last)));
        // The one plural of Rails that the library lacks.
        forms.add(start + last.replace("person", "people"));
        return forms;
    }

    /** The words before an ending that is given squashed. It may be part of the last word, as in orderid. */
    static Optional<List<String>> before(String ending, List<String> words) {
        if (!String.join("", words).endsWith(ending)) {
            return Optional.empty();
        }
        List<String> rest = new ArrayList<>(words);
        for (int left = ending.length(); left > 0; ) {
            String last = rest.remove(rest.size() - 1);
            if (last.length() > left) {
                rest.add(last.substring(0, last.length() - left));
            }
            left -= last.length();
        }
        return Optional.of(rest);
    }
}
