package io.keyswap.lifecycle;

import io.keyswap.catalog.Catalog;
import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Managed;
import io.keyswap.catalog.Relation;
import io.keyswap.command.Command;
import io.keyswap.command.Monitor;
import io.keyswap.command.TableClaims;
import io.keyswap.execute.PendingWork;
import io.keyswap.execute.Work;
import io.keyswap.execute.backfill.ReplicaLag;
import io.keyswap.execute.hook.HookCalls;
import io.keyswap.layout.Layout;
import io.keyswap.ledger.Controls;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Outcome;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.scope.Job;
import io.keyswap.scope.Scope;
import io.keyswap.strategy.Strategy;
import io.keyswap.strategy.StrategyPlan;
import io.keyswap.survey.Depth;
import io.keyswap.survey.StoredScope;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The command run: it puts a migration into the ledger or finds it there, and hands it on to its stages. */
public final class Run {
    private final Request request;
    private final Command command;
    private final Spec spec;
    private final long table;

    private Run(Command command, Spec spec) {
        request = Request.of(command, spec);
        this.command = command;
        this.spec = request.spec();
        table = request.table();
    }

    public static Outcome until(Command command, Spec spec, Stage until) {
        Run start = new Run(command, spec);
        Scope asked = start.request.asked();
        Layout.of(Managed.among(command.session(), List.of(start.table)))
                .accept(command.settings().throttle());
        Duration maxLag = command.settings().throttle().maxLag();
        if (maxLag != null && !maxLag.isZero()) {
            ReplicaLag.requireVisible(command.session());
        }
        if (start.isFinishedBesideAnother(asked)) {
            return start.nothingToDo(asked);
        }
        try (TableClaims claims = new TableClaims(command);
                Monitor monitor = new Monitor(command)) {
            claims.claim(List.of(start.table));
            Optional<Migration> open = start.request.unfinished(asked);
            if (open.isPresent()) {
                claims.claim(List.of(open.get().table()));
                return start.proceed(start.resume(open.get(), asked, claims, monitor), until, false);
            }
            start.cleanUpAfterEarlier(asked, claims, monitor);
            return start.begin(Strategies.of(start.spec), asked, claims, monitor)
                    .map(begun -> start.proceed(begun, until, true))
                    .orElseGet(() -> start.nothingToDo(asked));
        }
    }

    private Outcome proceed(OpenMigration open, Stage until, boolean begun) {
        Work work = open.work();
        work.give(spec);
        new Controls(command.ledger(), work.migration().id())
                .limit(command.settings().throttle());
        if (open.state().isNewKeyLive()) {
            return Cutover.run(open);
        }
        State before = open.state();
        work.runner().obeyPause();
        new PendingWork(work).finish(true);
        open.stages().advance(until);
        if (until == Stage.CUTOVER) {
            return Cutover.run(open);
        }
        if (until == Stage.VERIFY) {
            open.stages().whileReady();
        }
        boolean changed = begun || command.hasChanged() || before != open.state();
        return open.outcome(
                (changed ? "The" : "All is done already: the") + " migration of " + open.table() + " is " + open.state()
                        + ".",
                changed);
    }

    private <P extends StrategyPlan> Optional<OpenMigration> begin(
            Strategy<P> strategy, Scope asked, TableClaims claims, Monitor monitor) {
        if (isFinishedAlready(asked)) {
            return Optional.empty();
        }
        P plan = strategy.plan(command, request.fresh(asked), Depth.NEXT_SWAP);
        if (plan.hasNothingToDo()) {
            request.accept(request.inspectUnchanged(plan));
            return Optional.empty();
        }
        Job job = plan.job();
        claims.claim(job.tables().stream().map(Relation::oid).toList());
        request.accept(request.inspect(plan, monitor, true));
        plan.notices().forEach(line -> command.tell(listener -> listener.notice(line)));
        command.stop().check();
        command.createLedger();
        if (new Abandoned(command).endThoseInTheWayOf(job)) {
            return begin(strategy, asked, claims, monitor);
        }
        Work work = new Work(
                command,
                claims,
                monitor,
                command.ledger().start(table, spec, job.scope().origin(), StoredScope.membersOf(job)));
        // The prechecks may have taken hours, and another owner may have taken the schema's name.
        Catalog.Signature signature = job.catalog().signature();
        boolean current = command.session().value(signature.query()).equals(Optional.of(signature.value()))
                && command.ledger().schema().equals(job.helpers().name());
        return Optional.of(OpenMigration.of(work, strategy, Optional.of(plan).filter(fresh -> current)));
    }

    /** An application that asks for its public id at every start must still start while the table has a later migration. */
    private boolean isFinishedBesideAnother(Scope asked) {
        return command.unfinishedMigration(table)
                        .filter(other -> !new StoredScope(command.ledger(), other)
                                .columnName()
                                .equals(asked.column()))
                        .filter(other -> !request.isSame(other, asked))
                        .isPresent()
                && Strategies.of(spec).plan(command, asked, Depth.NEXT_SWAP).hasNothingToDo();
    }

    /** A primary key's old objects may go only once no rollback can need them, which is after finalize. */
    private void cleanUpAfterEarlier(Scope asked, TableClaims claims, Monitor monitor) {
        command.migration(table)
                .filter(migration -> spec.rowHook().isPresent()
                        && migration.state() == State.DONE
                        && request.isSame(migration, asked))
                .ifPresent(migration -> {
                    Work work = new Work(command, claims, monitor, migration);
                    work.give(spec);
                    HookCalls.of(work).cleanUp();
                });
    }

    /** Takes in hazards that are allowed, and references that are declared, only now. */
    private OpenMigration resume(Migration migration, Scope asked, TableClaims claims, Monitor monitor) {
        Scope scope = request.resumed(migration, asked);
        command.ledger().saveSpec(migration.id(), scope.spec());
        OpenMigration open = OpenMigration.of(
                new Work(command, claims, monitor, command.migration(table).orElseThrow()));
        if (!asked.references().isEmpty() && !migration.state().isNewKeyLive()) {
            open.plan().declare(asked.references());
        }
        return open;
    }

    /** New keys or the user's own conversion would be applied a second time, which no type tells. */
    private boolean isFinishedAlready(Scope asked) {
        boolean hasNewType = asked.oldType().equals(asked.newType())
                && asked.column().equals(asked.key().name());
        boolean repeats = command.migration(table)
                .filter(migration -> migration.state() == State.DONE && request.isSame(migration, asked))
                .isPresent();
        return hasNewType
                && (repeats || spec.adopt())
                && (spec.generate().isPresent() || spec.using().isPresent());
    }

    private Outcome nothingToDo(Scope asked) {
        Relation relation = Objects.requireNonNull(
                new CatalogReader(command.session()).relations(List.of(table)).get(table));
        String leftover = relation.findColumn("old" + asked.key().name())
                .filter(column -> spec.adopt())
                .map(column -> " The swap was finished by hand, and left the column " + column.name()
                        + ". Drop it when nothing needs it.")
                .orElse("");
        return new Outcome(
                (command.hasChanged() ? "The row hook has cleaned up. " : "") + "All is done already: "
                        + relation.describe(asked.origin().column())
                        + " " + Strategies.of(spec).finished(asked)
                        + (asked.keys().size() > 1 ? " The other keys need no change either." : "") + leftover,
                command.hasChanged(),
                command.migration(table)
                        .map(migration -> new Statuses(command).of(migration, false))
                        .orElse(null),
                null);
    }
}
