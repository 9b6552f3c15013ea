package io.keyswap;

import java.util.HexFormat;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * An id that the database stores as a bare {@code uuid} and the application shows with a prefix, such as
 * {@code trk_c4ca4238-a0b9-2382-0dcc-509a6f75849b}. It needs only the JDK.
 *
 * @param prefix with its separator, as given to {@code --strip-prefix}
 */
public record PrefixedUuid(String prefix, UUID uuid) {
    // What PostgreSQL reads, so that every id that a migration accepted stays valid. UUID.fromString would
    // reject some of those, and accept 1-2-3-4-5.
    private static final String DIGITS = "\\p{XDigit}{4}(?:-?\\p{XDigit}{4}){7}";
    private static final Pattern SPELLING = Pattern.compile(DIGITS + "|\\{" + DIGITS + "}");

    public PrefixedUuid {
        Objects.requireNonNull(prefix, "prefix");
        Objects.requireNonNull(uuid, "uuid");
    }

    /**
     * Reads a UUID that is bare or has this prefix.
     *
     * @throws IllegalArgumentException for anything else, such as the id of another entity. The message leaves out
     *     the text, so it is safe to log and to send to a client.
     */
    public static PrefixedUuid parse(String prefix, String text) {
        String bare =
                text.startsWith(prefix) && !SPELLING.matcher(text).matches() ? text.substring(prefix.length()) : text;
        if (!SPELLING.matcher(bare).matches()) {
            throw new IllegalArgumentException("Expected a UUID, bare or after \"" + prefix + "\".");
        }
        String digits = bare.replace("-", "").replace("{", "");
        return new PrefixedUuid(
                prefix,
                new UUID(HexFormat.fromHexDigitsToLong(digits, 0, 16), HexFormat.fromHexDigitsToLong(digits, 16, 32)));
    }

    /**
     * The value to store in a column of the entity that has this prefix.
     *
     * @throws IllegalArgumentException when this is the id of another entity
     */
    public UUID uuidFor(String expectedPrefix) {
        if (!prefix.equals(expectedPrefix)) {
            throw new IllegalArgumentException(
                    "Expected an id with the prefix \"" + expectedPrefix + "\", but it has \"" + prefix + "\".");
        }
        return uuid;
    }

    /** The prefix, then the UUID in lower case with hyphens. */
    @Override
    public String toString() {
        return prefix + uuid;
    }
}
