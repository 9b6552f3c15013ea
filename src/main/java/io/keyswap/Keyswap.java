package io.keyswap;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.command.Command;
import io.keyswap.command.Stop;
import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.export.ExportFiles;
import io.keyswap.lifecycle.Abandoned;
import io.keyswap.lifecycle.Abort;
import io.keyswap.lifecycle.AllMigrations;
import io.keyswap.lifecycle.Cutover;
import io.keyswap.lifecycle.DropCopies;
import io.keyswap.lifecycle.Finalize;
import io.keyswap.lifecycle.Mapping;
import io.keyswap.lifecycle.Previews;
import io.keyswap.lifecycle.RemoteControl;
import io.keyswap.lifecycle.Rollback;
import io.keyswap.lifecycle.Run;
import io.keyswap.lifecycle.SeveralPlans;
import io.keyswap.lifecycle.Statuses;
import io.keyswap.lifecycle.Verify;
import io.keyswap.model.Event;
import io.keyswap.model.Export;
import io.keyswap.model.Finish;
import io.keyswap.model.Outcome;
import io.keyswap.model.Plan;
import io.keyswap.model.Reference;
import io.keyswap.model.Selection;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.Status;
import io.keyswap.model.Throttle;
import io.keyswap.model.Verification;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Changes the type of a primary key, and of every column that refers to it, while the application keeps running.
 *
 * <pre>{@code
 * Keyswap keyswap = Keyswap.using(dataSource);
 * keyswap.run(Spec.table("orders").to("bigint"), Stage.VERIFY);
 * keyswap.cutover("orders");
 * }</pre>
 *
 * <p>Tables are written as in SQL. Every method is safe to repeat and to call from any thread, and throws only
 * {@link io.keyswap.model.KeyswapException}.
 */
public final class Keyswap implements AutoCloseable {
    /** The command's own connection, its monitor's, and two with which Flyway makes the ledger. */
    private static final int SPARE_CONNECTIONS = 4;

    private final DataSource source;
    private final Runnable closer;
    private final Settings settings;
    private final Stop stop;

    private Keyswap(DataSource source, Runnable closer, Settings settings, Stop stop) {
        this.source = source;
        this.closer = closer;
        this.settings = settings;
        this.stop = stop;
    }

    /** Borrows connections from a source, up to three more than there are workers, and never closes the source. */
    public static Keyswap using(DataSource source) {
        return new Keyswap(source, () -> {}, Settings.defaults(), new Stop());
    }

    /**
     * Connects as psql does.
     *
     * @param url a {@code postgres://} or {@code jdbc:} URL, {@code key=value} pairs as for psql, or null
     * @param environment supplies {@code PGHOST} and the like, for what the URL leaves out
     */
    public static Keyswap connect(@Nullable String url, Map<String, String> environment) {
        HikariDataSource pool =
                ConnectionSettings.resolve(url, environment).open(Settings.MAX_WORKERS + SPARE_CONNECTIONS);
        return new Keyswap(pool, pool::close, Settings.defaults(), new Stop());
    }

    /** A copy with other settings. It shares the connections, and {@link #cancel} stops both. */
    public Keyswap with(Settings other) {
        return new Keyswap(source, closer, other, stop);
    }

    /** Says what a run would do, and changes nothing. What would stop it is in {@link Plan#blockers}. */
    public Plan plan(Spec spec) {
        return call(command -> Previews.plan(command, spec));
    }

    /** The same for each spec, in their order, and much quicker than one by one. */
    public List<Plan> planEach(List<Spec> specs) {
        return SeveralPlans.of(specs, this::call);
    }

    /**
     * The migrations that widen every integer key, and every column that refers to one, to a type. Keys that share no
     * table get one each. Those that are under way come first. It changes nothing: give each to {@link #run}.
     *
     * @param references columns that hold any of the keys without a foreign key
     */
    public List<Spec> widenAll(String to, Selection selection, List<Reference> references) {
        return call(command -> new AllMigrations(command, selection).widening(to, references));
    }

