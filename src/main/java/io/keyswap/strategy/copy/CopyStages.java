package io.keyswap.strategy.copy;

import io.keyswap.catalog.Relation;
import io.keyswap.command.Failures;
import io.keyswap.command.Setback;
import io.keyswap.db.SqlFailure;
import io.keyswap.execute.Runner;
import io.keyswap.execute.Work;
import io.keyswap.finding.Findings;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import io.keyswap.strategy.CurrentPlan;
import io.keyswap.strategy.Stages;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import io.keyswap.strategy.copy.sync.CopyObstacles;
import io.keyswap.strategy.copy.sync.TableCopy;
import io.keyswap.strategy.copy.sync.WriteLog;
import io.keyswap.survey.EventTriggers;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Brings the copies on either side into step. Each stage first does what is missing of those before it. */
final class CopyStages extends Stages {
    private static final int MAX_RECOPIES = 2;

    /** After this many swaps have found new entries in a log, a writer with too old a snapshot has to give way. */
    private static final int PATIENT_SWAPS = 3;

    private final Work work;
    private final Runner runner;
    private final CurrentPlan<CopyPlan> plan;

    /** The copies that this command has filled, each with the signature that the catalog had then. */
    private final Map<String, String> filled = new HashMap<>();

    private boolean upgraded;
    private boolean swapFollows;
    private int swapsPrepared;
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
    public void upgrade() {
        if (upgraded) {
            return;
        }
        // The new format's number keeps earlier releases away from what follows.
        work.command().createLedger();
        for (int replans = 0; FormerCopies.exist(work.command().session(), helpers()); ) {
            try {
                CopyPlan both = plan.bothWays();
                new FormerCopies(work, both.copies()).takeOver();
            } catch (Setback stale) {
                Setback.requireSettled(++replans);
            }
            plan.forget();
        }
        upgraded = true;
    }

