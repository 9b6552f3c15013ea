package io.keyswap.benchmark;

import static io.keyswap.benchmark.Chart.format;

import io.keyswap.db.Session;
import io.keyswap.model.Plan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/** Both strategies against the baselines, and against themselves at another size. */
final class Methods {
    static final List<String> STRATEGIES = List.of("columns", "copy");

    private static final String BLOCKING = "blocking ALTER COLUMN TYPE";
    private static final int READER_SECONDS = 10;
    private static final int CONTROL_SECONDS = 30;
    private static final int SCALE = 10;
    private static final int FEW_ROWS = 20_000;

    private final Bench bench;
    private final Report report;
    private final long rows;
    private final Map<String, Double> seconds = new HashMap<>();

    Methods(Bench bench, Report report, long rows) {
        this.bench = bench;
        this.report = report;
        this.rows = rows;
    }

    void compare(Change change) throws IOException, InterruptedException {
        String name = change.name();
        bench.load(change, rows);
        Bench.Run blocking =
                report.print(name, BLOCKING, bench.measure(session -> Baselines.blocking(session, change)));
        Map<String, Load.Result> chart = new LinkedHashMap<>(Map.of(BLOCKING, blocking.load()));
        if (change.equals(Change.WIDENING)) {
            report.print(name, "textbook script", bench.measure(session -> Baselines.textbook(session, change)));
        }
        for (String strategy : STRATEGIES) {
            String figure = name + ", " + strategy + ": ";
            boolean copies = strategy.equals("copy");
            Bench.Run ours = migrate(change, name, strategy);
            chart.put("keyswap, " + strategy, ours.load());
            report.ratio(figure + "time against blocking DDL", ours.seconds() / blocking.seconds(), copies ? 1.7 : 3);
            if (copies) {
                report.ratio(figure + "WAL against blocking DDL", (double) ours.walBytes() / blocking.walBytes(), 1.3);
            }
            rollBack(name, strategy);
            if (change.equals(Change.WIDENING)) {
                Bench.Run behind = report.print(
                        name,
                        strategy + ", cutover behind a " + READER_SECONDS + " s reader",
                        bench.measureAgain(this::cutOverBehindReader));
                report.millis(
                        figure + "longest wait behind the reader", behind.load().percentile(1), 150);
            }
        }
        if (change.equals(Change.WIDENING)) {
            Files.writeString(Path.of("target", "latency.svg"), Chart.of(chart));
        }
    }

    void generate() throws InterruptedException {
        bench.load(Change.GENERATED, rows);
        migrate(Change.GENERATED, Change.GENERATED.name(), STRATEGIES.get(0));
    }

    void scale() throws InterruptedException {
        Change change = Change.WIDENING;
        Map<String, Double> quickest = new HashMap<>();
        bench.load(change, FEW_ROWS);
        for (String strategy : STRATEGIES) {
            bench.measure(session -> bench.keyswap(run(change, strategy)));
            // This has the launcher archive its classes, so that both sizes start as quickly.
            bench.statusMillis();
            bench.measureAgain(session -> quickest.put(strategy, untilRolledBack()));
        }

        String name = change.name() + ", " + SCALE + " times the rows";
        bench.load(change, rows * SCALE);
        report.print(
                name,
                "no migration",
                bench.measure(session -> session.execute("SELECT pg_sleep(" + CONTROL_SECONDS + ")")));
        for (String strategy : STRATEGIES) {
            Bench.Run large = migrate(change, name, strategy);
            Optional.ofNullable(seconds.get(change.name() + strategy))
                    .ifPresent(small -> report.ratio(
                            name + ", " + strategy + ": time for a row", large.seconds() / SCALE / small, 1.3));
            report.millis(name + ", " + strategy + ": `status`, whole process", bench.statusMillis(), 1000);
            double slow = rollBack(name, strategy);
            double quick = Objects.requireNonNull(quickest.get(strategy));
            report.target(
                    format("%s, %s: time to roll back, against %,d rows", name, strategy, FEW_ROWS),
                    "at most 1.25x",
                    format("%.2fx (%.1f s against %.1f s)", slow / quick, slow, quick),
                    slow / quick <= 1.25);
        }
    }

    static List<String> run(Change change, String strategy) {
        return Stream.concat(
                        Stream.of("run", "orders", "--cutover", "--workers", "2", "--strategy", strategy),
                        change.flags().stream())
                .toList();
    }

    private Bench.Run migrate(Change change, String name, String strategy) throws InterruptedException {
        String figure = name + ", " + strategy + ": ";
        bench.reset();
        Plan plan = bench.api().plan(change.spec().strategy(strategy).scan(false));
        Bench.Run run = report.print(
                name, "keyswap, " + strategy, bench.measureAgain(session -> bench.keyswap(run(change, strategy))));
        seconds.put(name + strategy, run.seconds());
        report.millis(figure + "longest wait", run.load().percentile(1), 150);
        report.estimate(figure + "`plan`'s estimate of WAL", plan.walBytes(), run.walBytes());
        report.estimate(figure + "`plan`'s estimate of disk", plan.extraDiskBytes(), run.diskBytes());
        return run;
    }

    /** Gives the seconds until the old key was live. */
    private double rollBack(String name, String strategy) throws InterruptedException {
        AtomicReference<Double> untilLive = new AtomicReference<>();
        report.print(
                name,
                strategy + ", rollback and the work after it",
                bench.measureAgain(session -> untilLive.set(untilRolledBack())));
        report.millis(
                name + ", " + strategy + ": locks held by the slower swap",
                Math.max(bench.lockHeldMillis("orders", "cutover"), bench.lockHeldMillis("orders", "rollback")),
                50);
        return untilLive.get();
    }

    private double untilRolledBack() {
        return bench.keyswapUntil(List.of("rollback", "orders"), "The rollback is committed");
    }

    private void cutOverBehindReader(Session session) {
        session.execute("BEGIN; SELECT FROM orders LIMIT 1");
        CompletableFuture<Void> reader =
                CompletableFuture.runAsync(() -> session.execute("SELECT pg_sleep(" + READER_SECONDS + "); COMMIT"));
        bench.keyswap(List.of("cutover", "orders"));
        reader.join();
    }
}
