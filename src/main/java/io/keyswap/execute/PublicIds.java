package io.keyswap.execute;

import io.keyswap.catalog.ColumnName;
import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import io.keyswap.ledger.Deliveries;
import io.keyswap.ledger.Deliveries.Phase;
import io.keyswap.ledger.Member;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.plan.Ddl;
import io.keyswap.plan.Findings;
import io.keyswap.plan.Job;
import io.keyswap.plan.PublicId;
import io.keyswap.plan.RowFill;
import java.util.List;
import java.util.Set;

/** The stages and endings of a public id. */
final class PublicIds {
    /** How often rows without an id may turn up between the last batch and the lock. */
    private static final int MAX_CATCH_UPS = 5;

    private final Work work;
    private final Runner runner;
    private final Session session;

    PublicIds(Work work) {
        this.work = work;
        runner = work.runner();
        session = work.command().session();
    }

    /** The plan for a migration, from the catalog as it is now. */
    static PublicId plan(Command command, Migration migration) {
        Recollection recollection = new Recollection(command.ledger(), migration);
        Job.Scope scope = recollection.scope();
        return new Survey(command)
                .publicId(
                        scope,
                        recollection
                                .column(Member.Role.ID)
                                .map(ColumnName::name)
                                .orElse(scope.origin().column()));
    }

    void advance(Stage until) {
        PublicId id = plan();
        Findings findings = new Findings(work.migration().spec().allowed());
        id.inspect(findings);
        work.command().requireNoBlockers(findings.list());
        if (!id.addColumn().isEmpty()) {
            runner.run(id.addColumn());
            id = plan();
        }
        remember(id);
        runner.run(id.prepare());
        runner.restrictHelpers();
        work.reach(Stage.PREPARE, State.PREPARED);
        if (until.compareTo(Stage.BACKFILL) >= 0) {
            if (work.origin().isMadeOutside()) {
                fillOutside();
            } else if (work.state() == State.PREPARED) {
                backfill(false);
            }
            work.reach(Stage.BACKFILL, State.BACKFILLED);
        }
        if (until.compareTo(Stage.INDEX) >= 0 && work.state() == State.BACKFILLED) {
            runner.run(plan().index());
            work.reach(Stage.INDEX, State.INDEXED);
        }
        if (until.compareTo(Stage.VERIFY) >= 0) {
            if (!work.origin().isMadeOutside()) {
                prove();
            }
            work.reach(Stage.VERIFY, State.READY);
        }
    }

    Outcome cutover() {
        if (work.state() == State.READY || work.state() == State.SWAPPED) {
            runner.run(plan().refresh());
        }
        if (work.state().isNewKeyLive()) {
            cleanUp();
            return work.outcome(name() + " is NOT NULL already.", work.command().hasChanged(), null);
        }
        if (work.state() != State.READY) {
            throw Statuses.tooEarly(work, "cutover");
        }
        if (work.origin().isMadeOutside()) {
            closeAfterCatchingUp();
        }
        prove();
        commit(plan().require(), "cutover", State.SWAPPED);
        cleanUp();
        return work.outcome(
                "Every row has its " + name() + ", which is now NOT NULL. To go back, run " + work.suggest("rollback")
                        + ".",
                true,
                work.lockHeldBy("cutover"));
    }

    Outcome rollback() {
        if (work.state() == State.DONE) {
            throw KeyswapException.refused("Refused: " + name() + " is finalized, so there is nothing to go back to."
                    + "\nNothing was changed. Alter or drop the column by hand.");
        }
        if (work.state() != State.SWAPPED) {
            return work.outcome(
                    name() + " was not cut over, so there is nothing to roll back. To end its migration, run "
                            + work.suggest("abort") + ".",
                    false,
                    null);
        }
        commit(plan().release(), "rollback", State.READY);
        return work.outcome("Rolled back " + name() + ". Every id is kept.", true, work.lockHeldBy("rollback"));
    }

