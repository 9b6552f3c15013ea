package io.keyswap.demo;

import io.keyswap.Keyswap;
import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import io.keyswap.demo.DemoReport.Key;
import io.keyswap.demo.DemoReport.Phase;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.sql.DataSource;

/** Takes a text key to uuid, back and there again, with an old and a new client running. One instance runs once. */
public final class Demo {
    public static final int DEFAULT_ROWS = 100_000;

    private static final int MOST_ROWS = 100_000_000;
    private static final String TABLE = "trackingevents";
    private static final Spec SPEC = Spec.table(TABLE)
            .to("uuid")
            .stripPrefix(Release.PREFIX)
            .oldSchema(Release.OLD.schema())
            .newSchema(Release.NEW.schema());

    private final int rows;
    private final Path temporary;
    private final Duration dwell;
    private final Listener listener;
    private final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    private final List<Phase> phases = new ArrayList<>();
    private final List<Client> clients = new ArrayList<>();

    /** @param rows how many to load into each of the two tables */
    public Demo(long rows, Listener listener) {
        this(rows, Path.of(System.getProperty("java.io.tmpdir")), Duration.ofSeconds(1), listener);
    }

    /** @param dwell how long the clients work on each state of the tables */
    Demo(long rows, Path temporary, Duration dwell, Listener listener) {
        if (rows < 1 || rows > MOST_ROWS) {
            throw KeyswapException.usage("The demo takes from 1 to 100,000,000 rows.");
        }
        this.rows = (int) rows;
        this.temporary = temporary;
        this.dwell = dwell;
        this.listener = listener;
    }

    /** Any thread may call this. {@link #run} then removes its server, and throws. */
    public void cancel() {
        cancelled.complete(true);
    }

    public DemoReport run() {
        String starting = "Start a temporary PostgreSQL";
        listener.stepStarted(starting);
        try (DemoServer server = new DemoServer()) {
            cancelled.thenRun(server::interruptStart);
            DataSource database = server.start(temporary);
            listener.stepFinished(starting);
            return run(database);
        } catch (SqlFailure failure) {
            checkCancelled();
            throw KeyswapException.failed("The demo failed: " + failure.getMessage(), failure);
        } catch (KeyswapException failure) {
            checkCancelled();
            throw failure;
        }
    }

    private DemoReport run(DataSource database) {
        try (Session session = Session.open(database);
                Keyswap keyswap = Keyswap.using(database)) {
            cancelled.thenRun(session::cancel).thenRun(keyswap::cancel);
            Tracker tracker = new Tracker(session, rows);
            load(tracker);
            Key before = tracker.key();
            try {
                migrate(keyswap.with(Settings.defaults().listener(listener)), database);
            } finally {
                clients.forEach(Client::close);
            }
            return new DemoReport(
                    session.value("SHOW server_version").orElseThrow(),
                    tracker.rows(),
                    List.copyOf(phases),
                    clients.stream().map(Client::traffic).toList(),
                    tracker.lostWrites(clients.stream()
                            .flatMap(client -> client.committed().stream())
                            .toList()),
                    before,
                    tracker.key());
        }
    }

    private void load(Tracker tracker) {
        String step =
                String.format(Locale.ROOT, "Load %,d rows each into trackingevents and trackingeventdetails", rows);
        checkCancelled();
        listener.stepStarted(step);
        tracker.load();
        listener.stepFinished(step);
    }

    private void migrate(Keyswap keyswap, DataSource database) {
        Client old = start(Release.OLD, database);
        dwell();
        phases.add(new Phase("no migration", dwell, null, longestWait()));

        String flags = " --to uuid --strip-prefix %s --old-schema %s --new-schema %s"
                .formatted(Release.PREFIX, Release.OLD.schema(), Release.NEW.schema());
        phase("run", flags, () -> keyswap.run(SPEC, Stage.VERIFY));
        start(Release.NEW, database);
        dwell();
        phase("cutover", "", () -> keyswap.cutover(TABLE));
        phase("rollback", "", () -> keyswap.rollback(TABLE));
        phase("cutover", "", () -> keyswap.cutover(TABLE));
        listener.notice("Stop the old client");
        old.close();
        phase("finalize", " --yes --old-schema-unused", () -> keyswap.finish(TABLE, new Finish(null, true)));
    }

    private Client start(Release release, DataSource database) {
        listener.notice("Start a client: " + release.label());
        Client client = new Client(release, database, rows);
        clients.add(client);
        client.start();
        return client;
    }

    private void phase(String name, String flags, Supplier<Outcome> command) {
        listener.notice("$ keyswap " + name + " " + TABLE + flags);
        long started = System.nanoTime();
        Outcome outcome = command.get();
        Duration time = Duration.ofNanos(System.nanoTime() - started);
        dwell();
        phases.add(new Phase(name, time, outcome.lockHeldMillis(), longestWait()));
    }

    private double longestWait() {
        return clients.stream().mapToDouble(Client::takeLongestMillis).max().orElseThrow();
    }

    private void dwell() {
        cancelled
                .copy()
                .completeOnTimeout(false, dwell.toMillis(), TimeUnit.MILLISECONDS)
                .join();
        checkCancelled();
    }

    private void checkCancelled() {
        if (cancelled.isDone()) {
            throw KeyswapException.failed("Stopped. The demo's server is removed.");
        }
    }
}
