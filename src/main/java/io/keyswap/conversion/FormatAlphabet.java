package io.keyswap.conversion;

import io.keyswap.db.Sql;
import io.keyswap.model.KeyswapException;
import java.util.Collections;
import java.util.stream.Collectors;

/**
 * The characters of a text format. A column default cannot loop, so the SQL lets base64 cut bytes into groups of six
 * bits, and translates those.
 */
record FormatAlphabet(String characters) {
    static final String BASE62 = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    static final String CROCKFORD = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
    static final String NANOID = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-";

    private static final String BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    private static final int BASE64_LINE = 76;
    private static final int BITS_PER_DRAW = 6;
    private static final int BITS_PER_UUID = 13 * Byte.SIZE;
    /** The accepted chance of a value that is a character short. */
    private static final double NEVER = 0x1p-80;

    static String checked(String characters) {
        long size = characters.codePoints().count();
        if (size < 2 || size > BASE64.length()) {
            throw KeyswapException.usage("An alphabet needs 2 to 64 characters, but this one has " + size + ".");
        }
        if (characters.codePoints().distinct().count() < size) {
            throw KeyswapException.usage("The alphabet " + characters + " repeats a character. Give each once.");
        }
        if (!characters.matches("[^\\p{C}\\p{Z}]+")) {
            throw KeyswapException.usage("An alphabet cannot hold spaces or invisible characters. Remove them.");
        }
        return characters;
    }

    double bits(int length) {
        return length * (Math.log(size()) / Math.log(2));
    }

    /** SQL for the characters whose positions are the first groups of six bits of some bytes. */
    String spell(String bytes, int length) {
        return translate(base64(bytes, length), BASE64.substring(0, size()), characters);
    }

    /** SQL for random characters. Draws that would favour some characters are dropped, so there is no bias. */
    String random(int length) {
        int draws = drawsFor(length);
        int uuids = (draws * BITS_PER_DRAW + BITS_PER_UUID - 1) / BITS_PER_UUID;
        String bytes = String.join(" || ", Collections.nCopies(uuids, FormatSql.fill("random-bytes")));
        // translate() is slow for long lists, so a character that base64 has too stands for itself.
        String replacements = without(characters, BASE64) + characters.repeat(BASE64.length() / size() - 1);
        String kept = translate(base64(bytes, draws), without(BASE64, characters), replacements);
        return draws == length ? kept : "left(" + kept + ", " + length + ")";
    }

    /** The fewest draws of which, in all likelihood, this many are kept. */
    private int drawsFor(int length) {
        double dropped = (double) (BASE64.length() % size()) / BASE64.length();
        // The chance of having kept exactly so many, for each count that is still too few.
        double[] chances = new double[length];
        chances[0] = 1;
        int draws = 0;
        for (double tooFew = 1; tooFew > NEVER; draws++) {
            tooFew = 0;
            for (int kept = length - 1; kept >= 0; kept--) {
                chances[kept] = chances[kept] * dropped + (kept == 0 ? 0 : chances[kept - 1] * (1 - dropped));
                tooFew += chances[kept];
            }
        }
        return draws;
    }

    private int size() {
        return characters.codePointCount(0, characters.length());
    }

    private static String without(String text, String unwanted) {
        return text.codePoints()
                .filter(character -> unwanted.indexOf(character) < 0)
                .mapToObj(Character::toString)
                .collect(Collectors.joining());
    }

    private static String base64(String bytes, int length) {
        String lines = "encode(" + bytes + ", 'base64')";
        return "left(" + (length > BASE64_LINE ? "translate(" + lines + ", chr(10), '')" : lines) + ", " + length + ")";
    }

    private static String translate(String text, String from, String to) {
        return "translate(" + text + ", " + Sql.literal(from) + ", " + Sql.literal(to) + ")";
    }
}
