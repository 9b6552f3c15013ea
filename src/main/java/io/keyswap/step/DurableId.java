package io.keyswap.step;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** A short name that derives from an object's name when a migration starts, and stays through renames. */
public record DurableId(String text) {
    /** Matches every helper's name, in Java and in PostgreSQL. */
    public static final String HELPER = "id[$][0-9a-f]{8}_(new|old)";

    private static final Pattern HELPER_PATTERN = Pattern.compile(HELPER);

    public static DurableId of(String name) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-1")
                    .digest(name.toLowerCase(Locale.ROOT).getBytes(StandardCharsets.UTF_8));
            return new DurableId("id$" + HexFormat.of().formatHex(digest, 0, 4));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java runtime has SHA-1", e);
        }
    }

    public static boolean isHelper(String name) {
        return HELPER_PATTERN.matcher(name).find();
    }

    /** The identifier of a column or other part of this table. */
    public DurableId part(String name) {
        return of(text + "." + name);
    }

    /** This identifier, hashed again for as long as it collides. */
    public DurableId avoiding(Predicate<String> taken) {
        DurableId id = this;
        while (taken.test(id.text)) {
            id = of(id.text);
        }
        return id;
    }

    public long number() {
        return Long.parseLong(text.substring("id$".length()), 16);
    }

    /** The name of a helper that serves one side. */
    public String helper(Side side) {
        return text + "_" + side.word();
    }

    /** The name of a helper that stands in for a user's object. Names that differ only in case stay apart. */
    public String helper(String objectName, Side side) {
        boolean plain = objectName.equals(objectName.toLowerCase(Locale.ROOT));
        return part(plain ? objectName : objectName + "." + objectName.hashCode())
                .helper(side);
    }

    @Override
    public String toString() {
        return text;
    }
}