    /** Writes the steps as SQL files, and gives their names. It changes nothing in the database. */
    public List<String> export(Spec spec, Export how) {
        Previews.Exported exported = call(command -> Previews.export(command, spec));
        return ExportFiles.write(exported.script(), exported.facts(), how, settings);
    }

    /** Starts or resumes a migration, and takes it through the given stage. */
    public Outcome run(Spec spec, Stage until) {
        return call(command -> Run.until(command, spec, until));
    }

    /** Makes the new key live, in one transaction. */
    public Outcome cutover(String table) {
        return call(command -> Cutover.run(command, table));
    }

    /** Makes the original key live again, with every write since cutover kept. */
    public Outcome rollback(String table) {
        return call(command -> Rollback.run(command, table));
    }

    /**
     * A rollback that ends at its commit, so that the next migration's need not wait. Call {@link #rollback} afterwards
     * for the slow rest, such as validating foreign keys.
     */
    public Outcome swapBack(String table) {
        return call(command -> Rollback.swap(command, table));
    }

    /** Restores the original schema, while the original key is live. */
    public Outcome abort(String table) {
        return abort(table, false);
    }

    /** The same, and says whether the schema of views that shows the new key may be dropped. */
    public Outcome abort(String table, boolean newSchemaUnused) {
        return call(command -> Abort.run(command, table, newSchemaUnused));
    }

    /** Finalizes: drops the old columns and every helper. There is no way back after this. */
    public Outcome finish(String table, Finish how) {
        return call(command -> Finalize.run(command, table, how));
    }

    /** Drops the copies that use a type or a function of yours, so that a deploy can drop it. The next swap makes them again. */
    public Outcome dropCopies(String table) {
        return call(command -> DropCopies.run(command, table));
    }

    /** Compares the old and the new side in every row. A copy that differs is compared again, and made again, before any swap. */
    public Verification verify(String table) {
        return call(command -> Verify.run(command, table));
    }

    /** Writes every row's old and new key as CSV, under a header. */
    public void mapping(String table, OutputStream csv) {
        call(command -> {
            Mapping.write(command, table, csv);
            return csv;
        });
    }

    /** The latest migration of every table. */
    public List<Status> status() {
        return call(command -> {
            new Abandoned(command).tell();
            return new Statuses(command).all();
        });
    }

    /** The migrations that have begun and not ended, oldest first. */
    public List<Status> underWay(Selection selection) {
        return call(command -> new AllMigrations(command, selection).underWay());
    }

    public Optional<Status> status(String table) {
        return call(command -> {
            new Abandoned(command).tell();
            return new Statuses(command).of(table);
        });
    }

    /** Holds a run, in whichever process it is, until {@link #resume}. */
    public Outcome pause(String table) {
        return call(command -> new RemoteControl(command).setPaused(table, true));
    }

    public Outcome resume(String table) {
        return call(command -> new RemoteControl(command).setPaused(table, false));
    }

    /** Changes the limits of a backfill, also while it runs. */
    public Outcome throttle(String table, Throttle limits) {
        return call(command -> new RemoteControl(command).throttle(table, limits));
    }

    /** What was done in the table's latest migration, oldest first. */
    public List<Event> history(String table) {
        return call(command -> new RemoteControl(command).history(table));
    }

    /** Adds a line to that history. */
    public void note(String table, String action, String detail) {
        call(command -> {
            new RemoteControl(command).note(table, action, detail);
            return action;
        });
    }

    /** Stops the commands that are running, and cancels their statements. This instance runs no steps afterwards. */
    public void cancel() {
        stop.request();
    }

    @Override
    public void close() {
        closer.run();
    }

    private <T> T call(Function<Command, T> work) {
        return Command.run(source, settings, stop, work);
    }
}
