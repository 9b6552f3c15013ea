package io.keyswap.reference;

import io.keyswap.db.ShellWord;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column that seems to hold a key. Names are written as in SQL.
 *
 * @param table the OID of the column's table
 * @param name the column's own name, unquoted
 * @param key null for a polymorphic column whose rows do not tell which of several keys it holds
 * @param when the condition for a polymorphic column, where it is known
 * @param strong whether its name is clear and its values agree, or could not be read
 * @param share how many of the sampled values are keys, from 0 to 1
 * @param evidence sentences
 */
public record Guess(
        long table,
        String name,
        String column,
        String type,
        @Nullable String key,
        @Nullable String when,
        boolean strong,
        double share,
        List<String> evidence) {
    static final Comparator<Guess> LIKELIEST_FIRST = Comparator.comparing((Guess guess) -> !guess.strong())
            .thenComparing(guess -> -guess.share())
            .thenComparing(Guess::column)
            .thenComparing(guess -> String.valueOf(guess.key()));

    /** The flags that declare it, quoted for a POSIX shell. */
    public String flags() {
        String reference = "--reference " + ShellWord.of(column);
        if (when == null) {
            return reference;
        }
        // Double quotes leave the condition's own quotes readable.
        return reference + " --when " + (when.matches("[^\"$`\\\\!]*") ? '"' + when + '"' : ShellWord.of(when));
    }
}
