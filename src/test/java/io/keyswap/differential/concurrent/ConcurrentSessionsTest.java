package io.keyswap.differential.concurrent;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** Whatever else is going on, a migrated database ends like its twin. CONTRIBUTING.md has the options. */
class ConcurrentSessionsTest {
    /** The suite has time for one seed, and the route of this one has every kind of swap. */
    private static final long FIRST = Long.getLong("differential.first", 35);

    private static final int MINUTES = Integer.getInteger("differential.minutes", 0);
    private static final int SEEDS = Integer.getInteger("differential.seeds", MINUTES > 0 ? Integer.MAX_VALUE : 1);
    private static final List<String> STRATEGIES = List.of(
            System.getProperty("differential.strategies", "copy,columns").split(",", -1));

    @Test
    void noWriteIsLostAndNoAnswerIsWrong() {
        Instant end = MINUTES > 0 ? Instant.now().plus(Duration.ofMinutes(MINUTES)) : Instant.MAX;
        Map<String, List<Long>> seedsByKind = new TreeMap<>();
        long seed = FIRST;
        for (; seed < FIRST + SEEDS && Instant.now().isBefore(end); seed++) {
            for (String strategy : STRATEGIES) {
                new Trial(seed, strategy).run().ifPresent(failure -> {
                    System.out.println(failure.report());
                    seedsByKind
                            .computeIfAbsent(failure.kind(), kind -> new ArrayList<>())
                            .add(failure.seed());
                });
            }
        }
        StringBuilder summary =
                new StringBuilder("Tried the seeds %d to %d with %s.".formatted(FIRST, seed - 1, STRATEGIES));
        seedsByKind.forEach(
                (kind, seeds) -> summary.append("\n%4d times %s, seeds %s".formatted(seeds.size(), kind, seeds)));
        System.out.println(summary);
        assertThat(seedsByKind).withFailMessage(summary::toString).isEmpty();
    }
}
