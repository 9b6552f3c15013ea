package io.keyswap.benchmark;

import static io.keyswap.benchmark.Chart.format;

import java.io.IOException;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.logging.LogManager;
import java.util.stream.Stream;

/** Prints the tables of docs/benchmark.md, and draws its chart into {@code target}. */
public final class Benchmark {
    private Benchmark() {}

    /** Takes the number of orders, two million by default, and then the names of the parts to run, all by default. */
    public static void main(String[] arguments) throws IOException, InterruptedException {
        LogManager.getLogManager().reset();
        long rows = arguments.length == 0 ? 2_000_000 : Long.parseLong(arguments[0]);
        List<String> parts = Stream.of(arguments).skip(1).toList();
        Predicate<String> wanted = part -> parts.isEmpty() || parts.contains(part);
        try (Bench bench = new Bench()) {
            System.out.println(format(
                    "PostgreSQL %s, %d cores, %,d orders, %s%n",
                    bench.version(), Runtime.getRuntime().availableProcessors(), rows, new TreeMap<>(Bench.SETTINGS)));
            Report report = new Report();
            Methods methods = new Methods(bench, report, rows);
            if (wanted.test("bigint")) {
                methods.compare(Change.WIDENING);
            }
            if (wanted.test("uuid")) {
                methods.compare(Change.TO_UUID);
                methods.generate();
            }
            if (wanted.test("scale")) {
                methods.scale();
            }
            if (wanted.test("triggers")) {
                new TriggerCost(bench, report).measure();
            }
            if (wanted.test("tables")) {
                new ManyTables(bench, report).measure(rows);
            }
            report.printTargets();
        }
    }
}