    @Override
    public void atRest() {
        runner.run(List.of(helpers().closeWindow()));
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

    @Override
    public void beforeDropping(Side side) {
        if (work.state().compareTo(State.SWAPPED) <= 0) {
            upgrade();
            new LastLook(work, plan.forUndo().copies()).beforeEnding();
        }
    }

    @Override
    public List<String> dropCopies() {
        upgrade();
        CopySet copies = plan.forUndo().copies();
        CopyDependencies dependencies = new CopyDependencies(copies);
        Set<Relation> tables = dependencies.tables();
        if (!tables.isEmpty()) {
            new LastLook(work, copies).beforeDropping(copy -> tables.contains(copy.table()));
            runner.run(dependencies.drop());
        }
        return tables.stream()
                .filter(table -> !table.partition())
                .map(Relation::sql)
                .toList();
    }

    /** @param last CUTOVER has the swaps tried too */
    private void through(Side to, Stage last) {
        upgrade();
        for (int replans = 0; ; Setback.requireSettled(++replans)) {
            try {
                CopySet copies = plan.get().copies();
                run(new EmptyCopies(copies).hashIndexes(copy -> !copies.isStale(copy)));
                runner.run(new EmptyCopies(copies).admitOwners());
                runner.run(plan.get().obstacles(to));
                makeEmpty();
                if (last.compareTo(Stage.BACKFILL) >= 0) {
                    fill();
                }
                if (last.compareTo(Stage.INDEX) >= 0) {
                    run(steps().dropIndexes());
                    run(steps().buildIndexes(copy -> signature().equals(filled.get(copy.id()))));
                }
                if (last.compareTo(Stage.VERIFY) >= 0) {
                    compare();
                    bringIntoStep(swapFollows || last == Stage.CUTOVER);
                }
                if (last == Stage.CUTOVER) {
                    CopyPlan both = plan.bothWays().requireComplete();
                    runner.tryOut(both.rehearsal(), both.job().catalog().signature());
                } else if (last == Stage.VERIFY && swapFollows) {
                    // The swap is planned from this reading, and a deploy may have come since the indexes were built.
                    plan.get().requireComplete();
                }
                return;
            } catch (Setback setback) {
                if (setback.kind() == Setback.Kind.OBSTACLE) {
                    throw Failures.blocked(setback.findings(), work.command().hasChanged());
                }
            } catch (KeyswapException failure) {
                plan.forget();
                if (!(failure.getCause() instanceof SqlFailure cause) || !cause.isAboutStatement() || !mend(cause)) {
                    throw failure;
                }
            }
            plan.forget();
        }
    }

    /** Says whether it has found why a statement failed, so that another try will get further. */
    private boolean mend(SqlFailure failure) {
        CopySet copies = plan.get().copies();
        if (new BrokenChecks(work, copies).mend(failure)) {
            return true;
        }
        if (recopies++ >= MAX_RECOPIES) {
            return false;
        }
        // A statement that was planned for the table as it was fails in its own way.
        if (!copies.stale().isEmpty()) {
            return true;
        }
        List<TableCopy> suspects = copies.all().stream()
                .filter(copy -> failure.is(WriteLog.UNACCOUNTED)
                        ? String.valueOf(failure.getMessage())
                                .contains(copy.id().replace("'", ""))
                        : failure.isAboutValue() && copies.isInDoubt(copy))
                .toList();
        for (TableCopy copy : suspects) {
            tellDiffers(copy);
            new CopyAudit(work, copies).giveUpWithLog(copy);
        }
        return !suspects.isEmpty();
    }

    private void makeEmpty() {
        CopySet copies = plan.get().copies();
        if (copies.to() == Side.NEW && !copies.stale().isEmpty() && work.state() != State.STARTED) {
            // One may have been created since the migration began.
            Findings findings = new Findings(Set.of());
            new EventTriggers(work.command()).inspect(copies.job(), findings);
            work.command().requireNoBlockers(findings.list());
        }
        new CopyAudit(work, copies).rescue(copies::isStale);
        new LastLook(work, copies).tellOfDroppedTables();
        run(new EmptyCopies(copies).prepare());
    }

    private void fill() {
        CopyWork steps = steps();
        String signature = signature();
        run(steps.copyRows());
        steps.unfilled().forEach(copy -> filled.put(copy.id(), signature));
    }

    /** A copy that differs is made again. The log is applied first, since the comparison leaves out the rows in it. */
    private void compare() {
        CopySet copies = plan.get().copies();
        List<TableCopy> unverified = copies.unverified();
        runner.run(copies.logWrites(copy -> unverified.contains(copy) && copies.hasBacklog(copy)));
        CopyAudit audit = new CopyAudit(work, copies);
        for (TableCopy copy : unverified) {
            if (copies.hasBacklog(copy)) {
                new CatchUp(work, new CopyWork(copies), copy).drain();
            }
            if (!audit.matches(copy)) {
                tellDiffers(copy);
                // No copy can equal rows whose generated values would be computed otherwise.
                runner.run(new CopyObstacles(copy).recomputed());
                audit.giveUp(copy);
                if (++recopies > MAX_RECOPIES) {
                    throw KeyswapException.failed(
                            "Stopped: the copy of " + copy.table().sql() + " differs from it again."
                                    + "\nThe application is not affected, and no data is lost. Check whether something"
                                    + " writes to the copy, and run the same command again.");
                }
                throw new Setback(Setback.Kind.STALE, List.of());
            }
        }
        if (!unverified.isEmpty()) {
            plan.forget();
        }
    }

    private void bringIntoStep(boolean forSwap) {
        CopySet copies = plan.get().copies();
        CopyWork steps = new CopyWork(copies);
        List<TableCopy> behind = copies.behind();
        // Long enough to wait for old snapshots and then for the swap's locks. It closes by itself if this command
        // dies.
        Duration time = work.command().settings().lockWait().multipliedBy(2).plusSeconds(30);
        String window = forSwap && ++swapsPrepared > PATIENT_SWAPS
                ? copies.helpers().openStrictWindow(time)
                : copies.helpers().openWindow(time);
        if (forSwap && !copies.all().isEmpty()) {
            runner.run(List.of(copies.helpers().opening(window)));
        }
        List<Step> settle = steps.settle();
        for (TableCopy copy : behind) {
            runner.run(copies.logWrites(copy::equals));
            new CatchUp(work, steps, copy).finish(window);
        }
        run(settle);
    }

    private void tellDiffers(TableCopy copy) {
        work.note("differs", "The copy of " + copy.table().sql() + " differs from it, and is made again.");
    }

    private void run(List<Step> steps) {
        if (!steps.isEmpty()) {
            runner.run(steps);
            plan.forget();
        }
    }

    private CopyWork steps() {
        return new CopyWork(plan.get().copies());
    }

    private String signature() {
        return plan.get().job().catalog().signature().value();
    }

    private CopyHelpers helpers() {
        return CopyHelpers.of(work.stored().scope());
    }
}
