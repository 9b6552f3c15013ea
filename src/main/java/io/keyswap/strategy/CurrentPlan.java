package io.keyswap.strategy;

import io.keyswap.catalog.ColumnName;
import io.keyswap.command.Command;
import io.keyswap.execute.Work;
import io.keyswap.finding.Findings;
import io.keyswap.ledger.Ledger;
import io.keyswap.ledger.Member;
import io.keyswap.model.State;
import io.keyswap.scope.Job;
import io.keyswap.scope.Scope;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import io.keyswap.survey.Depth;
import io.keyswap.survey.Overlaps;
import io.keyswap.survey.StoredScope;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A migration's plan, kept up with the catalog while a command works. What it takes in goes into the ledger. */
public final class CurrentPlan<P extends StrategyPlan> {
    private final Work work;
    private final Strategy<P> strategy;
    private @Nullable P plan;
    private int plannedAt;

    public CurrentPlan(Work work, Strategy<P> strategy) {
        this.work = work;
        this.strategy = strategy;
    }

    /** The plan, made again if a step has run since. It ends the command if the schema has become unfit. */
    public P get() {
        return plan == null || plannedAt != work.runner().changes() ? declare(Map.of()) : plan;
    }

    /** Makes the next {@link #get} read the catalog again. */
    public void forget() {
        plan = null;
    }

    /** Starts from a plan that was made a moment ago. */
    public void assume(P fresh) {
        plan = fresh;
        plannedAt = work.runner().changes();
    }

    /** The plan for taking something back, which no finding may stand in the way of. */
    public P forUndo() {
        P fresh = strategy.plan(work.command(), work.stored().scope(), Depth.CLEANUP);
        work.claim(fresh.job().tables());
        return fresh;
    }

    /** The plan that has the swap back too. */
    public P bothWays() {
        return strategy.plan(work.command(), work.stored().scope(), Depth.BOTH_WAYS);
    }

    /** Plans again, with references that were not declared when the migration started. */
    public P declare(Map<ColumnName, Optional<String>> moreReferences) {
        Command command = work.command();
        work.stored().renameCaptured(command.ledger()).ifPresent(step -> work.runner()
                .run(List.of(step)));
        StoredScope stored = work.stored();
        Scope known = stored.scope();
        P fresh = strategy.plan(command, known.with(known.spec(), moreReferences), Depth.NEXT_SWAP);
        Job job = fresh.job();
        work.claim(job.tables());
        work.claim(fresh.otherTables());
        Findings findings = new Findings(work.migration().spec().allowed());
        fresh.inspect(job.live().other(), findings);
        Overlaps.inspect(command, job, findings);
        command.requireNoBlockers(findings.list());
        stored.renames().forEach(rename -> work.note("rename", rename));
        List<Member> members = stored.membersNow(job);
        if (!members.equals(stored.members())) {
            remember(job, known, members);
        }
        assume(fresh);
        return fresh;
    }

    private void remember(Job job, Scope known, List<Member> members) {
        Ledger ledger = work.command().ledger();
        List<String> statements =
                new ArrayList<>(ledger.membersSql(work.migration().id(), members));
        for (Twin twin : job.twins()) {
            if (known.twins().stream().noneMatch(other -> other.column().equals(twin.column()))) {
                work.note("take-in", job.describe(twin) + " has come to hold the key, and is taken in.");
                if (job.live() == Side.OLD && job.shadowOf(twin, Side.NEW).isEmpty()) {
                    statements.add(ledger.stateSql(work.migration().id(), State.STARTED));
                }
            }
        }
        work.command().session().commit(statements);
        work.reload();
    }
}
