package io.keyswap.lifecycle;

import io.keyswap.command.Command;
import io.keyswap.command.Monitor;
import io.keyswap.command.TableClaims;
import io.keyswap.execute.Work;
import io.keyswap.ledger.Migration;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.State;
import io.keyswap.strategy.CurrentPlan;
import io.keyswap.strategy.Stages;
import io.keyswap.strategy.Strategy;
import io.keyswap.strategy.StrategyPlan;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A migration whose tables this command has claimed, with its strategy's plan and stages. */
record OpenMigration(Work work, CurrentPlan<?> plan, Stages stages) {
    /** Claims a table, and works on its latest migration. */
    static Outcome on(Command command, String table, Function<OpenMigration, Outcome> task) {
        return on(command, table, false, task);
    }

    /** @param urgent whether a command that is only validating should give way */
    static Outcome on(Command command, String table, boolean urgent, Function<OpenMigration, Outcome> task) {
        long oid = command.requireMigration(table).table();
        try (TableClaims claims = new TableClaims(command);
                Monitor monitor = new Monitor(command)) {
            if (urgent) {
                claims.claimUrgently(oid);
            }
            claims.claim(List.of(oid));
            // The command that had the tables may have swapped them for others.
            Migration migration = command.requireMigration(table);
            claims.claim(List.of(migration.table()));
            return task.apply(of(new Work(command, claims, monitor, migration)));
        }
    }

    static OpenMigration of(Work work) {
        return of(work, Strategies.of(work.migration().spec()), Optional.empty());
    }

    /** @param fresh a plan that was made a moment ago */
    static <P extends StrategyPlan> OpenMigration of(Work work, Strategy<P> strategy, Optional<P> fresh) {
        CurrentPlan<P> plan = new CurrentPlan<>(work, strategy);
        fresh.ifPresent(plan::assume);
        return new OpenMigration(work, plan, strategy.stages(work, plan));
    }

    State state() {
        return work.state();
    }

    String table() {
        return work.migration().tableName();
    }

    Outcome outcome(String message, boolean changed) {
        return outcome(message, changed, null);
    }

    Outcome outcome(String message, boolean changed, @Nullable Double lockHeldMillis) {
        if (state() == State.READY || state() == State.SWAPPED) {
            bestEffort("", stages::atRest);
        }
        if (changed) {
            work.runner().restrictHelpers();
        }
        return new Outcome(message, changed, new Statuses(work.command()).of(work.migration(), false), lockHeldMillis);
    }

    /** Does work that the command can succeed without. */
    void bestEffort(String otherwise, Runnable task) {
        try {
            task.run();
        } catch (KeyswapException failure) {
            work.tell(otherwise + " " + failure.getMessage());
        }
    }
}
