package io.keyswap.command;

import io.keyswap.db.PinnedSettings;
import io.keyswap.db.Session;
import io.keyswap.db.ShellWord;
import io.keyswap.db.SqlFailure;
import io.keyswap.ledger.Ledger;
import io.keyswap.ledger.LedgerSchema;
import io.keyswap.ledger.LedgerSetup;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Settings;
import io.keyswap.step.HelperSchema;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.sql.DataSource;

/** One call of the public API: its connection, its settings and what it has done so far. */
public final class Command {
    /** A runner whose machine has gone loses its tables within two minutes. */
    private static final Map<String, String> KEEPALIVES =
            Map.of("tcp_keepalives_idle", "60", "tcp_keepalives_interval", "10", "tcp_keepalives_count", "6");

    private final Settings settings;
    private final Stop stop;
    private final Session session;
    private final Identity identity;
    private long table;
    private String tableOwner = "";
    private String schema = "";
    private boolean hasLedger;
    private boolean changed;

    private Command(Settings settings, Stop stop, Session session) {
        this.settings = settings;
        this.stop = stop;
        this.session = session;
        identity = new Identity(session);
    }

    /** Runs a command, and turns whatever the server says into an error that names the next step. */
    public static <T> T run(DataSource source, Settings settings, Stop stop, Function<Command, T> work) {
        try (Session session = Session.open(source)) {
            try {
                configure(session, settings, stop);
                return work.apply(new Command(settings, stop, session));
            } finally {
                stop.forget(session);
            }
        } catch (SqlFailure failure) {
            throw Failures.explain(failure, null, stop);
        }
    }

    public Session session() {
        return session;
    }

    public Settings settings() {
        return settings;
    }

    public Stop stop() {
        return stop;
    }

    /** Another connection, set up like the first. */
    public Session connect() {
        Session other = session.another();
        try {
            configure(other, settings, stop);
            other.set(identity.settings());
            return other;
        } catch (SqlFailure failure) {
            release(other);
            throw failure;
        }
    }

    public void release(Session other) {
        stop.forget(other);
        other.close();
    }

    /** Finds a table, and turns to the role and the ledger that serve it. */
    public long table(String written) {
        table = identity.table(written);
        tableOwner = session.value("SELECT pg_get_userbyid(relowner) FROM pg_class WHERE oid = " + table)
                .orElseThrow();
        identity.serve(tableOwner);
        open(LedgerSchema.of(session, table, tableOwner));
        return table;
    }

    /** Reads every ledger that this login may. */
    public <T> List<T> inEveryLedger(Supplier<List<T>> reading) {
        List<T> found = new ArrayList<>();
        for (LedgerSchema one : LedgerSchema.all(session, 0)) {
            if (one.hasLedger() && (one.usable() || one.assumable())) {
                identity.serve(one.owner());
                tableOwner = one.owner();
                open(one.name());
                found.addAll(reading.get());
                identity.reset();
            }
        }
        return found;
    }

    public Ledger ledger() {
        return ledger(session);
    }

    public Ledger ledger(Session other) {
        return new Ledger(other, schema);
    }

    /** The statements that leave the ledger and every helper with the tables' owner, and closed to others. */
    public List<String> restrictHelpers() {
        List<String> statements = new ArrayList<>(new LedgerSetup(session, schema).passTo(tableOwner));
        statements.add(new HelperSchema(schema).restrict());
        return statements;
    }

    private void open(String name) {
        schema = name;
        hasLedger = new LedgerSetup(session, schema).format() > 0;
    }

    private DataSource connectionsAs(String role) {
        return new RoleConnections(this, role);
    }

    public void createLedger() {
        if (!hasLedger) {
            // Another owner may have taken the name meanwhile.
            open(LedgerSchema.of(session, table, tableOwner));
        }
        new LedgerSetup(session, schema).create(tableOwner, this::connectionsAs);
        hasLedger = true;
    }

    public List<Migration> migrations() {
        return hasLedger ? ledger().latest() : List.of();
    }

    public List<Migration> abandonedMigrations() {
        return hasLedger ? ledger().abandoned() : List.of();
    }

    public Optional<Migration> migration(long table) {
        // Another run may have made the ledger while this one waited for a lock.
        if (!hasLedger) {
            open(schema);
        }
        return hasLedger ? ledger().latest(table) : Optional.empty();
    }

    public Optional<Migration> migration(String table) {
        return migration(table(table));
    }

    public Optional<Migration> unfinishedMigration(long table) {
        return migration(table).filter(migration -> !migration.state().isEnded());
    }

    public Migration requireMigration(String table) {
        return migration(table)
                .orElseThrow(() -> KeyswapException.refused("There is no migration of " + table
                        + ". Start one with: keyswap run " + ShellWord.of(table) + " --to TYPE"));
    }

    /** Notes that the user's schema or rows were touched, so that an error can no longer say that nothing was. */
    public void markChanged() {
        changed = true;
    }

    public boolean hasChanged() {
        return changed;
    }

    /** Ends the command if any finding stands in its way. */
    public void requireNoBlockers(List<Finding> findings) {
        List<Finding> blockers = findings.stream()
                .filter(finding -> finding.severity() != Finding.Severity.WARNING)
                .toList();
        if (!blockers.isEmpty()) {
            throw Failures.blocked(blockers, changed);
        }
    }

    /** Calls the listener, one thread at a time. */
    public synchronized void tell(Consumer<Listener> message) {
        message.accept(settings.listener());
    }

    private static void configure(Session fresh, Settings settings, Stop stop) {
        stop.watch(fresh);
        Map<String, String> wanted = PinnedSettings.all();
        wanted.putAll(PinnedSettings.LOCAL_TABLES);
        wanted.putAll(KEEPALIVES);
        wanted.put(
                "lock_timeout",
                String.valueOf(Math.min(
                        Integer.MAX_VALUE, Math.max(1000, settings.lockWait().toMillis()))));
        fresh.set(wanted);
        try {
            // Without it, the statement of a killed process runs on and keeps the next run out.
            fresh.set(Map.of("client_connection_check_interval", "1000"));
        } catch (SqlFailure unsupported) {
            if (!unsupported.isAboutStatement()) {
                throw unsupported;
            }
        }
    }
}
