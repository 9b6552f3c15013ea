package io.keyswap.rehearsal;

import static java.util.stream.Collectors.joining;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.Keyswap;
import io.keyswap.db.PinnedSettings;
import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.rehearsal.LifeCycle.Snapshot;
import io.keyswap.rehearsal.RehearsalReport.Estimate;
import io.keyswap.rehearsal.RehearsalReport.Sample;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Runs a migration's whole life cycle in a scratch database, and removes that. The real database is only read. */
public final class Rehearsal {
    public static final int DEFAULT_ROWS = 100_000;
    private static final int MOST_ROWS = 1_000_000;
    private static final Map<String, String> NO_TIMEOUTS =
            Map.of("statement_timeout", "0", "idle_in_transaction_session_timeout", "0", "idle_session_timeout", "0");

    /**
     * Where to rehearse.
     *
     * @param scratchUrl any database of the server that gets the copy; null for the server of {@code url}
     * @param environment the PG* variables, and the PATH on which to find pg_dump
     */
    public record Servers(@Nullable String url, @Nullable String scratchUrl, Map<String, String> environment) {
        @Override
        public String toString() {
            // Each part may hold a password.
            return "Servers";
        }
    }

    private final Cancellation cancellation = new Cancellation();
    private final ConnectionSettings real;
    private final ConnectionSettings scratchServer;
    private final Map<String, String> environment;
    private final Spec spec;
    private final Settings settings;
    private final int rows;

    /** @param rows how many to sample from each table that holds the key */
    public Rehearsal(Servers servers, Spec spec, Settings settings, long rows) {
        if (rows < 1 || rows > MOST_ROWS) {
            throw KeyswapException.usage("The sample must be from 1 to 1,000,000 rows of each table.");
        }
        this.environment = servers.environment();
        this.real = ConnectionSettings.resolve(servers.url(), environment);
        this.scratchServer =
                servers.scratchUrl() == null ? real : ConnectionSettings.resolve(servers.scratchUrl(), environment);
        // A hook would change the real objects outside the database.
        this.spec = spec.rowHook(null);
        this.settings = settings;
        this.rows = (int) rows;
    }

    /** Any thread may call this. {@link #run} then removes the scratch database, and throws. */
    public void cancel() {
        cancellation.request();
    }

    public RehearsalReport run() {
        try (HikariDataSource pool = real.open(settings.workers() + 3);
                Session source = Session.open(pool);
                ScratchDatabase scratch = new ScratchDatabase(scratchServer, settings.listener())) {
            return cancellation.during(source::cancel, () -> run(pool, source, scratch));
        } catch (SqlFailure | KeyswapException failure) {
            throw explained(failure);
        }
    }

    private RehearsalReport run(DataSource pool, Session source, ScratchDatabase scratch) {
        source.set(NO_TIMEOUTS);
        source.set(PinnedSettings.LANGUAGE);
        int version = Math.max(ScratchDatabase.majorVersion(source), scratch.checkServer());
        ClientProgram dump = ClientProgram.find("pg_dump", version, environment, cancellation);
        ClientProgram restore = ClientProgram.find("pg_restore", version, environment, cancellation);
        Plan plan = step("Plan on the real database", () -> plan(pool));
        Closure closure = Closure.read(source, plan, spec);

        SchemaCopy schema = step("Copy the schema", () -> {
            SchemaCopy copy = new SchemaCopy(dump, restore, real, source);
            scratch.create(source);
            copy.createTables(scratch);
            return copy;
        });
        try (HikariDataSource scratchPool = scratch.settings().open(settings.workers() + 3);
                Session copy = Session.open(scratchPool);
                Keyswap keyswap = Keyswap.using(scratchPool)) {
            copy.set(NO_TIMEOUTS);
            copy.set(PinnedSettings.LANGUAGE);
            copy.set(Map.of("default_transaction_read_only", "off"));
            return cancellation.during(copy::cancel, () -> {
                List<Table> filled = step("Copy a sample of rows", () -> fill(source, copy, closure, schema));
                Supplier<Snapshot> snapshot = () -> new Snapshot(
                        SchemaText.read(dump, scratch.settings()),
                        Contents.read(copy, filled, (table, column) -> true),
                        Contents.read(copy, filled, closure::leavesAlone));
                Snapshot original = step("Build the indexes of the copy", () -> {
                    schema.createIndexesAndTriggers(scratch);
                    filled.forEach(table -> copy.execute("VACUUM ANALYZE " + table.name()));
                    return snapshot.get();
                });
                LifeCycle.Result result = new LifeCycle(
                                keyswap,
                                spec.onTable(plan.table())
                                        .alongWith(plan.keys()
                                                .subList(1, plan.keys().size())),
                                settings,
                                cancellation)
                        .run(original, snapshot);
                return report(plan, closure, original.all(), result, schema.notCopied());
            });
        }
    }

