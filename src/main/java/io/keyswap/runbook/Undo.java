package io.keyswap.runbook;

import io.keyswap.model.Event;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Rolls one key back or aborts it, between its hooks and behind no gate. */
record Undo(TargetConnection connection, String table, HookRunner hooks) {
    /** Ends at the commit, so that no other key waits for what follows. {@link #afterRollback} does that. */
    Outcome rollBack(String approveCommand) {
        return between("rollback", State::isNewKeyLive, state -> state == State.SWAPPED, () -> {
            BackgroundCall call = BackgroundCall.rollBack(connection, table);
            call.cancel();
            return new Outcome(
                    "Rolled back " + table + ". Run " + approveCommand + " to let the runbook cut over again.",
                    true,
                    status().orElse(null),
                    RunbookHistory.read(connection, table)
                            .rollback()
                            .map(Event::lockHeldMillis)
                            .orElse(null));
        });
    }

    /** Validates foreign keys and prepares the next cutover, where a rollback has left that to do. */
    Outcome afterRollback() {
        if (status().filter(found -> found.state() == State.READY && !found.running())
                        .isEmpty()
                || RunbookHistory.read(connection, table).rollback().isEmpty()) {
            return new Outcome("", false, null, null);
        }
        connection
                .listener()
                .notice("The original key of " + table
                        + " is live. What follows validates foreign keys and prepares the next cutover.");
        try {
            return connection.call(keyswap -> keyswap.rollback(table));
        } catch (KeyswapException failure) {
            throw KeyswapException.failed(
                    table + " is rolled back, but the work after that is not done. The same command finishes it.\n"
                            + failure.getMessage(),
                    failure);
        }
    }

    Outcome abort(boolean newSchemaUnused) {
        return between(
                "abort",
                state -> state != State.ABORTED,
                state -> !state.isNewKeyLive(),
                () -> connection.call(keyswap -> keyswap.abort(table, newSchemaUnused)));
    }

    /**
     * @param applies the states in which the API is called, to do the work or to say why it cannot
     * @param possible those of them in which the hooks run
     */
    private Outcome between(
            String command, Predicate<State> applies, Predicate<State> possible, Supplier<Outcome> action) {
        Optional<Status> status = status();
        if (status.map(Status::state).filter(applies).isEmpty()) {
            return new Outcome(table + " needs no " + command + ".", false, status.orElse(null), null);
        }
        try {
            if (possible.test(status.get().state())) {
                hooks.hook("before-" + command);
            }
            Outcome outcome = action.get();
            hooks.hook("after-" + command);
            return outcome;
        } catch (KeyswapException failure) {
            hooks.onFailure(failure);
            throw failure;
        }
    }

    private Optional<Status> status() {
        return connection.call(keyswap -> keyswap.status(table));
    }
}
