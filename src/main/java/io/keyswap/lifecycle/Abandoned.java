package io.keyswap.lifecycle;

import io.keyswap.catalog.Lookup;
import io.keyswap.command.Command;
import io.keyswap.command.Monitor;
import io.keyswap.command.TableClaims;
import io.keyswap.db.ShellWord;
import io.keyswap.execute.Work;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Outcome;
import io.keyswap.model.State;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.HelperSchema;
import io.keyswap.survey.StoredScope;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Unfinished migrations whose keys' tables have all been dropped. Nothing can go on with them, but their helpers are still there. */
public record Abandoned(Command command) {
    /** Ends the one whose table had this name, unless a table of that name has a migration of its own. */
    Optional<Outcome> end(String table) {
        Predicate<Migration> named = migration ->
                migration.tableName().equals(table) || migration.tableName().endsWith("." + table);
        if (command.inEveryLedger(command::abandonedMigrations).stream().noneMatch(named)
                || (new Lookup(command.session()).sees(table)
                        && command.unfinishedMigration(command.table(table)).isPresent())) {
            return Optional.empty();
        }
        List<String> ended = command.inEveryLedger(() -> command.abandonedMigrations().stream()
                .filter(named)
                .map(this::end)
                .toList());
        return Optional.of(new Outcome(String.join("\n", ended), true, null, null));
    }

    /** Ends those that had one of a new migration's tables, or one of its name. Says whether there were any. */
    boolean endThoseInTheWayOf(Job job) {
        List<Migration> inTheWay = command.abandonedMigrations().stream()
                .filter(migration -> command.ledger().members(migration.id()).stream()
                        .anyMatch(member -> job.tables().stream()
                                .anyMatch(table -> table.oid() == member.table()
                                        || table.sql().equals(member.tableName()))))
                .toList();
        inTheWay.stream().map(this::end).forEach(done -> command.tell(listener -> listener.notice(done)));
        return !inTheWay.isEmpty();
    }

    /** Tells of each, with the command that ends it. */
    public void tell() {
        for (Migration migration : command.inEveryLedger(command::abandonedMigrations)) {
            command.tell(listener -> listener.notice("The table " + migration.tableName()
                    + " was dropped during its migration, whose copies and helpers are still there. Remove them with: keyswap abort "
                    + ShellWord.of(migration.tableName())));
        }
    }

    private String end(Migration migration) {
        try (TableClaims claims = new TableClaims(command);
                Monitor monitor = new Monitor(command)) {
            claims.claim(List.of(migration.table()));
            Work work = new Work(command, claims, monitor, migration);
            StoredScope stored = work.stored();
            HelperSchema helpers = new HelperSchema(command.ledger().schema());
            Set<String> ids = StoredScope.routineIds(stored.members());
            List<String> statements = new ArrayList<>();
            ids.stream()
                    .limit(1)
                    .forEach(
                            id -> statements.add(Strategies.of(migration.spec()).dropHelpers(helpers, id)));
            statements.add(helpers.drop(ids.isEmpty() ? Set.of(work.origin().routineId()) : ids));
            work.runner().run(stored.abandon());
            work.runner().run(List.of(Ddl.transaction("Drop the copies and the helpers", null, List.of(), statements)));
            work.moveTo(migration.state().isNewKeyLive() ? State.DONE : State.ABORTED);
            String done =
                    "The table " + migration.tableName() + " was dropped during its migration. That migration is ended,"
                            + " and its copies and helpers are gone. Its other tables keep the type that was live."
                            + SideDrop.leftBehind(work, stored);
            work.history().add("dropped", done);
            return done;
        }
    }
}
