package io.keyswap.benchmark;

import io.keyswap.Keyswap;
import io.keyswap.db.Session;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import javax.sql.DataSource;

/** A server of its own, on which each method gets a fresh copy of the same data. */
final class Bench implements AutoCloseable {
    static final Map<String, String> SETTINGS = Map.of(
            "fsync", "on",
            "synchronous_commit", "on",
            "shared_buffers", "2GB",
            "maintenance_work_mem", "256MB",
            "max_wal_size", "8GB");

    /** Laid out as a release archive is. */
    private static final Path HOME = Path.of("target", "benchmark").toAbsolutePath();

    private static final int STATUS_RUNS = 15;

    /** One method's run, with the WAL that was not the application's and the most disk that it added. */
    record Run(double seconds, long walBytes, long diskBytes, Load.Result load) {}

    private final EmbeddedPostgres server;
    private final Session admin;
    private long rows;

    Bench() throws IOException {
        EmbeddedPostgres.Builder builder = EmbeddedPostgres.builder().setLocaleConfig("locale", "C");
        SETTINGS.forEach(builder::setServerConfig);
        server = builder.start();
        admin = Session.open(server.getPostgresDatabase());
        admin.execute("CREATE ROLE owner LOGIN");
    }

    String version() {
        return admin.value("SHOW server_version").orElseThrow();
    }

    void load(Change change, long orders) {
        rows = orders;
        load(change.schema(orders));
    }

    void load(List<String> schema) {
        admin.execute("DROP DATABASE IF EXISTS subject WITH (FORCE)");
        create("origin", "template0");
        try (Session session = Session.open(server.getDatabase("owner", "origin"))) {
            schema.forEach(session::execute);
        }
    }

    /** Starts from a fresh copy of what was loaded. */
    void reset() {
        create("subject", "origin");
    }

    /** Measures work on a fresh copy. */
    Run measure(Consumer<Session> work) throws InterruptedException {
        reset();
        return measureAgain(work);
    }

    /** Measures more work on the last copy. */
    Run measureAgain(Consumer<Session> work) throws InterruptedException {
        admin.execute("CHECKPOINT");
        try (Session session = Session.open(subject())) {

            String wal = "SELECT pg_current_wal_insert_lsn() - '0/0'";
            long sizeBefore = session.number(Load.SIZE);
            long walBefore = session.number(wal);
            AtomicLong nanos = new AtomicLong();
            Load.Result load = Load.during(subject(), rows, () -> {
                long started = System.nanoTime();
                work.accept(session);
                nanos.set(System.nanoTime() - started);
            });
            return new Run(
                    nanos.get() / 1e9,
                    session.number(wal) - walBefore - load.walBytes(),
                    Math.max(load.peakBytes(), session.number(Load.SIZE)) - sizeBefore,
                    load);
        }
    }

    /** Runs the launcher with a small heap, and gives the seconds that it took. */
    double keyswap(List<String> arguments) {
        long started = System.nanoTime();
        keyswapUntil(arguments, "");
        return (System.nanoTime() - started) / 1e9;
    }

    /** Runs it to its end, and gives the seconds until it printed some words. */
    double keyswapUntil(List<String> arguments, String words) {
        ProcessBuilder builder = new ProcessBuilder(
                        new ArrayList<>(List.of(HOME.resolve("bin/keyswap").toString())))
                .redirectErrorStream(true);
        builder.command().addAll(arguments);
        builder.command().addAll(List.of("--url", "postgres://owner@127.0.0.1:" + server.getPort() + "/subject"));
        builder.environment()
                .putAll(Map.of(
                        "KEYSWAP_JAVA_OPTS",
                        "-Xmx128m",
                        "XDG_CACHE_HOME",
                        HOME.resolve("cache").toString()));
        long started = System.nanoTime();
        long said = 0;
        try (BufferedWriter log =
                Files.newBufferedWriter(HOME.resolve("log"), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
            Process process = builder.start();
            BufferedReader output = process.inputReader();
            for (String line = output.readLine(); line != null; line = output.readLine()) {
                said = said == 0 && line.contains(words) ? System.nanoTime() : said;
                log.write(line + "\n");
            }
            if (process.waitFor() != 0 || said == 0) {
                throw new IllegalStateException("keyswap " + arguments + " failed. See " + HOME.resolve("log"));
            }
            return (said - started) / 1e9;
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The median of several, since the launcher keeps what the first has loaded. */
    double statusMillis() {
        return 1000
                * DoubleStream.generate(() -> keyswap(List.of("status")))
                        .limit(STATUS_RUNS)
                        .sorted()
                        .toArray()[STATUS_RUNS / 2];
    }

    Keyswap api() {
        return Keyswap.using(subject());
    }

    /** The longest that the last copy's swaps of this kind held their locks. */
    double lockHeldMillis(String table, String action) {
        return api().history(table).stream()
                .filter(event -> event.action().equals(action) && event.lockHeldMillis() != null)
                .mapToDouble(event -> Objects.requireNonNull(event.lockHeldMillis()))
                .max()
                .orElseThrow();
    }

    DataSource subject() {
        return server.getDatabase("owner", "subject");
    }

    private void create(String database, String template) {
        admin.execute("DROP DATABASE IF EXISTS " + database + " WITH (FORCE)");
        admin.execute("CREATE DATABASE " + database + " TEMPLATE " + template + " OWNER owner STRATEGY file_copy");
    }

    @Override
    public void close() throws IOException {
        admin.close();
        server.close();
    }
}
