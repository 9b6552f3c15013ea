package io.keyswap.conversion;

import io.keyswap.db.Sql;
import io.keyswap.model.KeyswapException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A kind of generated key, and the SQL that makes one. Immutable. */
public final class Format {
    private static final int MAX_LENGTH = 64;
    private static final int UUID_LENGTH = 36;
    private static final int NANOID_LENGTH = 21;
    private static final int ULID_TIME_LENGTH = 10;
    private static final int ULID_RANDOM_LENGTH = 16;
    private static final int KSUID_TIME_LENGTH = 6;
    private static final int KSUID_RANDOM_LENGTH = 21;
    private static final Pattern CANONICAL_UUID = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final Set<String> CLOCKS = Set.of("clock_timestamp()", "statement_timestamp()", "now()");
    private static final Map<String, String> NAMESPACES = Map.of(
            "dns", "6ba7b810-9dad-11d1-80b4-00c04fd430c8",
            "url", "6ba7b811-9dad-11d1-80b4-00c04fd430c8",
            "oid", "6ba7b812-9dad-11d1-80b4-00c04fd430c8",
            "x500", "6ba7b814-9dad-11d1-80b4-00c04fd430c8");

    private enum Kind {
        UUID4,
        UUID5,
        UUID7,
        BASE62,
        NANOID,
        ULID,
        KSUID
    }

    private final Kind kind;
    private final int length;
    /** The namespace of uuid5, or the alphabet of a text format. */
    private final String parameter;

    private final @Nullable String extensionSchema;

    private Format(Kind kind, int length, String parameter, @Nullable String extensionSchema) {
        this.kind = kind;
        this.length = length;
        this.parameter = parameter;
        this.extensionSchema = extensionSchema;
    }

    private Format(Kind kind, int length, String parameter) {
        this(kind, length, parameter, null);
    }

    /**
     * Reads a format as the user wrote it.
     *
     * @throws KeyswapException of kind {@code USAGE} when it is none
     */
    public static Format parse(String written) {
        // An alphabet may hold colons.
        String[] parts = written.strip().split(":", 3);
        String name = parts[0].toLowerCase(Locale.ROOT);
        return switch (name + ":".repeat(parts.length - 1)) {
            case "uuid4" -> new Format(Kind.UUID4, UUID_LENGTH, "");
            case "uuid7" -> new Format(Kind.UUID7, UUID_LENGTH, "");
            case "uuid5:" -> new Format(Kind.UUID5, UUID_LENGTH, namespace(parts[1]));
            case "base62:" -> new Format(Kind.BASE62, length(parts[1]), FormatAlphabet.BASE62);
            case "nanoid" -> new Format(Kind.NANOID, NANOID_LENGTH, FormatAlphabet.NANOID);
            case "nanoid:" -> new Format(Kind.NANOID, length(parts[1]), FormatAlphabet.NANOID);
            case "nanoid::" -> new Format(Kind.NANOID, length(parts[1]), FormatAlphabet.checked(parts[2]));
            case "ulid" -> new Format(Kind.ULID, ULID_TIME_LENGTH + ULID_RANDOM_LENGTH, FormatAlphabet.CROCKFORD);
            case "ksuid" -> new Format(Kind.KSUID, KSUID_TIME_LENGTH + KSUID_RANDOM_LENGTH, FormatAlphabet.BASE62);
            case "uuid5" ->
                throw KeyswapException.usage(
                        "uuid5 needs a namespace: uuid5: followed by a UUID, or by dns, url, oid or x500.");
            case "base62" -> throw KeyswapException.usage("base62 needs a length, for example base62:8.");
            default ->
                throw KeyswapException.usage("There is no key format \"" + written + "\". Give uuid4, uuid7,"
                        + " uuid5:NAMESPACE, base62:LENGTH, nanoid[:LENGTH[:ALPHABET]], ulid or ksuid.");
        };
    }

    /** {@code uuid} or {@code text}. */
    public String type() {
        return switch (kind) {
            case UUID4, UUID5, UUID7 -> "uuid";
            case BASE62, NANOID, ULID, KSUID -> "text";
        };
    }

    /** The characters of a value as text. */
    public int length() {
        return length;
    }

    /** Whether values sort by their time. Text does so in the "C" collation. */
    public boolean timeOrdered() {
        return kind == Kind.UUID7 || kind == Kind.ULID || kind == Kind.KSUID;
    }

