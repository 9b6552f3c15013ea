package io.keyswap.execute;

import io.keyswap.catalog.Catalog;
import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Relation;
import io.keyswap.ledger.Controls;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Outcome;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.plan.Adoption;
import io.keyswap.plan.Job;
import io.keyswap.plan.Planner;
import io.keyswap.plan.PublicId;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The command run: it puts a migration into the ledger or finds it there, and hands it on to its stages. */
public final class Start {
    private final Request request;
    private final Command command;
    private final Spec spec;
    private final long table;

    private Start(Command command, Spec spec) {
        request = Request.of(command, spec);
        this.command = command;
        this.spec = spec;
        table = request.table();
    }

    public static Outcome run(Command command, Spec spec, Stage until) {
        Start start = new Start(command, spec);
        Job.Scope asked = start.request.asked();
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
                return start.proceed(start.resume(open.get(), asked, claims, monitor), until, false);
            }
            start.cleanUpAfterEarlier(asked, claims, monitor);
            Optional<Work> begun = spec.addColumn().isPresent()
                    ? start.beginPublicId(asked, claims, monitor)
                    : start.begin(asked, claims, monitor);
            return begun.map(work -> start.proceed(work, until, true)).orElseGet(() -> start.nothingToDo(asked));
        }
    }

    private Outcome proceed(Work work, Stage until, boolean begun) {
        work.give(spec);
        String name = work.migration().tableName();
        new Controls(command.ledger(), work.migration().id())
                .limit(command.settings().throttle());
        Stages stages = new Stages(work);
        if (work.state().isNewKeyLive()) {
            return new Swaps(work, stages).cutover();
        }
        State before = work.state();
        work.runner().obeyPause();
        if (work.isPublicId()) {
            new PublicIds(work).advance(until);
        } else {
            new Aftermath(work).finish(true);
            stages.advance(until);
            if (until == Stage.VERIFY) {
                new KeyHooks(work).deliver();
            }
        }
        if (until == Stage.CUTOVER) {
            return new Swaps(work, stages).cutover();
        }
        boolean changed = begun || command.hasChanged() || before != work.state();
        return work.outcome(
                changed
                        ? "The migration of " + name + " is " + work.state() + "."
                        : "All is done already: the migration of " + name + " is " + work.state() + ".",
                changed,
                null);
    }

    private Optional<Work> begin(Job.Scope asked, TableClaims claims, Monitor monitor) {
        if (isFinishedAlready(asked)) {
            return Optional.empty();
        }
        Planner planner = new Survey(command).of(request.fresh(asked), Survey.Depth.NEXT_SWAP);
        if (planner.hasNothingToDo()) {
            return Optional.empty();
        }
        Job job = planner.job();
        claims.claim(job.tables().stream().map(Relation::oid).toList());
        request.accept(request.inspect(planner, monitor, true));
        if (spec.adopt()) {
            new Adoption(job).report().forEach(line -> command.tell(listener -> listener.notice(line)));
        }
        Work work = record(job, claims, monitor);
        Catalog.Signature signature = job.catalog().signature();
        // The prechecks may have taken hours.
        if (command.session()
                .value(signature.query())
                .filter(signature.value()::equals)
                .isPresent()) {
            work.assume(planner);
        }
        return Optional.of(work);
    }

    private Optional<Work> beginPublicId(Job.Scope asked, TableClaims claims, Monitor monitor) {
        PublicId id = request.publicId(asked);
        if (request.isFinished(id)) {
            return Optional.empty();
        }
        request.accept(request.inspect(id, monitor, true));
        return Optional.of(record(id.job(), claims, monitor));
    }

    /** An application that asks for its public id at every start must still start while the table has a later migration. */
    private boolean isFinishedBesideAnother(Job.Scope asked) {
        return spec.addColumn().isPresent()
                && command.unfinishedMigration(table)
                        .filter(other -> !other.spec().addColumn().equals(spec.addColumn()))
                        .isPresent()
                && request.isFinished(request.publicId(asked));
    }

    private Work record(Job job, TableClaims claims, Monitor monitor) {
        command.stop().check();
        command.createLedger();
        return new Work(
                command,
                claims,
                monitor,
                command.ledger().start(table, spec, job.scope().origin(), Recollection.membersOf(job)));
    }

    /** A primary key's old objects may go only once no rollback can need them, which is after finalize. */
    private void cleanUpAfterEarlier(Job.Scope asked, TableClaims claims, Monitor monitor) {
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
    private Work resume(Migration migration, Job.Scope asked, TableClaims claims, Monitor monitor) {
        Job.Scope scope = request.resumed(migration, asked);
        command.ledger().saveSpec(migration.id(), scope.spec());
        Work work = new Work(command, claims, monitor, command.migration(table).orElseThrow());
        if (!asked.references().isEmpty() && !migration.state().isNewKeyLive()) {
            work.declare(asked.references());
        }
        return work;
    }

    /** New keys or the user's own conversion would be applied a second time, which no type tells. */
    private boolean isFinishedAlready(Job.Scope asked) {
        boolean hasNewType = asked.oldType().equals(asked.newType());
        boolean repeats = command.migration(table)
                .filter(migration -> migration.state() == State.DONE && request.isSame(migration, asked))
                .isPresent();
        return hasNewType
                && (repeats || spec.adopt())
                && (spec.generate().isPresent() || spec.using().isPresent());
    }

    private Outcome nothingToDo(Job.Scope asked) {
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
                        + (spec.addColumn().isPresent()
                                ? " is filled, unique and NOT NULL."
                                : " and every column that refers to it are " + asked.newType() + "." + leftover),
                command.hasChanged(),
                command.migration(table)
                        .map(migration -> new Statuses(command).of(migration, false))
                        .orElse(null),
                null);
    }
}
