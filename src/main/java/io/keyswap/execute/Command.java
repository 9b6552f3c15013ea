package io.keyswap.execute;

import io.keyswap.catalog.Lookup;
import io.keyswap.db.Session;
import io.keyswap.db.ShellWord;
import io.keyswap.db.SqlFailure;
import io.keyswap.ledger.Ledger;
import io.keyswap.ledger.LedgerSchema;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Settings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.sql.DataSource;

/** One call of the public API: its connection, its settings and what it has done so far. */
public final class Command implements AutoCloseable {
    /** A runner whose machine has gone loses its tables within two minutes. */
    private static final Map<String, String> KEEPALIVES =
            Map.of("tcp_keepalives_idle", "60", "tcp_keepalives_interval", "10", "tcp_keepalives_count", "6");

    private final DataSource source;
    private final Settings settings;
    private final Stop stop;
    private final Session session;
    private boolean hasLedger;
    private boolean changed;

    private Command(DataSource source, Settings settings, Stop stop, Session session) {
        this.source = source;
        this.settings = settings;
        this.stop = stop;
        this.session = session;
    }

    /** Runs a command, and turns whatever the server says into an error that names the next step. */
    public static <T> T run(DataSource source, Settings settings, Stop stop, Function<Command, T> work) {
        try (Command command = new Command(source, settings, stop, Session.open(source))) {
            Pooler.refuseTransactionMode(command.session, source);
            command.configure(command.session);
            command.hasLedger = LedgerSchema.open(command.session, new SessionSource(command));
            return work.apply(command);
        } catch (SqlFailure failure) {
            throw Failures.explain(failure, null, stop);
        }
    }

    Session session() {
        return session;
    }

    Settings settings() {
        return settings;
    }

    Stop stop() {
        return stop;
    }

    /** Another connection, set up like the first. */
    Session connect() {
        Session other = Session.open(source);
        try {
            configure(other);
            return other;
        } catch (SqlFailure failure) {
            release(other);
            throw failure;
        }
    }

    void release(Session other) {
        stop.forget(other);
        other.close();
    }

    Ledger ledger() {
        return new Ledger(session);
    }

    void createLedger() {
        if (!hasLedger) {
            LedgerSchema.create(new SessionSource(this));
            hasLedger = true;
        }
    }

    List<Migration> migrations() {
        return hasLedger ? ledger().latest() : List.of();
    }

    Optional<Migration> migration(long table) {
        // Another run may have made the ledger while this one waited for a lock.
        hasLedger = hasLedger || LedgerSchema.open(session, new SessionSource(this));
        return hasLedger ? ledger().latest(table) : Optional.empty();
    }

    Optional<Migration> migration(String table) {
        return migration(new Lookup(session).table(table));
    }

    Optional<Migration> unfinishedMigration(long table) {
        return migration(table).filter(migration -> !migration.state().isEnded());
    }

    Migration requireMigration(String table) {
        return migration(table)
                .orElseThrow(() -> KeyswapException.refused("There is no migration of " + table
                        + ". Start one with: keyswap run " + ShellWord.of(table) + " --to TYPE"));
    }

    /** Notes that the user's schema or rows were touched, so that an error can no longer say that nothing was. */
    void markChanged() {
        changed = true;
    }

    boolean hasChanged() {
        return changed;
    }

    /** Ends the command if any finding stands in its way. */
    void requireNoBlockers(List<Finding> findings) {
        List<Finding> blockers = findings.stream()
                .filter(finding -> finding.severity() != Finding.Severity.WARNING)
                .toList();
        if (!blockers.isEmpty()) {
            throw Failures.blocked(blockers, changed);
        }
    }

    /** Calls the listener, one thread at a time. */
    synchronized void tell(Consumer<Listener> message) {
        message.accept(settings.listener());
    }

    @Override
    public void close() {
        release(session);
    }

    private void configure(Session fresh) {
        stop.watch(fresh);
        Map<String, String> wanted = new HashMap<>(Session.MIGRATING);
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
