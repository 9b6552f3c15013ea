package io.keyswap.runbook;

import io.keyswap.db.SqlFailure;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.file.Phase;
import io.keyswap.runbook.file.Runbook;
import io.keyswap.runbook.shell.SuggestedCommands;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Takes one key on one target through its stages, each behind its gate and between its hooks. */
final class StagedRun implements Task<Outcome> {

    private final Runbook runbook;
    private final TargetConnection connection;
    private final Runbook.Key key;
    private final String table;
    private final RunScope scope;
    private final HookRunner hooks;
    private final SuggestedCommands commands;

    private boolean begun;

    /** Until prepare, the table's latest migration may be an earlier one that has ended. */
    private boolean owned;

    private boolean accompanied;
    private boolean changed;
    private String message = "";
    private @Nullable Double lockHeldMillis;
    private @Nullable GateWait waiting;

    StagedRun(
            RunScope scope,
            TargetConnection connection,
            Runbook.Key key,
            HookRunner hooks,
            SuggestedCommands commands) {
        this.runbook = scope.runbook();
        this.connection = connection;
        this.key = new Runbook.Key(hooks.equip(key.spec()), key.finish(), key.newSchemaUnused());
        this.table = key.table();
        this.scope = scope;
        this.hooks = hooks;
        this.commands = commands;
    }

    @Override
    public Optional<Outcome> attempt() {
        try {
            if (!begun && !begin()) {
                return Optional.of(new Outcome(table + " has nothing to change.", false, null, null));
            }
            begun = true;
            return advance();
        } catch (KeyswapException | SqlFailure error) {
            KeyswapException failure = TaskScheduler.explain(error);
            Optional.ofNullable(waiting).ifPresent(GateWait::leave);
            hooks.onFailure(failure);
            throw failure;
        }
    }

    @Override
    public Duration pause() {
        return waiting == null ? Duration.ZERO : waiting.pause();
    }

    /** Finds what is wrong with the key now, and not after hours at a gate. False if there is nothing to migrate. */
    private boolean begin() {
        Optional<Status> status = connection.call(keyswap -> keyswap.status(table));
        State state = status.map(Status::state).orElse(State.ABORTED);
        if (state == State.ABORTING) {
            throw KeyswapException.refused("An abort of " + table + " is half done. Finish it first. Next: keyswap "
                    + status.orElseThrow().nextCommand());
        }
        // Nothing may keep a rollback that is due from being made.
        if (state != State.SWAPPED || !RunbookHistory.read(connection, table).isRollbackDue()) {
            scope.checks().require();
            Optional.ofNullable(runbook.health()).ifPresent(health -> HealthWatch.proofread(health, connection));
        }
        owned = !state.isEnded();
        if (owned) {
            // Changes nothing, but refuses a migration that is not the one in this file.
            Phase.before(state)
                    .filter(done -> !state.isNewKeyLive())
                    .ifPresent(done -> connection.call(keyswap -> keyswap.run(key.spec(), done.harmlessStage())));
            return true;
        }
        if (state == State.DONE && isRepeat(status.orElseThrow())) {
            owned = true;
            return true;
        }
        Plan plan = connection.call(keyswap -> keyswap.plan(key.spec().scan(false)));
        if (!plan.blockers().isEmpty()) {
            throw KeyswapException.refused("Refused: "
                    + plan.blockers().stream().map(Finding::text).collect(Collectors.joining("\n\n"))
                    + "\nNothing was changed.");
        }
        owned = state == State.DONE && plan.stages().isEmpty();
        return owned || !plan.stages().isEmpty();
    }

    /** A plan cannot tell that new keys were generated, or an expression applied, already: it would do it again. */
    private boolean isRepeat(Status finished) {
        Spec spec = key.spec();
        return (spec.generate().isPresent() || spec.using().isPresent())
                && spec.addColumn().isEmpty()
                && spec.to()
                        .map(type -> connection.isSameType(type, finished.toType()))
                        .orElse(true);
    }

