package io.keyswap.benchmark;

import static io.keyswap.benchmark.Chart.format;

import io.keyswap.db.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.logging.LogManager;

/** Prints the tables of docs/benchmark.md, and draws its chart into {@code target}. */
public final class Benchmark {
    private static final String BLOCKING = "blocking ALTER COLUMN TYPE";
    private static final String TEXTBOOK = "textbook script, 1,000 keys a batch";
    private static final int READER_SECONDS = 10;
    private static final int SCALE = 10;

    private final Bench bench;
    private final List<String> targets = new ArrayList<>();

    private Benchmark(Bench bench) {
        this.bench = bench;
    }

    /** Takes the number of orders, two million by default. */
    public static void main(String[] arguments) throws IOException, InterruptedException {
        LogManager.getLogManager().reset();
        long rows = arguments.length == 0 ? 2_000_000 : Long.parseLong(arguments[0]);
        try (Bench bench = new Bench()) {
            System.out.println(format(
                    "PostgreSQL %s, %d cores, %,d orders, %s%n",
                    bench.version(), Runtime.getRuntime().availableProcessors(), rows, new TreeMap<>(Bench.SETTINGS)));
            new Benchmark(bench).run(rows);
        }
    }

    private void run(long rows) throws IOException, InterruptedException {
        System.out.println(
                "| Change | Method | Time | WAL | Table size | Median | 99th percentile | Longest wait | Errors |");
        System.out.println("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
        Bench.Run widening = compare(Change.WIDENING, rows);
        Bench.Run toUuid = compare(Change.TO_UUID, rows);
        bench.load(Change.GENERATED, rows);
        Bench.Run generated = keyswap(Change.GENERATED, Change.GENERATED.name());
        atMost("int to uuid7: time against text to uuid", generated.seconds() / toUuid.seconds(), 2, "x");

        bench.load(Change.WIDENING, rows * SCALE);
        String name = Change.WIDENING.name() + ", " + SCALE + " times the rows";
        Bench.Run large = keyswap(Change.WIDENING, name);
        atMost(name + ": time a row", large.seconds() / SCALE / widening.seconds(), 1.3, "x");
        swapBack(name);
        atMost(name + ": longest wait", large.load().percentile(1), 250, " ms");

        System.out.println("\n| Figure | Target | Measured | |\n| --- | --- | --- | --- |");
        targets.forEach(System.out::println);
    }

    private Bench.Run compare(Change change, long rows) throws IOException, InterruptedException {
        String name = change.name();
        bench.load(change, rows);
        Bench.Run blocking = print(name, BLOCKING, bench.measure(session -> Baselines.blocking(session, change)));
        Bench.Run textbook = print(name, TEXTBOOK, bench.measure(session -> Baselines.textbook(session, change)));
        Bench.Run ours = keyswap(change, name);
        atMost(name + ": time against blocking DDL", ours.seconds() / blocking.seconds(), 3, "x");
        double faster = textbook.seconds() / ours.seconds();
        target(name + ": faster than the textbook script", "at least 2.5x", format("%.2fx", faster), faster >= 2.5);
        atMost(name + ": table size", ours.growth(), 1.25, "x");
        swapBack(name);
        Bench.Run behindReader = print(
                name,
                "cutover behind a " + READER_SECONDS + " s reader",
                bench.measureAgain(this::cutOverBehindReader));
        atMost(name + ": longest wait", ours.load().percentile(1), 250, " ms");
        atMost(name + ": longest wait behind the reader", behindReader.load().percentile(1), 250, " ms");
        if (change.equals(Change.WIDENING)) {
            Map<String, Load.Result> lines = new LinkedHashMap<>();
            lines.put(BLOCKING, blocking.load());
            lines.put(TEXTBOOK, textbook.load());
            lines.put("keyswap", ours.load());
            Files.writeString(Path.of("target", "latency.svg"), Chart.of(lines));
        }
        return ours;
    }

    private Bench.Run keyswap(Change change, String name) throws InterruptedException {
        List<String> arguments = new ArrayList<>(List.of("run", "orders", "--cutover", "--workers", "2"));
        arguments.addAll(change.flags());
        return print(name, "keyswap", bench.measure(session -> bench.keyswap(arguments)));
    }

    private void swapBack(String name) throws InterruptedException {
        print(
                name,
                "rollback, and indexes for the next cutover",
                bench.measureAgain(session -> bench.keyswap(List.of("rollback", "orders"))));
        atMost(name + ": swap's lock held", bench.lockHeldMillis("cutover"), 50, " ms");
        atMost(name + ": swap-back's lock held", bench.lockHeldMillis("rollback"), 50, " ms");
    }

    private void cutOverBehindReader(Session session) {
        session.execute("BEGIN; SELECT FROM orders LIMIT 1");
        CompletableFuture<Void> reader =
                CompletableFuture.runAsync(() -> session.execute("SELECT pg_sleep(" + READER_SECONDS + "); COMMIT"));
        bench.keyswap(List.of("cutover", "orders"));
        reader.join();
    }

    private static Bench.Run print(String change, String method, Bench.Run run) {
        System.out.println(format(
                "| %s | %s | %.1f s | %,.0f MB | %.2fx | %.1f ms | %.0f ms | %,.0f ms | %d |",
                change,
                method,
                run.seconds(),
                run.walMegabytes(),
                run.growth(),
                run.load().percentile(0.5),
                run.load().percentile(0.99),
                run.load().percentile(1),
                run.load().errors()));
        return run;
    }

    private void atMost(String figure, double value, double limit, String unit) {
        String pattern = unit.equals("x") ? "%.2f%s" : "%.0f%s";
        target(figure, "at most " + format(pattern, limit, unit), format(pattern, value, unit), value <= limit);
    }

    private void target(String figure, String target, String measured, boolean met) {
        targets.add("| " + String.join(" | ", figure, target, measured, met ? "met" : "**missed**") + " |");
    }
}
