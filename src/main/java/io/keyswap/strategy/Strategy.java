package io.keyswap.strategy;

import io.keyswap.command.Command;
import io.keyswap.execute.Work;
import io.keyswap.finding.Code;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.scope.Job;
import io.keyswap.scope.Scope;
import io.keyswap.step.HelperSchema;
import io.keyswap.survey.Depth;
import java.util.Set;

/** One way through the life cycle. Nothing outside a strategy's folder asks which one a migration has. */
public interface Strategy<P extends StrategyPlan> {
    /** As --strategy takes it. */
    String name();

    /** The findings of other strategies that it does not have. */
    default Set<Code> avoids() {
        return Set.of();
    }

    /** How it compares with the others, for the tables of any strategy's job. */
    Plan.Option option(Job job);

    /** Fails on options that it cannot work with. */
    void validate(Spec spec);

    /** Reads the catalog as it is now. It changes nothing. */
    P plan(Command command, Scope scope, Depth depth);

    Stages stages(Work work, CurrentPlan<P> plan);

    /** A query for every row's old and new value. */
    String mapping(Command command, Migration migration);

    /** Whether {@link Stages#upgrade} has anything to do. */
    default boolean needsUpgrade(Command command, Migration migration) {
        return false;
    }

    /** A statement that drops what it has outside the schema of helpers, for a migration that can no longer be planned. */
    default String dropHelpers(HelperSchema helpers, String routineId) {
        return "SELECT";
    }

    /** What a state means, in a sentence or two. */
    String summary(State state);

    /** It must be quick, and must not plan. */
    default Outlook outlook(Command command, Migration migration) {
        return migration.state() == State.SWAPPED ? Outlook.POSSIBLE : Outlook.NONE;
    }

    /** Says of a table that needs no change what it has already, after the name of its column. */
    default String finished(Scope asked) {
        return "and every column that refers to it are " + asked.newType() + ".";
    }
}