    /** A column that a hook has filled stays, since objects outside are named after its values. */
    Outcome abort() {
        PublicId id = plan();
        boolean inUse = work.origin().hooked()
                && id.addColumn().isEmpty()
                && session.holds(id.rows().anyFilled());
        boolean drops = work.origin().addsColumn() && !inUse;
        if (drops) {
            Findings findings = new Findings(Set.of());
            id.inspectDrop(findings);
            work.command().requireNoBlockers(findings.list());
        }
        String name = name();
        runner.run(id.unmute());
        commit(plan().abort(drops), "abort", State.ABORTED);
        work.deliveries().clear();
        return work.outcome(
                "Aborted the migration of " + name + ". "
                        + (drops ? "The original schema is back." : "The column stays, with the ids that it has."),
                true,
                null);
    }

    Outcome finish(Finish how) {
        if (how.keepOldAs() != null) {
            throw KeyswapException.usage("A public id has no old key. Leave --keep-old-as out.");
        }
        runner.run(plan().beforeFinish());
        commit(plan().finish(), "finalize", State.DONE);
        return work.outcome(
                "Finalized " + name() + ". It is unique and NOT NULL, and every helper is gone.", true, null);
    }

    private void backfill(boolean repair) {
        runner.muted(() -> plan().mute(), () -> runner.run(List.of(plan().backfill(repair))), () -> plan().unmute());
    }

    private void fillOutside() {
        RowFill fill = plan().rows();
        boolean hooked = work.origin().hooked();
        Deliveries deliveries = work.deliveries();
        if (session.holds(fill.anyPending()) || deliveries.any(Phase.PREPARE) || deliveries.any(Phase.DISCARD)) {
            HookCalls.requireGiven(work);
            Runnable batches = hooked
                    ? () -> new HookFill(work, fill, HookCalls.of(work)).run(true)
                    : () -> new GeneratorFill(work, fill).run();
            runner.muted(() -> plan().mute(), () -> runner.perform("Fill " + name(), batches), () -> plan().unmute());
        }
        // Rows may share an old object, so none goes while a row may yet need it.
        if (!session.holds(fill.anyPending())) {
            cleanUp();
        }
    }

    private void cleanUp() {
        work.given().flatMap(Spec::rowHook).ifPresent(hook -> new HookCalls(work, hook).cleanUp());
    }

    private void closeAfterCatchingUp() {
        for (int attempt = 0; attempt < MAX_CATCH_UPS; attempt++) {
            fillOutside();
            PublicId id = plan();
            try {
                runner.run(
                        id.close(),
                        "lock",
                        List.of(Setback.unless("NOT " + id.rows().anyPending())),
                        List.of());
                return;
            } catch (Setback emptyRows) {
                work.command().tell(listener -> listener.notice("New rows have no id yet."));
            }
        }
        throw KeyswapException.busy("Busy: the application keeps inserting rows without " + name()
                + ". Have it write the id itself, then run the same command again.");
    }

    private void prove() {
        for (boolean repaired = false; ; repaired = true) {
            PublicId id = plan();
            try {
                runner.run(List.of(id.close(), id.prove()));
                return;
            } catch (KeyswapException failure) {
                if (!(failure.getCause() instanceof SqlFailure cause) || !cause.is(SqlFailure.CHECK_VIOLATION)) {
                    throw failure;
                }
                runner.run(List.of(plan().reopen()));
                if (repaired || work.origin().isMadeOutside()) {
                    throw failure;
                }
                backfill(true);
            }
        }
    }

    /** Once the column exists it is known by its number, and may be renamed. */
    private void remember(PublicId id) {
        long migration = work.migration().id();
        List<Member> members = Recollection.membersOf(id);
        if (!members.equals(work.command().ledger().members(migration))) {
            session.commit(work.command().ledger().membersSql(migration, members));
        }
    }

    private void commit(Ddl step, String action, State state) {
        runner.run(
                step,
                action,
                List.of(),
                List.of(work.command().ledger().stateSql(work.migration().id(), state)));
        work.reload();
    }

    private PublicId plan() {
        return plan(work.command(), work.migration());
    }

    private String name() {
        return work.migration().tableName() + "." + Statuses.columnName(work.command(), work.migration());
    }
}
