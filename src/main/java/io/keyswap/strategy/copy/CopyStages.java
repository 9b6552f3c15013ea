package io.keyswap.strategy.copy;

import static io.keyswap.step.Steps.join;

import io.keyswap.command.Failures;
import io.keyswap.command.Setback;
import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import io.keyswap.execute.Runner;
import io.keyswap.execute.Work;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import io.keyswap.strategy.CurrentPlan;
import io.keyswap.strategy.Stages;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;

/** Brings the copies on either side into step. Each stage first does what is missing of those before it. */
final class CopyStages extends Stages {
    /** How many rounds in a row may leave a backlog that is no smaller. */
    private static final int MAX_ROUNDS_BEHIND = 5;

    private static final int MAX_RECOPIES = 2;

    private final Work work;
    private final Runner runner;
    private final CurrentPlan<CopyPlan> plan;
    private boolean swapFollows;
    private int recopies;

    CopyStages(Work work, CurrentPlan<CopyPlan> plan) {
        super(work, plan);
        this.work = work;
        this.plan = plan;
        runner = work.runner();
    }

    @Override
    protected void prepare() {
        runner.run(plan.get().conversionFunctions());
        through(Side.NEW, Stage.PREPARE);
    }

    @Override
    protected void backfill() {
        through(Side.NEW, Stage.BACKFILL);
    }

    @Override
    protected void index() {
        through(Side.NEW, Stage.INDEX);
    }

    @Override
    protected void verify() {
        through(
                Side.NEW,
                work.state() != State.READY || (!swapFollows && work.command().hasChanged())
                        ? Stage.CUTOVER
                        : Stage.VERIFY);
    }

    @Override
    public void atRest() {
        if (!plan.get().job().tables().isEmpty()) {
            runner.run(List.of(plan.get().helpers().limitDirectWrites(true)));
        }
    }

    @Override
    public boolean catchUp(Side to) {
        swapFollows = true;
        if (to == Side.NEW) {
            advance(Stage.VERIFY);
        } else {
            through(to, Stage.VERIFY);
        }
        return true;
    }

    @Override
    public void whileSwapped() {
        through(Side.OLD, Stage.VERIFY);
    }

    /** @param last CUTOVER has the swaps tried too */
    private void through(Side to, Stage last) {
        for (int replans = 0; ; Setback.requireSettled(++replans)) {
            try {
                runner.run(plan.get().obstacles(to));
                run(to, CopyWork::prepare);
                if (last.compareTo(Stage.BACKFILL) >= 0) {
                    run(to, CopyWork::copyRows);
                }
                if (last.compareTo(Stage.INDEX) >= 0) {
                    run(to, CopyWork::dropIndexes);
                    run(to, CopyWork::buildIndexes);
                }
                if (last.compareTo(Stage.VERIFY) >= 0) {
                    bringIntoStep(plan.get().work(to));
                }
                if (last == Stage.CUTOVER) {
                    CopyPlan both = plan.bothWays();
                    runner.tryOut(both.rehearsal(), both.job().catalog().signature());
                }
                return;
            } catch (Setback setback) {
                if (setback.kind() == Setback.Kind.OBSTACLE) {
                    throw Failures.blocked(setback.findings(), work.command().hasChanged());
                }
                if (setback.kind() == Setback.Kind.OUT_OF_STEP && ++recopies > MAX_RECOPIES) {
                    throw Failures.blocked(setback.findings(), true);
                }
                plan.forget();
            } catch (KeyswapException failure) {
                // A statement that was planned for the table as it was fails in its own way.
                if (!(failure.getCause() instanceof SqlFailure cause)
                        || !cause.isAboutStatement()
                        || !hasChangedUnderneath(to)) {
                    throw failure;
                }
            }
        }
    }

    private boolean hasChangedUnderneath(Side to) {
        plan.forget();
        CopyWork now = plan.get().work(to);
        return recopies++ < MAX_RECOPIES && now.copies().stream().anyMatch(now::isStale);
    }

    private void run(Side to, Function<CopyWork, List<Step>> part) {
        List<Step> steps = part.apply(plan.get().work(to));
        if (!steps.isEmpty()) {
            runner.run(steps);
            plan.forget();
        }
    }

    private void bringIntoStep(CopyWork copies) {
        List<Step> settle = copies.settle();
        List<TableCopy> behind = copies.behind();
        if (!behind.isEmpty()) {
            runner.run(join(
                    copies.log(behind::contains), List.of(plan.get().helpers().limitDirectWrites(false))));
            behind.forEach(copy -> catchUp(copies, copy));
        }
        for (TableCopy copy : copies.unverified()) {
            try {
                compare(copy);
                work.command().session().execute(copies.recordComparison(copy, true));
            } catch (Setback differs) {
                work.command().session().execute(copies.recordComparison(copy, false));
                work.tell("The copy of " + copy.table().sql() + " differs from it, and is made again.");
                throw differs;
            }
        }
        runner.run(settle);
        if (!settle.isEmpty()) {
            plan.forget();
        }
    }

    /** The checksums read both tables, so they are a step of their own that the operator sees. */
    private void compare(TableCopy copy) {
        Scan comparison = copy.comparison();
        if (!runner.holds(comparison.description(), Objects.requireNonNull(comparison.doneWhen()))) {
            runner.run(
                    List.of(comparison.unconditional("Compare " + copy.table().sql() + " with its copy, row by row")));
        }
    }

    /** Each round applies all that was logged before it, and so should leave less for the next. */
    private void catchUp(CopyWork copies, TableCopy copy) {
        Session session = work.command().session();
        long least = Long.MAX_VALUE;
        int roundsBehind = 0;
        for (long backlog = session.number(copy.backlog());
                backlog > CopyWork.LAST_ENTRIES / 10;
                backlog = session.number(copy.backlog())) {
            roundsBehind = backlog < least ? 0 : roundsBehind + 1;
            least = Math.min(least, backlog);
            if (roundsBehind > 0 && backlog <= CopyWork.LAST_ENTRIES / 2) {
                break;
            }
            if (roundsBehind == MAX_ROUNDS_BEHIND) {
                throw KeyswapException.busy(String.format(
                        Locale.ROOT,
                        "Busy: keyswap cannot catch up with the writes to %s. After %d more rounds, %,d are waiting in its log.\n"
                                + "No data is lost. Run the same command again when the table is quieter.",
                        copy.table().sql(),
                        MAX_ROUNDS_BEHIND,
                        backlog));
            }
            runner.run(List.of(copies.applyLog(copy)));
        }
        runner.run(List.of(copies.writeDirectly(copy)));
    }
}
