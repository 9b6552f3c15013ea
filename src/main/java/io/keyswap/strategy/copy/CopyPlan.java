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
import io.keyswap.conversion.Conversion;
import io.keyswap.db.Sql;
import io.keyswap.finding.Findings;
import io.keyswap.helper.Helper;
import io.keyswap.model.KeyswapException;
import io.keyswap.rule.ConversionChecks;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.IndexBuild;
import io.keyswap.step.Lock;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Scan;
import io.keyswap.step.Script;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import io.keyswap.strategy.StrategyPlan;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The findings and steps of shadow tables. */
public final class CopyPlan implements StrategyPlan {
    private final Job job;
    private final CopyState state;
    private final KeyValues values;
    private final CopyHelpers helpers;
    private final List<Carrier> carriers;

    CopyPlan(Job job, CopyState state) {
        this.job = job;
        this.state = state;
        values = KeyValues.of(job);
        helpers = values.helpers();
        carriers = carriers(job, state);
    }

    static List<Carrier> carriers(Job job, CopyState state) {
        TableDefinitions definitions = new TableDefinitions(job);
        CopyIndexes indexes = new CopyIndexes(job, state, definitions);
        KeyValues values = KeyValues.of(job);
        Views views = new Views(job);
        Attachments attachments = new Attachments(job, views);
        return List.of(
                new CopyRules(job, views),
                new TableExchange(job, state, definitions, indexes),
                definitions,
                new Defaults(job, DefaultSource.converted(job, values.helpers()::name)),
                indexes,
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

    CopyWork work(Side to) {
        return new CopyWork(job, state, to);
    }

    CopyHelpers helpers() {
        return helpers;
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
    }

    @Override
    public Collection<Relation> otherTables() {
        return state.tables().values();
    }

    @Override
    public List<Scan> prechecks() {
        Conversion conversion = values.conversion();
        TableDefinitions definitions = new TableDefinitions(job);
        CopyIndexes indexes = new CopyIndexes(job, state, definitions);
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
        return Stream.concat(new Sequences(job).obstacles(to).stream(), work(to).obstacles().stream())
                .toList();
    }

    @Override
    public List<Step> steps(PlanStage stage) {
        CopyWork work = work(Side.NEW);
        return switch (stage) {
            case PREPARE -> join(conversionFunctions(), work.prepare());
            case BACKFILL -> work.copyRows();
            case INDEX -> join(work.dropIndexes(), work.buildIndexes());
            case VERIFY ->
                join(
                        List.of(helpers.limitDirectWrites(false)),
                        work.behind().stream()
                                .flatMap(copy -> Stream.of(work.applyLog(copy), work.writeDirectly(copy)))
                                .toList(),
                        work.unverified().stream().map(TableCopy::comparison).toList(),
                        work.settle(),
                        rehearsal(),
                        List.of(helpers.limitDirectWrites(true)));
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
            steps.add(Ddl.transaction(
                    "Drop keyswap's trigger from " + leaf.sql(),
                    job.idOf(leaf),
                    Lock.exclusive(List.of(leaf)),
                    List.of(WriteTrigger.drop(job, leaf))));
            job.catalog().indexesOn(leaf).stream()
                    .filter(RowLocator::isHashIndex)
                    .forEach(index -> steps.add(Ddl.concurrently(
                            "Drop keyswap's index from " + leaf.sql(),
                            job.idOf(leaf),
                            Lock.on(leaf, Lock.Mode.SHARE_UPDATE_EXCLUSIVE),
                            List.of(IndexBuild.drop(leaf, index.name())))));
        }
        steps.add(Ddl.transaction(
                "Drop the " + side.word() + " tables and the helpers",
                null,
                List.of(),
                List.of(
                        Statements.block(Sql.fill(
                                "copy/drop-copies.sql", Map.of("prefix", Sql.literal(helpers.schemaPrefix())))),
                        job.helpers().drop(job.routineIds()))));
        return steps;
    }

    @Override
    public Optional<List<Comparison>> comparisons() {
        CopyWork work = work(job.live().other());
        return work.copies().stream().anyMatch(work::isStale)
                ? Optional.empty()
                : Optional.of(work.copies().stream()
                        .map(copy ->
                                new Comparison(job.twinsOn(copy.table()).get(0).name(), copy.comparison()))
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

    /** Where the live tables go in a swap, and the functions that keep them in step from then on. */
    private List<Step> wayBack(Side to) {
        List<String> functions = TableCopy.of(job, to.other()).stream()
                .map(back -> new WriteTrigger(back).function(true))
                .toList();
        return functions.isEmpty()
                ? List.of()
                : join(
                        work(to).schemas(to.other()),
                        List.of(job.helpers()
                                .create(
                                        "Create the trigger functions for after the swap",
                                        null,
                                        List.of(),
                                        functions)));
    }
}