    private Plan plan(DataSource pool) {
        try (Keyswap keyswap = Keyswap.using(pool)) {
            keyswap.status(spec.table())
                    .filter(status -> !status.state().isEnded())
                    .ifPresent(status -> {
                        throw KeyswapException.refused("The migration of " + status.table()
                                + " has begun, so there is no" + " original to rehearse on. See keyswap status.");
                    });
            Plan plan = cancellation.during(
                    keyswap::cancel, () -> keyswap.with(settings).plan(spec.scan(false)));
            if (!plan.blockers().isEmpty()) {
                throw KeyswapException.refused("The real migration would be refused, so it was not rehearsed.\n"
                        + plan.blockers().stream().map(Finding::text).collect(joining("\n")));
            }
            if (plan.findings().stream().anyMatch(finding -> finding.code().equals("citus"))) {
                throw KeyswapException.refused("Citus manages " + plan.table()
                        + ", and a scratch database would have no shards, so it was not rehearsed."
                        + " Run the migration on a copy of the cluster instead.");
            }
            if (plan.stages().isEmpty()) {
                throw KeyswapException.refused(plan.table() + " needs no change to become " + plan.toType()
                        + ", so there is nothing to rehearse.");
            }
            plan.findings().forEach(settings.listener()::warning);
            return plan;
        }
    }

    private List<Table> fill(Session source, Session copy, Closure closure, SchemaCopy schema) {
        for (Table table : closure.tables()) {
            if (Table.find(copy, table.name()).isEmpty()) {
                throw KeyswapException.failed(table.name() + " could not be created in the scratch database:\n"
                        + String.join("\n", schema.notCopied()).indent(2)
                        + "Give --scratch-url for a server and role that can create these.");
            }
        }
        RowSample sample = new RowSample(source, copy, cancellation);
        sample.copy(closure.tables(), closure.declared(), rows);
        return sample.filled();
    }

    private static RehearsalReport report(
            Plan plan, Closure closure, Contents copied, LifeCycle.Result result, List<String> notCopied) {
        List<Sample> samples = closure.tables().stream()
                .map(table -> new Sample(
                        table.name(), Math.max(table.rows(), copied.rows(table.name())), copied.rows(table.name())))
                .toList();
        List<Sample> backfilled = samples.stream()
                .filter(sample -> closure.isBackfilled(sample.table()))
                .toList();
        Duration rowTime = result.rowTime();
        Estimate estimate = rowTime == null
                ? null
                : new Estimate(scaled(rowTime, backfilled), plan.extraDiskBytes(), plan.walBytes());
        return new RehearsalReport(
                plan.table(), samples, result.phases(), result.problems(), result.changes(), notCopied, estimate);
    }

    private static @Nullable Duration scaled(Duration time, List<Sample> samples) {
        long rows = samples.stream().mapToLong(Sample::rows).sum();
        long copied = samples.stream().mapToLong(Sample::copied).sum();
        if (copied == 0) {
            return rows == 0 ? time : null;
        }
        return Duration.ofSeconds((long) Math.ceil(time.toMillis() / 1000.0 * rows / copied));
    }

    private <T> T step(String name, Supplier<T> work) {
        cancellation.check();
        settings.listener().stepStarted(name);
        T result = work.get();
        settings.listener().stepFinished(name);
        return result;
    }

    /** Keeps the news that the scratch database is still there, which would otherwise hide behind the first error. */
    private static KeyswapException explained(RuntimeException failure) {
        if (failure instanceof KeyswapException complete && failure.getSuppressed().length == 0) {
            return complete;
        }
        StringBuilder message = new StringBuilder(
                failure instanceof SqlFailure
                        ? "The rehearsal failed: " + failure.getMessage() + "\nIt changed nothing in the real database."
                        : Objects.toString(failure.getMessage()));
        for (Throwable later : failure.getSuppressed()) {
            message.append('\n').append(later.getMessage());
        }
        return KeyswapException.failed(message.toString(), failure);
    }
}
