package io.keyswap.strategy;

import io.keyswap.carrier.Swap;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.finding.Findings;
import io.keyswap.routine.Definition;
import io.keyswap.scope.Job;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Scan;
import io.keyswap.step.Script;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** A strategy's findings and steps for one reading of the catalog. It is data, and has no connection. */
public interface StrategyPlan {

    /**
     * The rows in which one column differs from its other side.
     *
     * @param ifDifferent statements that make later commands act on a difference
     */
    record Comparison(String column, Scan scan, List<String> ifDifferent) {
        public Comparison(String column, Scan scan) {
            this(column, scan, List.of());
        }
    }

    Job job();

    boolean hasNothingToDo();

    /** @param to the side that is to become live */
    void inspect(Side to, Findings findings);

    /** Looks at the statements that the server has seen lately, which may call these built-in functions. */
    default void inspectStatements(List<String> statements, List<Definition> builtIn, Findings findings) {}

    /** Tables of the strategy's own that a swap would make live. */
    default Collection<Relation> otherTables() {
        return List.of();
    }

    /** What a run that is starting should tell. */
    default List<String> notices() {
        return List.of();
    }

    /** Reads the data, before anything is changed, for what would stop the migration half way. */
    List<Scan> prechecks();

    /** Creates the functions that the prechecks call, in a transaction that is undone. */
    default List<Step> conversionFunctions() {
        return List.of();
    }

    /** All of a stage, as if nothing were done yet. Needs the trials of both sides. */
    List<Step> steps(PlanStage stage);

    /** Work for the moment before a swap, which changes nothing that the swap was planned on. */
    default List<Step> justBefore(Side to) {
        return List.of();
    }

    Swap swap(Side to);

    /** @param keptAs the name under which the key's table keeps that side */
    void inspectCleanup(Side side, Optional<String> keptAs, Findings findings);

    /** Drops one side and every helper. */
    List<Step> cleanup(Side side, Optional<String> keptAs);

    /** Empty while a column that holds the key has no other side yet. */
    Optional<List<Comparison>> comparisons();

    /** The name of the column that holds a member's new values until cutover, if there is one. */
    Optional<String> shadowOf(ColumnName column);

    /** The steps as a script that runs without keyswap. */
    Script script();
}
