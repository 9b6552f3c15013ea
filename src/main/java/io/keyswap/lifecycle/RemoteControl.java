package io.keyswap.lifecycle;

import io.keyswap.catalog.Managed;
import io.keyswap.command.Command;
import io.keyswap.execute.backfill.ReplicaLag;
import io.keyswap.layout.Layout;
import io.keyswap.ledger.Controls;
import io.keyswap.ledger.History;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Event;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.Status;
import io.keyswap.model.Throttle;
import java.util.List;
import java.util.Locale;

/** The commands that reach a migration from another terminal, whether or not it is running. */
public record RemoteControl(Command command) {
    public Outcome setPaused(String table, boolean paused) {
        Migration migration = unfinished(table);
        boolean changed = new Controls(command.ledger(), migration.id()).setPaused(paused);
        if (changed) {
            history(migration).add(paused ? "pause" : "resume", "");
        }
        Status status = new Statuses(command).of(migration);
        String message = paused
                ? "Paused " + status.table() + ". A backfill stops after its batch, and any other step at its end."
                : status.running()
                        ? "Resumed " + status.table() + "."
                        : status.table() + " is not paused, and no command is running on it.";
        return new Outcome(message, changed, status, null);
    }

    public Outcome throttle(String table, Throttle limits) {
        Migration migration = unfinished(table);
        Layout.of(Managed.among(command.session(), List.of(migration.table()))).accept(limits);
        if (limits.maxLag() != null && !limits.maxLag().isZero()) {
            ReplicaLag.requireVisible(command.session());
        }
        Controls controls = new Controls(command.ledger(), migration.id());
        Throttle before = controls.read().throttle();
        controls.limit(limits);
        Controls.Reading after = controls.read();
        boolean changed = !before.equals(after.throttle());
        String described = "replica lag " + limit(after.maxLag().toMillis(), " ms") + ", WAL "
                + limit(after.walBytesPerSecond(), " bytes a second") + ", rows "
                + limit(after.rowsPerSecond(), " a second");
        if (changed) {
            history(migration).add("throttle", described);
        }
        return new Outcome(
                "Limits for " + migration.tableName() + ": " + described + ".",
                changed,
                new Statuses(command).of(migration),
                null);
    }

    public List<Event> history(String table) {
        return command.migration(table)
                .map(migration -> history(migration).events())
                .orElse(List.of());
    }

    public void note(String table, String action, String detail) {
        history(command.migration(table)
                        .orElseThrow(() -> KeyswapException.usage(
                                "There is no migration of " + table + ". Start it with keyswap run.")))
                .add(action, detail);
    }

    private static String limit(long value, String unit) {
        return value == 0 ? "unlimited" : String.format(Locale.ROOT, "%,d%s", value, unit);
    }

    private History history(Migration migration) {
        return new History(command.ledger(), migration.id());
    }

    private Migration unfinished(String table) {
        Migration migration = command.requireMigration(table);
        if (migration.state().isEnded()) {
            throw KeyswapException.refused("The migration of " + migration.tableName() + " is " + migration.state()
                    + ", so there is nothing to steer. Start a new one with keyswap run.");
        }
        return migration;
    }
}
