package io.keyswap.strategy.copy;

import static io.keyswap.step.Steps.join;

import io.keyswap.carrier.Attachments;
import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.DefaultSource;
import io.keyswap.carrier.Defaults;
import io.keyswap.carrier.ForeignKeys;
import io.keyswap.carrier.MaterializedViews;
import io.keyswap.carrier.Publications;
import io.keyswap.carrier.ReplacedRoutines;
import io.keyswap.carrier.Routines;
import io.keyswap.carrier.Sequences;
import io.keyswap.carrier.Swap;
import io.keyswap.carrier.ViewWrappers;
import io.keyswap.carrier.Views;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.command.Setback;
import io.keyswap.conversion.Conversion;
import io.keyswap.finding.Findings;
import io.keyswap.helper.Helper;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.rule.ConversionChecks;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Scan;
import io.keyswap.step.Script;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import io.keyswap.strategy.StrategyPlan;
import io.keyswap.strategy.copy.sync.CopyComparison;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import io.keyswap.strategy.copy.sync.KeyValues;
import io.keyswap.strategy.copy.sync.RowLocator;
import io.keyswap.strategy.copy.sync.WriteTrigger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The findings and steps of shadow tables. */
public final class CopyPlan implements StrategyPlan {
    private final Job job;
    private final CopyState state;
    private final KeyValues values;
    private final CopyHelpers helpers;
    private final List<Carrier> carriers;
    private final CopySet copies;

    CopyPlan(Job job, CopyState state) {
        this.job = job;
        this.state = state;
        values = KeyValues.of(job);
        helpers = values.helpers();
        carriers = carriers(job, state);
        copies = new CopySet(job, state, job.live().other());
    }

    static List<Carrier> carriers(Job job, CopyState state) {
        HiddenNames names = new HiddenNames(job, state);
        KeyValues values = KeyValues.of(job);
        Views views = new Views(job);
        Attachments attachments = new Attachments(job, views);
        return List.of(
                new CopyRules(job, views),
                new TableExchange(names),
                new TableDefinitions(names),
                new Defaults(job, DefaultSource.converted(job, values.helpers()::name)),
                new CopyIndexes(names),
                new CopyStatistics(job),
                new Sequences(job),
                new ForeignKeys(job),
                new Publications(job),
                views,
                new MaterializedViews(job, values, views, attachments, ViewWrappers.NONE),
                attachments,
                new ReplacedRoutines(job),
                new CarriedRoutines(job, views, state.routines()),
                new Routines(job, views));
    }

    /** Fails as stale unless every copy has just the definitions that its table has in this reading. */
    CopyPlan requireComplete() {
        CopyWork work = new CopyWork(copies);
        if (!join(new EmptyCopies(copies).prepare(), work.dropIndexes(), work.buildIndexes(copy -> true))
                .isEmpty()) {
            throw new Setback(Setback.Kind.STALE, List.of());
        }
        return this;
    }

    /** Those of the side that is not live. */
    CopySet copies() {
        return copies;
    }

    @Override
    public Job job() {
        return job;
    }

    @Override
    public boolean hasNothingToDo() {
        return job.twins().isEmpty() && !new Sequences(job).anyTooNarrow();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        carriers.forEach(carrier -> carrier.inspect(to, findings));
        if (to == Side.NEW) {
            new CopyDependencies(copies).inspect(findings);
        }
    }

    @Override
    public Collection<Relation> otherTables() {
        return state.tables().values();
    }

    @Override
    public List<Scan> prechecks() {
        Conversion conversion = values.conversion();
        TableDefinitions definitions = new TableDefinitions(copies.names());
        CopyIndexes indexes = new CopyIndexes(copies.names());
        ConversionChecks checks = new ConversionChecks(
                job,
                values.helpers()::name,
                twin -> values.orNull(twin, "t." + twin.live(), Side.NEW),
                twin -> conversion.problem());
        return job.leaves().stream()
                .filter(table -> !conversion.isTotal())
                .flatMap(table -> checks
                        .on(
                                table,
                                indexes.changing(table),
                                definitions.changingChecks(table),
                                check -> definitions.replay(check, Side.NEW))
                        .stream())
                .toList();
    }

    @Override
    public List<Step> conversionFunctions() {
        return Helper.conversionFunctions(job, values.helpers()::name);
    }

    List<Scan> obstacles(Side to) {
        return Stream.concat(new Sequences(job).obstacles(to).stream(), new CopyWork(copies).obstacles().stream())
                .toList();
    }