    private Optional<Outcome> advance() {
        while (true) {
            Optional<Status> status;
            try {
                status = owned ? connection.call(keyswap -> keyswap.status(table)) : Optional.empty();
            } catch (KeyswapException outage) {
                return sitOut(outage);
            }
            State state = status.map(Status::state).orElse(State.STARTED);
            if (state == State.ABORTING || state == State.ABORTED) {
                throw KeyswapException.failed("Someone aborted the migration of " + table + " meanwhile.");
            }
            Optional<Phase> next = Phase.after(state);
            boolean atSameGate = waiting != null && next.equals(Optional.of(waiting.phase()));
            if (!atSameGate) {
                waiting = null;
                accompanied &= state == State.SWAPPED;
                settle(state);
            }
            if (next.isEmpty() || next.get().isAfter(scope.last())) {
                return Optional.of(outcome(status.orElseThrow()));
            }
            if (!atSameGate) {
                arriveAt(next.get());
            }
            try {
                if (waiting != null && !waiting.isOpen()) {
                    return Optional.empty();
                }
            } catch (KeyswapException outage) {
                return sitOut(outage);
            }
            perform(next.get());
        }
    }

    /** A wait of days outlasts a restart of the server. */
    private Optional<Outcome> sitOut(KeyswapException outage) {
        if (waiting == null
                || outage.kind() != KeyswapException.Kind.FAILED
                || connection.stop().isRequested()) {
            throw outage;
        }
        waiting.keepWaiting("the server (" + outage.getMessage() + ")");
        return Optional.empty();
    }

    /** Does what follows the stage that was completed last, unless the history says that it is done. */
    private void settle(State state) {
        if (state == State.DONE
                && isHooked()
                && connection
                        .call(keyswap -> keyswap.run(key.spec(), Stage.VERIFY))
                        .changed()) {
            changed = true;
            message += " The row hook has cleaned up.";
        }
        if (state != State.SWAPPED) {
            Phase.before(state).ifPresent(this::afterHook);
            return;
        }
        if (runbook.health() != null && scope.first() == Phase.FINALIZE) {
            requireHealth();
        }
        if (!accompanied) {
            // Once the new key is live, a run only finishes what an interrupted cutover has left.
            accompany(copy -> copy.call(keyswap -> keyswap.run(key.spec(), Stage.VERIFY)));
        }
    }

    /** A cutover can go on validating long after its commit. The hook and the health checks do not wait for that. */
    private void accompany(Function<TargetConnection, Outcome> cutover) {
        accompanied = true;
        BackgroundCall call = new BackgroundCall(connection, cutover);
        try {
            Optional<Boolean> committed;
            boolean swapped;
            do {
                // A swap that an earlier command made is not announced, so the state is asked too.
                committed = call.awaitCommit(Duration.ofSeconds(1));
                swapped = committed.orElse(false)
                        || connection
                                .call(keyswap -> keyswap.status(table))
                                .map(Status::state)
                                .equals(Optional.of(State.SWAPPED));
            } while (committed.isEmpty() && !swapped);
            boolean watched = swapped && followCutover(call);
            remember(call.outcome());
            if (watched) {
                changed = true;
                message += " The health checks passed.";
            }
        } finally {
            call.cancel();
        }
    }

    /** @return whether there were health checks to pass */
    private boolean followCutover(BackgroundCall call) {
        Optional<HealthWatch> watch = watch();
        try {
            afterHook(Phase.CUTOVER);
        } catch (KeyswapException failure) {
            connection.stop().check();
            // The new key is live whatever the hook did, so it still needs watching.
            if (watch.isPresent()) {
                connection.listener().notice(String.valueOf(failure.getMessage()));
                watch.get().watch(call::cancel);
            }
            throw failure;
        }
        return watch.isPresent() && watch.get().watch(call::cancel);
    }

    private void afterHook(Phase done) {
        String hook = "after-" + done;
        if (!runbook.hooks().has(hook) || RunbookHistory.read(connection, table).hasRun(hook)) {
            return;
        }
        try {
            hooks.hook(hook);
        } catch (KeyswapException failure) {
            connection.stop().check();
            throw KeyswapException.failed(failure.getMessage() + " The " + done + " of " + table
                    + " is done, and the same command runs the hook again.");
        }
        RunbookHistory.write(connection, table, RunbookHistory.HOOK, hook);
    }

