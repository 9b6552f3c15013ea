package io.keyswap.benchmark;

import static io.keyswap.benchmark.Chart.format;

import java.util.ArrayList;
import java.util.List;

/** Prints each run at once, and the targets at the end. */
final class Report {
    private final List<String> targets = new ArrayList<>();

    Report() {
        System.out.println(
                "| Change | Method | Time | WAL | Disk | Median | 99th percentile | Longest wait | It waited for | Errors |");
        System.out.println("| --- ".repeat(10) + "|");
    }

    Bench.Run print(String change, String method, Bench.Run run) {
        System.out.println(format(
                "| %s | %s | %.1f s | %,d MB | %+,d MB | %.1f ms | %,.0f ms | %,.0f ms | %s | %d |",
                change,
                method,
                run.seconds(),
                run.walBytes() >> 20,
                run.diskBytes() >> 20,
                run.load().percentile(0.5),
                run.load().percentile(0.99),
                run.load().percentile(1),
                run.load().longestWaitEvent(),
                run.load().errors()));
        return run;
    }

    void ratio(String figure, double value, double most) {
        target(figure, format("at most %.2fx", most), format("%.2fx", value), value <= most);
    }

    void millis(String figure, double value, double most) {
        target(figure, format("at most %,.0f ms", most), format("%,.0f ms", value), value <= most);
    }

    void estimate(String figure, long estimated, long measured) {
        double error = 100.0 * (estimated - measured) / measured;
        target(figure, "within 20%", format("%+.0f%%", error), Math.abs(error) <= 20);
    }

    void target(String figure, String target, String measured, boolean met) {
        targets.add("| " + String.join(" | ", figure, target, measured, met ? "met" : "**missed**") + " |");
    }

    void printTargets() {
        System.out.println("\n| Figure | Target | Measured | |\n| --- | --- | --- | --- |");
        targets.forEach(System.out::println);
    }
}