    @Override
    public List<Step> steps(PlanStage stage) {
        CopyWork work = new CopyWork(copies);
        Settings usual = Settings.defaults();
        String window = helpers.openWindow(usual.lockWait());
        return switch (stage) {
            case PREPARE -> join(conversionFunctions(), new EmptyCopies(copies).prepare());
            case BACKFILL -> work.copyRows();
            case INDEX -> join(work.dropIndexes(), work.buildIndexes(work.unfilled()::contains));
            case VERIFY ->
                join(
                        copies.unverified().stream()
                                .flatMap(copy -> Stream.of(work.applyLog(copy), new CopyComparison(copy).scan()))
                                .toList(),
                        List.of(helpers.opening(window)),
                        copies.behind().stream()
                                .map(copy -> work.writeDirectly(copy, usual.lockTimeout(), window))
                                .toList(),
                        work.settle(),
                        rehearsal(),
                        List.of(helpers.closeWindow()));
            case CUTOVER -> join(justBefore(Side.NEW), swap(Side.NEW).steps());
            case ROLLBACK ->
                join(
                        new Sequences(job).obstacles(Side.OLD),
                        justBefore(Side.OLD),
                        swap(Side.OLD).steps());
            case ABORT -> cleanup(Side.NEW, Optional.empty());
            case FINALIZE -> cleanup(Side.OLD, Optional.empty());
        };
    }

    @Override
    public List<Step> justBefore(Side to) {
        return join(
                wayBack(to),
                carriers.stream()
                        .flatMap(carrier -> carrier.justBefore(to).stream())
                        .toList());
    }

    @Override
    public Swap swap(Side to) {
        return Swap.of(job, to, carriers);
    }

    /** Tries the swap and the swap back, and undoes both. Needs the trials of both sides. */
    List<Step> rehearsal() {
        CopyPlan trial = new CopyPlan(job.forTrial(), state);
        List<String> back = new ForeignKeys(job).anyAddedAfterwards()
                ? List.of()
                : trial.swap(Side.OLD).step().statements();
        return join(wayBack(Side.NEW), List.of(trial.swap(Side.NEW).triedWith(back)));
    }

    @Override
    public void inspectCleanup(Side side, Optional<String> keptAs, Findings findings) {
        if (keptAs.isPresent()) {
            throw KeyswapException.usage(
                    "--strategy copy has no old column to keep. Save the output of keyswap mapping, and leave --keep-old-as out.");
        }
        job.tables().forEach(findings::requireOwner);
    }

    /** The copies go last and under no lock on a live table, since removing large files takes time. */
    @Override
    public List<Step> cleanup(Side side, Optional<String> keptAs) {
        List<Step> steps = new ArrayList<>();
        for (Relation leaf : job.leaves()) {
            steps.add(dropTrigger(job, leaf));
            job.catalog().indexesOn(leaf).stream()
                    .filter(RowLocator::isHashIndex)
                    .forEach(index -> steps.add(EmptyCopies.dropHashIndex(job, leaf, index)));
        }
        steps.add(Ddl.transaction(
                "Drop the " + side.word() + " tables and the helpers",
                null,
                List.of(),
                List.of(helpers.dropCopies(), job.helpers().drop(job.routineIds()))));
        return steps;
    }

    static Ddl dropTrigger(Job job, Relation leaf) {
        return Ddl.transaction(
                "Drop keyswap's trigger from " + leaf.sql(),
                job.idOf(leaf),
                Lock.exclusive(List.of(leaf)),
                List.of(WriteTrigger.drop(job, leaf)));
    }

    /** A copy that differs is in doubt from then on, so that no command swaps to it or drops it unseen. */
    @Override
    public Optional<List<Comparison>> comparisons() {
        if (!copies.stale().isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(copies.all().stream()
                .map(copy -> new Comparison(
                        job.twinsOn(copy.table()).get(0).name(),
                        new CopyComparison(copy).scan(),
                        List.of(copies.update(copy, "guard = ''") + " AND phase <> '" + CopyHelpers.Phase.COPYING
                                + "'")))
                .toList());
    }

    @Override
    public Optional<String> shadowOf(ColumnName column) {
        return job.twin(column.table(), column.name()).map(Twin::name);
    }

    @Override
    public Script script() {
        throw KeyswapException.refused(
                "Refused: files of SQL cannot keep a copy in step with its table.\nNothing was changed. Use keyswap run, or export with --strategy columns.");
    }

    /** Where the live tables go in a swap, and the logs and functions that keep them in step from then on. */
    private List<Step> wayBack(Side to) {
        CopySet back = new CopySet(job, state, to.other());
        List<String> statements = new ArrayList<>();
        back.all().forEach(copy -> statements.addAll(back.trigger(copy).startWriting()));
        if (statements.isEmpty()) {
            return List.of();
        }
        return join(
                new EmptyCopies(back).schemas(to.other()),
                List.of(
                        job.helpers()
                                .create(
                                        "Create the logs and functions for after the swap",
                                        null,
                                        List.of(),
                                        statements),
                        job.helpers().restricting()));
    }
}
