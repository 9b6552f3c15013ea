package io.keyswap.strategy.column;

import static io.keyswap.step.Steps.join;

import io.keyswap.carrier.StatementRules;
import io.keyswap.carrier.Swap;
import io.keyswap.carrier.Views;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.finding.Findings;
import io.keyswap.layout.Layout;
import io.keyswap.routine.Definition;
import io.keyswap.scope.Job;
import io.keyswap.step.Backfill;
import io.keyswap.step.DurableId;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Scan;
import io.keyswap.step.Script;
import io.keyswap.step.Side;
import io.keyswap.step.SnapshotWait;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import io.keyswap.strategy.StrategyPlan;
import io.keyswap.strategy.column.carrier.Adoption;
import io.keyswap.strategy.column.carrier.Carriers;
import io.keyswap.strategy.column.carrier.IndexTwins;
import io.keyswap.strategy.column.sync.GeneratedKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a job into findings and steps. Work that the catalog shows to be done is left out, or says when it is. */
public final class ColumnPlan implements StrategyPlan {

    private final Job job;
    private final Carriers carriers;
    private final Backfills backfills;
    private final Layout layout;

    public ColumnPlan(Job job) {
        this.job = job;
        carriers = Carriers.of(job);
        layout = Layout.of(job);
        backfills = new Backfills(job, carriers.links(), carriers.guards());
    }

    @Override
    public Job job() {
        return job;
    }

    /** Whether every column and sequence has the new type already. */
    @Override
    public boolean hasNothingToDo() {
        return job.twins().isEmpty() && !carriers.sequences().anyTooNarrow();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        carriers.links().sync().inspect(to, findings);
        carriers.all().forEach(carrier -> carrier.inspect(to, findings));
    }

    /** Creates the functions that conversions call. The prechecks need them too, in a transaction that is undone. */
    @Override
    public List<Step> conversionFunctions() {
        return carriers.links().conversionFunctions();
    }

    @Override
    public List<Scan> prechecks() {
        return new Prechecks(job, carriers.links(), carriers.indexes(), carriers.checks()).scans();
    }

    public List<Step> prepare() {
        List<Step> steps = new ArrayList<>(carriers.schemas().create(Side.OLD));
        steps.addAll(new Adoption(job).steps());
        steps.addAll(carriers.columns().add());
        steps.addAll(helpers());
        steps.addAll(new Adoption(job).dropIndexesOnWrongValues(carriers.links()));
        steps.addAll(carriers.triggers().functions(Side.NEW));
        steps.addAll(carriers.triggers().install(Side.NEW));

        return steps;
    }

    /** Leaves users' triggers muted. */
    public List<Step> backfill(Predicate<Backfill> wanted) {
        return muted(backfills.fill(wanted));
    }

    /** Mends the rows that something wrote past the trigger. Leaves users' triggers muted. */
    public List<Step> repair(Side to) {
        List<Step> steps = muted(backfills.repair(to));
        steps.add(new SnapshotWait(null));
        return steps;
    }

    public List<Step> muteKeyTable() {
        return carriers.muting().mute(job.keyTable()::equals);
    }

    public List<Step> unmute() {
        return carriers.muting().unmute();
    }

    /** @param filled whether the shadows were filled since the tables were last analyzed */
    public List<Step> index(Side to, boolean filled) {
        List<Step> builds = carriers.gather(carrier -> carrier.build(to));
        List<Step> steps = new ArrayList<>();
        if (to == Side.NEW && (filled || !builds.isEmpty())) {
            steps.add(new SnapshotWait(null));
        }
        steps.addAll(builds);
        Set<DurableId> built =
                builds.stream().map(Step::table).filter(Objects::nonNull).collect(Collectors.toSet());
        for (Relation table : job.tables()) {
            boolean stale = filled
                    || job.catalog().family(table).stream().map(job::idOf).anyMatch(built::contains);
            if (stale && !table.partition()) {
                steps.add(Statements.analyze(job.idOf(table), table));
            }
        }
        return steps;
    }

    /** Rows that would make a swap impossible. These only read. */
    public List<Scan> obstacles(Side to) {
        return carriers.gather(carrier -> carrier.obstacles(to));
    }

    public List<Step> prove(Side to) {
        List<Step> steps = new ArrayList<>(carriers.checks().dropStale(to));
        // On the way back they come first, while the guards still say which tables need them.
        steps.addAll(to == Side.OLD ? backfills.linkProbes(to) : List.of());
        steps.addAll(carriers.gather(carrier -> carrier.prove(to)));
        steps.addAll(to == Side.NEW ? backfills.linkProbes(to) : List.of());
        if (to == Side.NEW) {
            steps.addAll(carriers.schemas().create(Side.NEW));
        }
        return steps;
    }

    /** Drops the twins of CHECK constraints that proved nothing, and the guards of an earlier release. Both reject writes. */
    public List<Step> unprove() {
        return carriers.checks().dropRejecting();
    }

