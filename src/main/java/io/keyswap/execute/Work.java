package io.keyswap.execute;

import io.keyswap.catalog.Relation;
import io.keyswap.command.Command;
import io.keyswap.command.Monitor;
import io.keyswap.command.TableClaims;
import io.keyswap.db.ShellWord;
import io.keyswap.ledger.Deliveries;
import io.keyswap.ledger.History;
import io.keyswap.ledger.Migration;
import io.keyswap.ledger.PendingSteps;
import io.keyswap.model.Event;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.scope.Origin;
import io.keyswap.step.PlanStage;
import io.keyswap.survey.StoredScope;
import java.util.Collection;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One migration while a command works on it, with its tables claimed. */
public final class Work {
    private final Command command;
    private final TableClaims claims;
    private final Runner runner;
    private Migration migration;

    private @Nullable Spec given;

    public Work(Command command, TableClaims claims, Monitor monitor, Migration migration) {
        this.command = command;
        this.claims = claims;
        this.migration = migration;
        runner = new Runner(command, monitor, migration.id());
        runner.restrictHelpers();
    }

    public Command command() {
        return command;
    }

    public Runner runner() {
        return runner;
    }

    public Migration migration() {
        return migration;
    }

    public State state() {
        return migration.state();
    }

    public History history() {
        return new History(command.ledger(), migration.id());
    }

    public PendingSteps pending() {
        return new PendingSteps(command.ledger(), migration.id());
    }

    public Deliveries deliveries() {
        return new Deliveries(command.ledger(), migration.id());
    }

    public Origin origin() {
        return StoredScope.origin(migration);
    }

    /** The spec as run was given it, with the generator and the row hook, which the ledger cannot store. */
    public Optional<Spec> given() {
        return Optional.ofNullable(given);
    }

    public void give(Spec spec) {
        given = spec;
    }

    /** Records the end of a stage, unless the migration is further already. */
    public void reach(PlanStage stage) {
        if (state().compareTo(stage.reached()) < 0) {
            moveTo(stage.reached());
            history().add(stage.word(), "The migration is " + stage.reached() + ".");
        }
    }

    /** How long the latest transaction of this kind held its locks. */
    @Nullable
    public Double lockHeldBy(String action) {
        return history().events().stream()
                .filter(event -> event.action().equals(action))
                .reduce((earlier, later) -> later)
                .map(Event::lockHeldMillis)
                .orElse(null);
    }

    public void moveTo(State state) {
        command.session().execute(command.ledger().stateSql(migration.id(), state));
        reload();
    }

    /** Reads the ledger again, after a transaction that changed it. */
    public void reload() {
        migration = command.ledger().again(migration);
    }

    /** A command for this table, ready to paste. */
    public String suggest(String verb) {
        return "keyswap " + verb + " " + ShellWord.of(migration.tableName());
    }

    public void claim(Collection<Relation> tables) {
        claims.claim(tables.stream().map(Relation::oid).toList());
    }

    /** The migration's scope, as the ledger has it. */
    public StoredScope stored() {
        return new StoredScope(command.ledger(), migration);
    }

    public void tell(String message) {
        command.tell(listener -> listener.notice(message));
    }

    /** Tells the operator, and keeps it in the history. */
    public void note(String action, String message) {
        history().add(action, message);
        tell(message);
    }

    /** Does work that can be left for later. False if it stopped because a rollback is waiting for the tables. */
    public boolean givingWay(Runnable task) {
        return runner.monitor().unlessCancelled(TableClaims.isWanted(migration.table()), task);
    }
}
