package io.keyswap.strategy.copy;

import io.keyswap.catalog.Catalog;
import io.keyswap.catalog.Relation;
import io.keyswap.command.Command;
import io.keyswap.command.Failures;
import io.keyswap.command.Setback;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.execute.Work;
import io.keyswap.finding.Code;
import io.keyswap.ledger.Migration;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.scope.Job;
import io.keyswap.scope.Scope;
import io.keyswap.step.DurableId;
import io.keyswap.step.HelperSchema;
import io.keyswap.step.Side;
import io.keyswap.strategy.CurrentPlan;
import io.keyswap.strategy.KeyWidths;
import io.keyswap.strategy.Outlook;
import io.keyswap.strategy.Stages;
import io.keyswap.strategy.Strategy;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import io.keyswap.strategy.copy.sync.KeyValues;
import io.keyswap.survey.Depth;
import io.keyswap.survey.StoredScope;
import io.keyswap.survey.Survey;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Copies each table that holds the key, with its new types, and swaps them all in one transaction. */
public final class ShadowTables implements Strategy<CopyPlan> {
    /** An index is written to the WAL without its free space, and a row with a header of its own. */
    private static final int WAL_BYTES_PER_ROW = 30;

    @Override
    public String name() {
        return "copy";
    }

    @Override
    public Set<Code> avoids() {
        return Set.of(
                Code.PARTITION_KEY,
                Code.EXCLUSION,
                Code.GENERATED_COLUMN,
                Code.DEPENDENT,
                Code.NOT_VALID_CHECK,
                Code.UPDATE_RULE,
                Code.WHOLE_ROW,
                Code.NATURAL_JOIN,
                Code.COLUMNS,
                Code.REPLICA_IDENTITY,
                Code.PARTITION_INDEX);
    }

    @Override
    public void validate(Spec spec) {
        Stream.of(
                        spec.generate().map(given -> "--generate"),
                        spec.addColumn().map(given -> "--add-column"),
                        spec.oldSchema().map(given -> "schemas of views"),
                        spec.rowHook().map(given -> "a row hook"),
                        spec.generator().map(given -> "a generator"),
                        Optional.of("--adopt").filter(flag -> spec.adopt()))
                .flatMap(Optional::stream)
                .findFirst()
                .ifPresent(option -> {
                    throw KeyswapException.refused("Refused: --strategy copy does not work with " + option
                            + ".\nNothing was changed. Use --strategy columns.");
                });
    }

    @Override
    public CopyPlan plan(Command command, Scope scope, Depth depth) {
        Session session = command.session();
        for (int replans = 0; ; Setback.requireSettled(++replans)) {
            Map<Catalog, CopyState> states = new IdentityHashMap<>();
            Function<Job, CopyState> state =
                    job -> states.computeIfAbsent(job.catalog(), catalog -> CopyState.read(session, job));
            Job job = new Survey(command, one -> CopyPlan.carriers(one, state.apply(one))).ofWholeTables(scope, depth);
            CopyPlan plan = new CopyPlan(job, state.apply(job));
            // The shapes must be those of the tables as they were read.
            if (session.value(job.catalog().signature().query())
                    .equals(Optional.of(job.catalog().signature().value()))) {
                return plan;
            }
        }
    }

    @Override
    public Stages stages(Work work, CurrentPlan<CopyPlan> plan) {
        return new CopyStages(work, plan);
    }

    @Override
    public Plan.Option option(Job job) {
        KeyWidths widths = new KeyWidths(job);
        long disk = job.leaves().stream()
                .mapToLong(table -> Math.max(0, table.bytes() + widths.growth(table))
                        + table.toastBytes()
                        + job.catalog().indexesOn(table).stream()
                                .mapToLong(index -> widths.rebuilt(table, index))
                                .sum())
                .sum();
        return new Plan.Option(
                name(),
                1.5,
                disk,
                disk
                        + WAL_BYTES_PER_ROW
                                * job.leaves().stream()
                                        .mapToLong(Relation::rows)
                                        .sum(),
                "Nothing until cutover, but each write is made twice.",
                null);
    }

    @Override
    public String mapping(Command command, Migration migration) {
        Failures.requireBothKeys(migration, State.BACKFILLED);
        Job job = plan(command, new StoredScope(command.ledger(), migration).scope(), Depth.CLEANUP)
                .job();
        String name = job.scope().key().name();
        Function<Side, String> column = side -> job.keyTwin()
                        .filter(twin -> side != job.live())
                        .map(twin -> KeyValues.of(job).orNull(twin, "t." + twin.live(), side))
                        .orElse("t." + Sql.name(name))
                + " AS " + Sql.name(side.word() + "_" + name);
        return "SELECT " + column.apply(Side.OLD) + ", " + column.apply(Side.NEW) + " FROM " + migration.tableName()
                + " t";
    }

    @Override
    public boolean needsUpgrade(Command command, Migration migration) {
        return FormerCopies.exist(
                command.session(), CopyHelpers.of(new StoredScope(command.ledger(), migration).scope()));
    }

    @Override
    public String dropHelpers(HelperSchema helpers, String routineId) {
        return new CopyHelpers(helpers, new DurableId(routineId)).dropCopies();
    }

    @Override
    public Outlook outlook(Command command, Migration migration) {
        if (migration.state().compareTo(State.SWAPPED) > 0) {
            return Strategy.super.outlook(command, migration);
        }
        Scope scope = new StoredScope(command.ledger(), migration).scope();
        return new CopyOutlook(command.session(), scope, migration.state()).read();
    }

    @Override
    public String summary(State state) {
        return switch (state) {
            case STARTED -> "The empty copies and the triggers that log writes are being made.";
            case PREPARED -> "Writes are logged. The rows have yet to be copied.";
            case BACKFILLED -> "The rows are copied. The indexes have yet to be built.";
            case INDEXED -> "The copies are indexed, and have yet to catch up and be compared.";
            case READY -> "The original tables are live, and their copies are ready for cutover.";
            case SWAPPED -> "The new tables are live, and the old ones are kept in step.";
            case FINALIZING -> "The new tables are live, and the old ones are being dropped.";
            case DONE -> "The new key is live, and the migration is finished.";
            case ABORTING -> "The original tables are live, and the copies are being dropped.";
            case ABORTED -> "The original key is live, and the migration was aborted.";
        };
    }
}
