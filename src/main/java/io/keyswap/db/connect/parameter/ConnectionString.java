package io.keyswap.db.connect.parameter;

import io.keyswap.model.KeyswapException;
import java.util.EnumMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.postgresql.PGProperty;

/**
 * What a URL or a {@code key=value} string states, with no default filled in.
 *
 * @param keywords an empty value hides what the service or the environment would give
 * @param driverProperties the parameters that only the driver knows
 */
public record ConnectionString(Map<Keyword, String> keywords, Map<PGProperty, String> driverProperties) {
    public static final ConnectionString EMPTY = new ConnectionString(Map.of(), Map.of());

    private static final Pattern FIRST_KEY = Pattern.compile("\\s*(\\w+)\\s*=");
    private static final Pattern PAIR = Pattern.compile("(?s)\\s*+(?<key>[^=\\s]++)\\s*+=\\s*+"
            + "(?:'(?<quoted>(?:[^'\\\\]++|\\\\.)*+)'|(?!')(?<bare>(?:[^\\s\\\\]++|\\\\.?)*+))\\s*+");

    public static ConnectionString parse(String text) {
        return FIRST_KEY.matcher(text).lookingAt() ? parsePairs(text) : ConnectionUrl.parse(text);
    }

    /** Stricter than {@link #parse}, for places that also take the name of a database, which may have an = in it. */
    public static boolean isKeyValue(String text) {
        Matcher first = FIRST_KEY.matcher(text);
        return first.lookingAt() && Keyword.named(first.group(1)).isPresent();
    }

    /** Stores a parameter under libpq's name, and says whether there is one. */
    static boolean put(Map<Keyword, String> keywords, String name, String value) {
        if (name.equals("requiressl")) {
            return put(keywords, "sslmode", value.startsWith("1") ? "require" : "prefer");
        }
        Keyword.named(name).ifPresent(keyword -> keywords.put(keyword, value));
        return Keyword.named(name).isPresent();
    }

    /** Names an unknown parameter, unless it may be the rest of a password that was cut short. */
    static String unknown(String name, String text) {
        return text.matches("(?is).*(password|secret|:.*:.*@).*")
                ? "it has a parameter that keyswap does not know"
                : "there is no parameter " + name;
    }

    private static ConnectionString parsePairs(String text) {
        Map<Keyword, String> keywords = new EnumMap<>(Keyword.class);
        Matcher pair = PAIR.matcher(text);
        for (int start = 0; start < text.length(); start = pair.end()) {
            if (!pair.region(start, text.length()).lookingAt()) {
                throw malformed("a word has no = after it, or a quote is not closed");
            }
            String value = pair.group("quoted") == null ? pair.group("bare") : pair.group("quoted");
            if (!put(keywords, pair.group("key"), value.replaceAll("(?s)\\\\(.?)", "$1"))) {
                throw malformed(unknown(pair.group("key"), text));
            }
        }
        return new ConnectionString(keywords, Map.of());
    }

    private static KeyswapException malformed(String reason) {
        return KeyswapException.usage("Cannot read the connection string: " + reason + ".\n"
                + "Write it as host=db port=5432 dbname=shop, with single quotes around a value that has spaces.");
    }

    @Override
    public String toString() {
        return keywords.keySet().toString();
    }
}
