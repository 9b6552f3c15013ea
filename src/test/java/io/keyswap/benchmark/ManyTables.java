package io.keyswap.benchmark;

import static io.keyswap.benchmark.Chart.format;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What depends on the number of tables and keys. No application runs. */
record ManyTables(Bench bench, Report report) {
    private static final List<String> KEYS = List.of("shops", "users", "items");

    void measure(long rows) {
        swapOfAHundredTables();
        planOfThreeHundredTables();
        threeKeys(rows / 2);
    }

    private void swapOfAHundredTables() {
        bench.load(Stream.of(
                        Stream.of("CREATE TABLE orders (id serial PRIMARY KEY)"),
                        numbered(
                                99,
                                "CREATE TABLE part_%d (order_id int REFERENCES orders); CREATE INDEX ON part_%1$d (order_id)"),
                        numbered(20, "CREATE VIEW view_%d AS SELECT order_id FROM part_%1$d"))
                .flatMap(statements -> statements)
                .toList());
        for (String strategy : Methods.STRATEGIES) {
            bench.reset();
            bench.keyswap(Methods.run(Change.WIDENING, strategy));
            bench.keyswap(List.of("rollback", "orders"));
            for (String swap : List.of("cutover", "rollback")) {
                report.millis(
                        "100 tables and 20 views, " + strategy + ": locks held by " + swap,
                        bench.lockHeldMillis("orders", swap),
                        100);
            }
        }
    }

    private void planOfThreeHundredTables() {
        bench.load(numbered(
                        100,
                        "CREATE TABLE a_%d (id serial PRIMARY KEY);"
                                + " CREATE TABLE b_%1$d (id serial PRIMARY KEY, a_id int REFERENCES a_%1$d);"
                                + " CREATE TABLE c_%1$d (id serial PRIMARY KEY, b_id int REFERENCES b_%1$d)")
                .toList());
        bench.reset();
        report.millis(
                "`plan --all` of 300 tables in 100 families",
                1000 * bench.keyswap(List.of("plan", "--all", "--to", "bigint")),
                30_000);
    }

    private void threeKeys(long rows) {
        List<String> schema = new ArrayList<>(List.of(
                "CREATE TABLE sales (id bigserial PRIMARY KEY, shops_id int, users_id int, items_id int, note text)",
                "INSERT INTO sales SELECT n, 1 + n % 997, 1 + n % 991, 1 + n % 983, repeat(md5(n::text), 3) FROM generate_series(1, "
                        + rows + ") n"));
        KEYS.forEach(key -> schema.add(format(
                "CREATE TABLE %s (id serial PRIMARY KEY); INSERT INTO %1$s SELECT generate_series(1, 1000);"
                        + " ALTER TABLE sales ADD FOREIGN KEY (%1$s_id) REFERENCES %1$s; CREATE INDEX ON sales (%1$s_id)",
                key)));
        schema.add("VACUUM (FREEZE, ANALYZE)");
        bench.load(schema);
        for (String strategy : Methods.STRATEGIES) {
            bench.reset();
            double inTurn = KEYS.stream()
                    .mapToDouble(key -> migrate(List.of(key), strategy))
                    .sum();
            bench.reset();
            double together = migrate(KEYS, strategy);
            report.target(
                    format("three keys in a table of %,d rows, %s: together against in turn", rows, strategy),
                    "at most 0.50x",
                    format("%.2fx (%.0f s against %.0f s)", together / inTurn, together, inTurn),
                    together / inTurn <= 0.5);
        }
    }

    private double migrate(List<String> tables, String strategy) {
        List<String> run = new ArrayList<>(List.of("run"));
        run.addAll(tables);
        run.addAll(List.of("--to", "bigint", "--cutover", "--workers", "2", "--strategy", strategy));
        return bench.keyswap(run) + bench.keyswap(List.of("finalize", tables.get(0), "--yes"));
    }

    private static Stream<String> numbered(int count, String pattern) {
        return IntStream.rangeClosed(1, count).mapToObj(number -> format(pattern, number));
    }
}
