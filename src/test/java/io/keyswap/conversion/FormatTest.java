package io.keyswap.conversion;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.github.f4b6a3.ulid.Ulid;
import com.github.f4b6a3.uuid.UuidCreator;
import com.github.f4b6a3.uuid.enums.UuidNamespace;
import com.github.f4b6a3.uuid.util.UuidUtil;
import com.github.ksuid.Ksuid;
import io.keyswap.db.Sql;
import io.keyswap.model.KeyswapException;
import io.keyswap.testing.TestDatabase;
import java.math.BigInteger;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatTest {
    private static final String EXTENSIONS = "Odd \"schema\"";
    private static TestDatabase database;

    @BeforeAll
    static void start() {
        database = TestDatabase.create();
        database.execute("""
                create schema %1$s;
                create extension "uuid-ossp" schema %1$s;
                alter database %2$s set search_path = pg_catalog
                """.formatted(Sql.name(EXTENSIONS), database.value("select current_database()")));
        // From 19 on it cannot be turned off.
        if (database.majorVersion() < 19) {
            database.set("standard_conforming_strings = off");
        }
    }

    @AfterAll
    static void stop() {
        database.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ' ', quoteCharacter = '`', textBlock = """
            uuid4 uuid 122 [0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}
            UUID7 uuid 74 [0-9a-f]{8}-[0-9a-f]{4}-7[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}
            uuid5:URL uuid 122 [0-9a-f]{8}-[0-9a-f]{4}-5[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}
            base62:8 text 47.6 [0-9A-Za-z]{8}
            base62:64 text 381.1 [0-9A-Za-z]{64}
            nanoid text 126 [0-9A-Za-z_-]{21}
            NanoID:11 text 66 [0-9A-Za-z_-]{11}
            nanoid:20:a:'\\%$?é😀 text 63.4 [a:'\\\\%$?é😀]{20}
            ulid text 80 [0-7][0-9A-HJKMNP-TV-Z]{25}
            ksuid text 125 [0-9A-Za-z]{27}
            """)
    void makesANewValueForEachRowInUpdatesDefaultsAndFunctions(String written, String type, double bits, String shape) {
        Format format = Format.parse(written).withExtensionSchema(EXTENSIONS);
        database.execute("""
                drop table if exists public.t;
                create table public.t (id serial, key %s);
                insert into public.t select from generate_series(1, 100);
                update public.t set key = %s;
                alter table public.t alter key set default %s;
                insert into public.t select from generate_series(1, 100);
                do %s
                """.formatted(
                        format.type(),
                        format.expression("id", "now()"),
                        format.expression("currval('public.t_id_seq')", "clock_timestamp()"),
                        Sql.body("declare k %s; begin for i in 201..300 loop k := %s;"
                                        .formatted(format.type(), format.expression("i", "now()"))
                                + " insert into public.t values (i, k); end loop; end")));

        assertThat(database.column("select key from public.t"))
                .hasSize(300)
                .doesNotHaveDuplicates()
                .allSatisfy(key -> assertThat(key).matches(shape));
        assertThat(database.column("select distinct length(key::text) from public.t"))
                .containsExactly(String.valueOf(format.length()));
        assertThat(database.value("select pg_typeof(" + format.expression("1", "now()") + ")"))
                .isEqualTo(type);
        assertThat(format.bits()).isCloseTo(bits, within(0.1));
        assertThat(format.derived()).isEqualTo(format.extension().isPresent()).isEqualTo(written.startsWith("uuid5"));
        assertThat(Format.parse(format.toString())
                        .withExtensionSchema(EXTENSIONS)
                        .expression("a", "b"))
                .isEqualTo(format.expression("a", "b"));
    }

    @Test
    void uuid5IsWhatOtherSystemsCompute() {
        for (UuidNamespace namespace : UuidNamespace.values()) {
            String name = namespace.name().replace("NAMESPACE_", "");
            assertThat(uuid5(name, "40 + 2")).isEqualTo(UuidCreator.getNameBasedSha1(namespace, "42"));
        }
        UUID own = UUID.randomUUID();
        assertThat(uuid5(own.toString(), "'Zoë'")).isEqualTo(UuidCreator.getNameBasedSha1(own, "Zoë"));
    }

    @Test
    void ksuidsAreWhatTheLibraryReads() {
        List<String> keys = database.column("select %s from generate_series(1700000000, 1700000999) g"
                .formatted(Timed.KSUID.expression("to_timestamp(g)")));
        assertThat(keys.stream().map(key -> Ksuid.fromString(key).getInstant().getEpochSecond()))
                .containsExactlyElementsOf(
                        LongStream.range(1_700_000_000, 1_700_001_000).boxed().toList());
    }

    enum Timed {
        UUID7(ChronoUnit.MILLIS, Instant.EPOCH, Instant.ofEpochMilli((1L << 48) - 1)),
        ULID(ChronoUnit.MILLIS, Instant.EPOCH, Instant.ofEpochMilli((1L << 48) - 1)),
        KSUID(ChronoUnit.SECONDS, Instant.ofEpochSecond(1_400_000_000), Instant.ofEpochSecond(5_694_967_295L));

        final ChronoUnit tick;
        final Instant first;
        final Instant last;

        Timed(ChronoUnit tick, Instant first, Instant last) {
            this.tick = tick;
            this.first = first;
            this.last = last;
        }

        String expression(String time) {
            return Format.parse(name()).expression("null", time);
        }

        Instant read(String key) {
            return switch (this) {
                case UUID7 -> UuidUtil.getInstant(UUID.fromString(key));
                case ULID -> Ulid.from(key).getInstant();
                // The library cannot read the lowest KSUIDs or the upper half of them.
                case KSUID ->
                    first.plusSeconds(key.chars()
                            .mapToObj(digit -> BigInteger.valueOf(FormatAlphabet.BASE62.indexOf(digit)))
                            .reduce(BigInteger.ZERO, (sum, digit) -> sum.multiply(BigInteger.valueOf(62))
                                    .add(digit))
                            .shiftRight(128)
                            .longValueExact());
            };
        }

        Instant timeOf(String time) {
            return read(database.value("select " + expression(time)));
        }
    }

    @ParameterizedTest
    @EnumSource
    void holdsItsTimeExactlyAndSortsByItOverTheWholeRange(Timed format) {
        long step = ChronoUnit.SECONDS.between(format.first, format.last) / 2000;
        // Each time is the first or the last microsecond of a tick, where rounding would show.
        List<Instant> times = LongStream.range(1, 2000)
                .mapToObj(n ->
                        format.first.plusSeconds(n * step).plus(n, format.tick).minusNanos(n % 2 * 1000))
                .toList();
        List<String> literals =
                times.stream().map(time -> time.toString().replace("+", "")).toList();

        List<String> keys = database.column("select %s from unnest(%s::timestamptz[]) t"
                .formatted(format.expression("t"), Sql.literal(Sql.array(literals))));

        assertThat(Format.parse(format.name()).timeOrdered()).isTrue();
        assertThat(keys).isSorted();
        assertThat(keys.stream().map(format::read))
                .containsExactlyElementsOf(times.stream()
                        .map(time -> time.truncatedTo(format.tick))
                        .toList());
    }

    @ParameterizedTest
    @EnumSource
    void clampsTimesOutsideItsRange(Timed format) {
        for (String early : List.of("'-infinity'", "'4713-01-01 BC'", "'1969-12-31 23:59:59.9999+00'")) {
            assertThat(format.timeOf(early)).isEqualTo(format.first);
        }
        for (String late : List.of("'infinity'", "'294276-12-30'")) {
            assertThat(format.timeOf(late)).isEqualTo(format.last);
        }
    }

    @ParameterizedTest
    @EnumSource
    void takesThePresentForAMissingTime(Timed format) {
        Instant before = format.timeOf("now()");
        assertThat(format.timeOf("null")).isBetween(before, format.last).isBeforeOrEqualTo(format.timeOf("now()"));
    }

    /** A clock that is read once for each digit would mix the digits of two times. */
    @ParameterizedTest
    @EnumSource
    void readsItsTimeOnce(Timed format) {
        database.execute("create sequence public.clock_" + format + " start 1700000000");
        assertThat(format.timeOf("to_timestamp(nextval('public.clock_" + format + "'))"))
                .isEqualTo(Instant.ofEpochSecond(1_700_000_000));
        assertThat(database.value("select last_value from public.clock_" + format))
                .isEqualTo("1700000000");
    }

    @ParameterizedTest
    @CsvSource({
        "base62:8, 0, 62",
        "nanoid, 0, 64",
        "nanoid:30:0123456789, 0, 10",
        "nanoid:40:0123456789abcdefghijklmnopqrstuvw, 0, 33",
        "ulid, 10, 32",
        "ksuid, 6, 62",
        "uuid7, 24, 16"
    })
    void everyRandomPositionIsUniform(String written, int firstRandom, int alphabetSize) {
        Format format = Format.parse(written);
        List<String> keys =
                database.column("select " + format.expression("g", "now()") + " from generate_series(1, 5000) g");
        double expected = (double) keys.size() / alphabetSize;
        double chiSquared = 0;
        for (int position = firstRandom; position < format.length(); position++) {
            int at = position;
            Map<Character, Long> counts = keys.stream().collect(groupingBy(key -> key.charAt(at), counting()));
            assertThat(counts).hasSize(alphabetSize);
            chiSquared += counts.values().stream()
                    .mapToDouble(count -> Math.pow(count - expected, 2) / expected)
                    .sum();
        }
        // Eight standard deviations. Taking six bits modulo 62 would be off by more than thirty.
        double freedom = (format.length() - firstRandom) * (alphabetSize - 1.0);
        assertThat(chiSquared).isLessThan(freedom + 8 * Math.sqrt(2 * freedom));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "uuid",
                "uuid7:1",
                "uuid5",
                "uuid5:",
                "uuid5:1-1-1-1-1",
                "base62",
                "base62:0",
                "base62:65",
                "base62:-8",
                "base62:99999999999",
                "base62:8:abc",
                "nanoid:",
                "nanoid:8:",
                "nanoid:8:a",
                "nanoid:8:aba",
                "nanoid:8:a b",
                "nanoid:8:a\0b",
                "nanoid:8:" + FormatAlphabet.NANOID + "!"
            })
    void anythingElseIsAUsageError(String written) {
        assertThatThrownBy(() -> Format.parse(written))
                .isInstanceOfSatisfying(KeyswapException.class, error -> assertThat(error.kind())
                        .isEqualTo(KeyswapException.Kind.USAGE));
    }

    private static UUID uuid5(String namespace, String oldValue) {
        Format format = Format.parse("uuid5:" + namespace).withExtensionSchema(EXTENSIONS);
        return UUID.fromString(database.value("select " + format.expression(oldValue, "null")));
    }
}