    private void requireHealth() {
        if (RunbookHistory.read(connection, table)
                .verdict()
                .filter(event -> event.action().equals(RunbookHistory.HEALTHY))
                .isEmpty()) {
            throw KeyswapException.refused("The health checks of " + table + " have not passed since its cutover."
                    + " Run " + commands.of("cutover") + " to continue them.");
        }
    }

    private void arriveAt(Phase phase) {
        if (scope.first().isAfter(phase)) {
            throw KeyswapException.refused(table + " is not ready for " + scope.first() + ": its next stage is " + phase
                    + ". Next: " + commands.of("run"));
        }
        Runbook.Gate gate = runbook.gates().get(phase);
        if (phase == Phase.CUTOVER) {

            // A scheduler that restarts a failed command must not swap back and forth.
            RunbookHistory history = RunbookHistory.read(connection, table);
            if (history.rollback().isPresent() && !history.isApproved(phase) && (gate == null || !gate.approve())) {
                throw KeyswapException.refused(table + " was rolled back, so the runbook does not cut it over again by"
                        + " itself.\nRepeat this command after " + approveCommand(phase));
            }
        }
        waiting = gate == null ? null : new GateWait(connection, table, phase, gate, approveCommand(phase), scope);
    }

    private void perform(Phase phase) {
        if (waiting != null && runbook.hooks().has("before-" + phase)) {
            waiting.awaitHook("before-" + phase);
        }
        try {
            hooks.hook("before-" + phase);
        } catch (KeyswapException failure) {
            connection.stop().check();
            throw KeyswapException.failed(failure.getMessage() + " The " + phase + " of " + table
                    + " did not start, and the same command runs the hook again.");
        }
        Duration lockWait = Optional.ofNullable(waiting)
                .flatMap(GateWait::timeLeft)
                .filter(left -> left.compareTo(connection.settings().lockWait()) < 0)
                .orElse(connection.settings().lockWait());
        Optional.ofNullable(waiting).ifPresent(GateWait::leave);
        waiting = null;
        switch (phase) {
            case PREPARE, BACKFILL, INDEX, VERIFY ->
                remember(connection.call(
                        keyswap -> keyswap.run(key.spec(), endOfStretch(phase).harmlessStage())));
            case CUTOVER ->
                accompany(copy -> copy.call(
                        lockWait,
                        keyswap -> isHooked() ? keyswap.run(key.spec(), Stage.CUTOVER) : keyswap.cutover(table)));
            case FINALIZE -> remember(connection.call(lockWait, keyswap -> keyswap.finish(table, key.finish())));
        }
    }

    private boolean isHooked() {
        return key.spec().rowHook().isPresent();
    }

    private void remember(Outcome outcome) {
        owned = true;
        changed |= outcome.changed();
        message = outcome.message();
        lockHeldMillis = outcome.lockHeldMillis() == null ? lockHeldMillis : outcome.lockHeldMillis();
    }

    /** Stages with nothing between them go in one run, which plans and scans once. */
    private Phase endOfStretch(Phase start) {
        Phase end = start;
        while (scope.last().isAfter(end) && Phase.VERIFY.isAfter(end)) {
            Phase next = Phase.values()[end.ordinal() + 1];
            if (runbook.hooks().has("after-" + end)
                    || runbook.hooks().has("before-" + next)
                    || runbook.gates().containsKey(next)) {
                break;
            }
            end = next;
        }
        return end;
    }

    private Outcome outcome(Status status) {
        return new Outcome(message.isEmpty() ? status.summary() : message, changed, status, lockHeldMillis);
    }

    private Optional<HealthWatch> watch() {
        return Optional.ofNullable(runbook.health())
                .map(health -> new HealthWatch(health, connection, table, hooks, approveCommand(Phase.CUTOVER)));
    }

    private String approveCommand(Phase phase) {
        return commands.of("approve") + " --stage " + phase;
    }
}