    /** Whether the value follows from the old key, so that a second try gives the same one. */
    public boolean derived() {
        return kind == Kind.UUID5;
    }

    /** The bits that keep two values apart; for a time-ordered format, two values of the same tick. */
    public double bits() {
        return switch (kind) {
            case UUID4, UUID5 -> 122;
            case UUID7 -> 74;
            case BASE62, NANOID -> alphabet().bits(length);
            case ULID -> alphabet().bits(ULID_RANDOM_LENGTH);
            case KSUID -> alphabet().bits(KSUID_RANDOM_LENGTH);
        };
    }

    /** The extension that {@link #expression} calls. Say where it is with {@link #withExtensionSchema}. */
    public Optional<String> extension() {
        return derived() ? Optional.of("uuid-ossp") : Optional.empty();
    }

    /** Takes the schema's name as it is spelled, without quotes. */
    public Format withExtensionSchema(String schema) {
        return new Format(kind, length, parameter, schema);
    }

    /**
     * A scalar expression that makes one value. It has no subquery and needs no helper function, so it can be a
     * column's default. Each argument is evaluated at most once, and so may be volatile.
     *
     * @param oldValueSql the old key, whose text a derived format hashes
     * @param timestamptzSql the time of a time-ordered format. Null stands for the present, and a time outside the
     *     format's range for the nearest one inside.
     */
    public String expression(String oldValueSql, String timestamptzSql) {
        String milliseconds = milliseconds(timestamptzSql);
        return switch (kind) {
            case UUID4 -> "gen_random_uuid()";
            case UUID5 -> uuid5(oldValueSql);
            case UUID7 -> FormatSql.fill("uuid7", milliseconds);
            case BASE62, NANOID -> alphabet().random(length);
            case ULID -> timeThenRandom(FormatSql.fill("ulid-time", milliseconds), ULID_TIME_LENGTH);
            case KSUID -> timeThenRandom(FormatSql.fill("ksuid-time", milliseconds), KSUID_TIME_LENGTH);
        };
    }

    /** One spelling for each format, which {@link #parse} reads back. */
    @Override
    public String toString() {
        String name = kind.name().toLowerCase(Locale.ROOT);
        return switch (kind) {
            case UUID4, UUID7, ULID, KSUID -> name;
            case UUID5 -> name + ":" + parameter;
            case BASE62 -> name + ":" + length;
            case NANOID -> name + ":" + length + (parameter.equals(FormatAlphabet.NANOID) ? "" : ":" + parameter);
        };
    }

    private static String milliseconds(String time) {
        // The present needs no clamping, which keeps a column's default short enough to read.
        return CLOCKS.contains(time)
                ? "floor(date_part('epoch', " + time + ") * 1000)::bigint"
                : FormatSql.fill("milliseconds", "coalesce((" + time + ")::timestamptz, clock_timestamp())");
    }

    private FormatAlphabet alphabet() {
        return new FormatAlphabet(parameter);
    }

    private String timeThenRandom(String timeDigits, int timeLength) {
        return "(" + alphabet().spell(timeDigits, timeLength) + " || "
                + alphabet().random(length - timeLength) + ")";
    }

    private String uuid5(String oldValueSql) {
        if (extensionSchema == null) {
            throw new IllegalStateException("uuid5 needs the schema of uuid-ossp");
        }
        return Sql.name(extensionSchema) + ".uuid_generate_v5(" + Sql.literal(parameter) + "::uuid, (" + oldValueSql
                + ")::text)";
    }

    private static String namespace(String written) {
        String namespace = NAMESPACES.getOrDefault(written.toLowerCase(Locale.ROOT), written);
        if (!CANONICAL_UUID.matcher(namespace).matches()) {
            throw KeyswapException.usage(
                    "\"" + written + "\" is not a namespace for uuid5. Give a UUID, or dns, url, oid or x500.");
        }
        return UUID.fromString(namespace).toString();
    }

    private static int length(String written) {
        int length = written.matches("[0-9]{1,9}") ? Integer.parseInt(written) : 0;
        if (length < 1 || length > MAX_LENGTH) {
            throw KeyswapException.usage(
                    "\"" + written + "\" is not a length for a key. Give a number from 1 to " + MAX_LENGTH + ".");
        }
        return length;
    }
}
