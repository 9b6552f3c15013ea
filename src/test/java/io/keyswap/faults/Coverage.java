package io.keyswap.faults;

import java.util.List;
import java.util.Random;

/** How many of the faults to try. */
final class Coverage {
    static final boolean ALL = "all".equals(System.getProperty("faults"));
    static final long SEED = Long.getLong("faults.seed", 1);

    private Coverage() {}

    static Random random() {
        return new Random(SEED);
    }

    /** All of them, or the first. */
    static <T> List<T> of(List<T> cases) {
        return ALL ? cases : cases.subList(0, 1);
    }
}
