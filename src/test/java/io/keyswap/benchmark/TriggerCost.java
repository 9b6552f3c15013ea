package io.keyswap.benchmark;

import static io.keyswap.benchmark.Chart.format;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** How much of its throughput an application that only writes, as fast as it can, keeps under the triggers. */
record TriggerCost(Bench bench, Report report) {
    private static final int ROWS = 100_000;
    private static final int ROUNDS = 3;
    private static final Duration ROUND = Duration.ofSeconds(3);

    void measure() throws InterruptedException {
        bench.load(Change.WIDENING, ROWS);
        bench.reset();
        double plain = throughput();
        for (String strategy : Methods.STRATEGIES) {
            bench.reset();
            bench.keyswap(List.of("run", "orders", "--to", "bigint", "--strategy", strategy));
            compare(strategy + ": writes a second before cutover", plain);
            bench.keyswap(List.of("cutover", "orders"));
            compare(strategy + ": writes a second after cutover", plain);
        }
    }

    private void compare(String figure, double plain) throws InterruptedException {
        double ours = throughput();
        report.target(
                figure,
                "at least 85%",
                format("%.0f%% (%,.0f of %,.0f)", 100 * ours / plain, ours, plain),
                ours / plain >= 0.85);
    }

    /** The median of the rounds. */
    private double throughput() throws InterruptedException {
        List<Integer> counts = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            counts.add(Load.flatOut(bench.subject(), ROWS, ROUND).samples().size());
        }
        Collections.sort(counts);
        return (double) counts.get(ROUNDS / 2) / ROUND.toSeconds();
    }
}
