package io.keyswap.execute;

import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.db.ShellWord;
import io.keyswap.ledger.Deliveries;
import io.keyswap.ledger.History;
import io.keyswap.ledger.Member;
import io.keyswap.ledger.Migration;
import io.keyswap.ledger.PendingSteps;
import io.keyswap.model.Event;
import io.keyswap.model.Outcome;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.plan.Findings;
import io.keyswap.plan.Job;
import io.keyswap.plan.Planner;
import io.keyswap.plan.Twin;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One migration while a command works on it: its tables claimed, and its plan kept up with the catalog. */
final class Work {
    private final Command command;
    private final TableClaims claims;
    private final Runner runner;
    private Migration migration;
    private Survey.Depth depth = Survey.Depth.NEXT_SWAP;
    private @Nullable Planner planner;
    private int plannedAt;
    private @Nullable Spec given;

    Work(Command command, TableClaims claims, Monitor monitor, Migration migration) {
        this.command = command;
        this.claims = claims;
        this.migration = migration;
        runner = new Runner(command, monitor, migration.id());
        runner.restrictHelpers();
    }

    /** Claims a table, and works on its latest migration. */
    static Outcome on(Command command, String table, Function<Work, Outcome> task) {
        long oid = command.requireMigration(table).table();
        try (TableClaims claims = new TableClaims(command);
                Monitor monitor = new Monitor(command)) {
            claims.claim(List.of(oid));
            return task.apply(
                    new Work(command, claims, monitor, command.migration(oid).orElseThrow()));
        }
    }

    Command command() {
        return command;
    }

    Runner runner() {
        return runner;
    }

    Migration migration() {
        return migration;
    }

    State state() {
        return migration.state();
    }

    History history() {
        return new History(command.ledger(), migration.id());
    }

    PendingSteps pending() {
        return new PendingSteps(command.ledger(), migration.id());
    }

    Deliveries deliveries() {
        return new Deliveries(command.ledger(), migration.id());
    }

    Job.Origin origin() {
        return Recollection.origin(migration);
    }

    boolean isPublicId() {
        return migration.spec().addColumn().isPresent();
    }

    /** The spec as run was given it, with the generator and the row hook, which the ledger cannot store. */
    Optional<Spec> given() {
        return Optional.ofNullable(given);
    }

    void give(Spec spec) {
        given = spec;
    }

    /** Records the end of a stage, unless the migration is further already. */
    void reach(Stage stage, State reached) {
        if (state().compareTo(reached) < 0) {
            moveTo(reached);
            history().add(stage.name().toLowerCase(Locale.ROOT), "The migration is " + reached + ".");
        }
    }

    /** How long the latest transaction of this kind held its locks. */
    @Nullable
    Double lockHeldBy(String action) {
        return history().events().stream()
                .filter(event -> event.action().equals(action))
                .reduce((earlier, later) -> later)
                .map(Event::lockHeldMillis)
                .orElse(null);
    }

    void moveTo(State state) {
        command.session().execute(command.ledger().stateSql(migration.id(), state));
        reload();
    }

    /** Reads the ledger again, after a transaction that changed it. */
    void reload() {
        migration = command.migration(migration.table()).orElseThrow();
    }

    void planOnlyCleanup() {
        depth = Survey.Depth.CLEANUP;
        forgetPlan();
    }

    void forgetPlan() {
        planner = null;
    }

    /** Takes in references that were not declared when the migration started. */
    void declare(Map<ColumnName, Optional<String>> references) {
        assume(survey(references));
    }

    /** Starts from a plan that was made a moment ago. */
    void assume(Planner fresh) {
        planner = fresh;
        plannedAt = runner.changes();
    }

    /** The plan, made again if a step has run since. It ends the command if the schema has become unfit. */
    Planner planner() {
        if (planner == null || plannedAt != runner.changes()) {
            Planner fresh = survey(Map.of());
            assume(fresh);
            return fresh;
        }
        return planner;
    }

    Planner plannerForBothWays() {
        return new Survey(command).of(new Recollection(command.ledger(), migration).scope(), Survey.Depth.BOTH_WAYS);
    }

    /** The plan for taking something back, which no finding may stand in the way of. */
    Planner plannerForUndo() {
        return new Survey(command).of(new Recollection(command.ledger(), migration).scope(), Survey.Depth.CLEANUP);
    }

    Outcome outcome(String message, boolean changed, @Nullable Double lockHeldMillis) {
        if (changed) {
            runner.restrictHelpers();
        }
        return new Outcome(message, changed, new Statuses(command).of(migration, false), lockHeldMillis);
    }

    /** A command for this table, ready to paste. */
    String suggest(String verb) {
        return "keyswap " + verb + " " + ShellWord.of(migration.tableName());
    }

    private Planner survey(Map<ColumnName, Optional<String>> moreReferences) {
        if (depth != Survey.Depth.CLEANUP) {
            new Recollection(command.ledger(), migration)
                    .renameCaptured(command.ledger())
                    .ifPresent(step -> runner.run(List.of(step)));
        }
        Recollection recollection = new Recollection(command.ledger(), migration);
        Job.Scope known = recollection.scope();
        Planner fresh = new Survey(command).of(known.with(known.spec(), moreReferences), depth);
        Job job = fresh.job();
        claims.claim(job.tables().stream().map(Relation::oid).toList());
        if (depth != Survey.Depth.CLEANUP) {
            Findings findings = new Findings(migration.spec().allowed());
            fresh.inspect(job.live().other(), findings);
            Overlaps.inspect(command, job, findings);
            command.requireNoBlockers(findings.list());
        }
        recollection.renames().forEach(rename -> note("rename", rename));
        List<Member> members = recollection.membersNow(job);
        if (depth != Survey.Depth.CLEANUP && !members.equals(recollection.members())) {
            remember(job, known, members);
        }
        return fresh;
    }

    private void remember(Job job, Job.Scope known, List<Member> members) {
        List<String> statements = new ArrayList<>(command.ledger().membersSql(migration.id(), members));
        for (Twin twin : job.twins()) {
            if (known.twins().stream().noneMatch(other -> other.column().equals(twin.column()))) {
                note("take-in", job.describe(twin) + " has come to hold the key, and is taken in.");
                if (job.shadowOf(twin, job.live().other()).isEmpty()) {
                    statements.add(command.ledger().stateSql(migration.id(), State.STARTED));
                }
            }
        }
        command.session().commit(statements);
        reload();
    }

    private void note(String action, String message) {
        history().add(action, message);
        command.tell(listener -> listener.notice(message));
    }
}
