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

/** Takes a text key to uuid, back and there again, under live traffic. One instance runs once. */
public final class Demo {
    public static final int DEFAULT_ROWS = 200_000;
    static final String PREFIX = "trk_";

    private static final int MOST_ROWS = 100_000_000;
    private static final String TABLE = "trackingevents";
    private static final Spec SPEC = Spec.table(TABLE).to("uuid").stripPrefix(PREFIX);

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
        start(new Client("first", database, rows));
        start(new Client("second", database, rows));
        // The first transactions load classes, which is no wait for the database.
        dwell();
        longestWait();
        dwell();
        phases.add(new Phase("no migration", dwell, null, longestWait()));

        phase("run", " --to uuid --strip-prefix " + PREFIX, () -> keyswap.run(SPEC, Stage.VERIFY));
        phase("cutover", "", () -> keyswap.cutover(TABLE));
        phase("rollback", "", () -> keyswap.rollback(TABLE));
        phase("cutover", "", () -> keyswap.cutover(TABLE));
        phase("finalize", " --yes", () -> keyswap.finish(TABLE, Finish.PLAIN));
    }

    private void start(Client client) {
        clients.add(client);
        client.start();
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
