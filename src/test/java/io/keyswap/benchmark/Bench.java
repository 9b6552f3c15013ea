package io.keyswap.benchmark;

import io.keyswap.Keyswap;
import io.keyswap.db.Session;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import javax.sql.DataSource;

/** A server of its own, on which each method gets a fresh copy of the same data. */
final class Bench implements AutoCloseable {
    static final Map<String, String> SETTINGS = Map.of(
            "fsync", "on",
            "synchronous_commit", "on",
            "shared_buffers", "2GB",
            "maintenance_work_mem", "256MB",
            "max_wal_size", "8GB");

    /** One method's run. */
    record Run(double seconds, double walMegabytes, double growth, Load.Result load) {}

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
        create("origin", "template0");
        try (Session session = Session.open(server.getDatabase("owner", "origin"))) {
            change.schema(orders).forEach(session::execute);
        }
    }

    /** Measures work on a fresh copy. */
    Run measure(Consumer<Session> work) throws InterruptedException {
        create("subject", "origin");
        return measureAgain(work);
    }

    /** Measures more work on the last copy. */
    Run measureAgain(Consumer<Session> work) throws InterruptedException {
        admin.execute("CHECKPOINT");
        try (Session session = Session.open(subject())) {
            String size = "SELECT pg_relation_size('orders') + pg_relation_size('lines')";
            String wal = "SELECT pg_current_wal_insert_lsn() - '0/0'";
            long sizeBefore = session.number(size);
            long walBefore = session.number(wal);
            AtomicLong nanos = new AtomicLong();
            Load.Result load = Load.during(subject(), rows, () -> {
                long started = System.nanoTime();
                work.accept(session);
                nanos.set(System.nanoTime() - started);
            });
            return new Run(
                    nanos.get() / 1e9,
                    (session.number(wal) - walBefore) / 1048576.0,
                    (double) session.number(size) / sizeBefore,
                    load);
        }
    }

    /** Runs the jar as the launcher does, in a small heap. */
    void keyswap(List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Xmx128m",
                "-jar",
                "target/keyswap.jar"));
        command.addAll(arguments);
        command.addAll(List.of("--url", "postgres://owner@127.0.0.1:" + server.getPort() + "/subject"));
        try {
            Process process = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(
                            Path.of("target", "benchmark.log").toFile()))
                    .start();
            if (process.waitFor() != 0) {
                throw new IllegalStateException("keyswap " + arguments + " failed. See target/benchmark.log.");
            }
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The longest that the last copy's swaps of this kind held their locks. */
    double lockHeldMillis(String action) {
        return Keyswap.using(subject()).history("orders").stream()
                .filter(event -> event.action().equals(action) && event.lockHeldMillis() != null)
                .mapToDouble(event -> Objects.requireNonNull(event.lockHeldMillis()))
                .max()
                .orElseThrow();
    }

    private DataSource subject() {
        return server.getDatabase("owner", "subject");
    }

    private void create(String database, String template) {
        admin.execute("DROP DATABASE IF EXISTS " + database + " WITH (FORCE)");
        admin.execute("CREATE DATABASE " + database + " TEMPLATE " + template + " OWNER owner");
    }

    @Override
    public void close() throws IOException {
        admin.close();
        server.close();
    }
}