    /** What the way back needs in order to look at the rows. It changes none of the user's tables. */
    public List<Step> lookups() {
        return join(
                carriers.guards().install(),
                layout.install(job),
                carriers.links().install());
    }

    /** Puts right the triggers that were disabled, or that an earlier release installed. */
    public List<Step> refresh(Side shadow) {
        return join(carriers.triggers().functions(shadow), carriers.triggers().install(shadow));
    }

    /** Work for the moment before a swap, which changes nothing that the swap was planned on. */
    @Override
    public List<Step> justBefore(Side to) {
        List<Step> steps = new ArrayList<>(carriers.triggers().functions(to.other()));
        steps.addAll(carriers.gather(carrier -> carrier.justBefore(to)));

        return steps;
    }

    @Override
    public Swap swap(Side to) {
        return Swap.of(job, to, carriers.all());
    }

    /** Tries the swap, and the swap back where that needs nothing built, and undoes both. Needs the trials of both sides. */
    public List<Step> rehearsal() {
        ColumnPlan trial = new ColumnPlan(job.forTrial());
        boolean back = carriers.indexes().rebuiltForRollback().isEmpty()
                && !carriers.foreignKeys().anyAddedAfterwards();
        return join(
                carriers.triggers().functions(Side.OLD),
                List.of(trial.swap(Side.NEW)
                        .triedWith(back ? trial.swap(Side.OLD).step().statements() : List.of())));
    }

    @Override
    public Optional<List<Comparison>> comparisons() {
        Side shadow = job.live().other();
        return job.twins().stream().anyMatch(twin -> job.shadowOf(twin, shadow).isEmpty())
                ? Optional.empty()
                : Optional.of(backfills.comparisons(shadow).entrySet().stream()
                        .map(one -> new Comparison(one.getKey().name(), one.getValue()))
                        .toList());
    }

    @Override
    public Optional<String> shadowOf(ColumnName column) {
        return job.twin(column.table(), column.name()).map(twin -> twin.fresh().shadowName());
    }

    @Override
    public void inspectStatements(List<String> statements, List<Definition> builtIn, Findings findings) {
        new StatementRules(job, new Views(job)).inspectRecent(statements, builtIn, findings);
    }

    @Override
    public List<String> notices() {
        return job.spec().adopt() ? new Adoption(job).report() : List.of();
    }

    @Override
    public Script script() {
        layout.acceptExport();
        return ColumnScript.of(this);
    }

    /** @param keptAs the name under which the key's table keeps that side */
    @Override
    public List<Step> cleanup(Side side, Optional<String> keptAs) {
        return join(
                layout.beforeCleanup(job, side.other()),
                new Cleanup(job, carriers, side, keptAs).steps(),
                layout.afterCleanup(job));
    }

    @Override
    public void inspectCleanup(Side side, Optional<String> keptAs, Findings findings) {
        new Cleanup(job, carriers, side, keptAs).inspect(findings);
    }

    @Override
    public List<Step> steps(PlanStage stage) {
        return switch (stage) {
            case PREPARE -> join(prepare(), List.of(job.helpers().restricting()));
            case BACKFILL -> join(backfill(backfill -> true), carriers.muting().unmuteAll());
            case INDEX -> index(Side.NEW, true);
            case VERIFY -> join(obstacles(Side.NEW), prove(Side.NEW), rehearsal());
            case CUTOVER -> swapSteps(Side.NEW);
            case ROLLBACK -> join(obstacles(Side.OLD), index(Side.OLD, false), prove(Side.OLD), swapSteps(Side.OLD));
            case ABORT -> cleanup(Side.NEW, Optional.empty());
            case FINALIZE -> cleanup(Side.OLD, Optional.empty());
        };
    }

    /** What the triggers need, once the columns are there. */
    List<Step> helpers() {
        boolean indexFirst = carriers.links()
                .generated()
                .filter(GeneratedKeys::isIndexedFirst)
                .isPresent();
        return join(
                indexFirst ? new IndexTwins(job, carriers.indexes(), Side.NEW).lookupSteps() : List.of(), lookups());
    }

    Carriers carriers() {
        return carriers;
    }

    Backfills backfills() {
        return backfills;
    }

    private List<Step> swapSteps(Side to) {
        return join(justBefore(to), swap(to).steps());
    }

    private List<Step> muted(List<Step> fills) {
        Set<Long> filled = fills.stream()
                .flatMap(step -> step instanceof Backfill backfill
                        ? Stream.of(backfill.relation().oid())
                        : Stream.empty())
                .collect(Collectors.toSet());
        return join(
                carriers.muting().mute(table -> filled.contains(table.oid())),
                fills.stream()
                        .map(step -> step instanceof Backfill backfill ? layout.reach(job, backfill) : step)
                        .toList());
    }
}
