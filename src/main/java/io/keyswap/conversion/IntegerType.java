package io.keyswap.conversion;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** PostgreSQL's integer types, narrowest first. */
public enum IntegerType {
    SMALLINT(Short.MIN_VALUE, Short.MAX_VALUE),
    INTEGER(Integer.MIN_VALUE, Integer.MAX_VALUE),
    BIGINT(Long.MIN_VALUE, Long.MAX_VALUE);

    private final long minimum;
    private final long maximum;

    IntegerType(long minimum, long maximum) {
        this.minimum = minimum;
        this.maximum = maximum;
    }

    public static Optional<IntegerType> of(String type) {
        return Arrays.stream(values()).filter(value -> value.sql().equals(type)).findFirst();
    }

    /** Whether both are integer types, and the second holds every value of the first. */
    public static boolean fits(String type, String other) {
        return of(type).flatMap(from -> of(other).filter(to -> !to.isNarrowerThan(from)))
                .isPresent();
    }

    public String sql() {
        return name().toLowerCase(Locale.ROOT);
    }

    public long minimum() {
        return minimum;
    }

    public long maximum() {
        return maximum;
    }

    public boolean isNarrowerThan(IntegerType other) {
        return compareTo(other) < 0;
    }
}
