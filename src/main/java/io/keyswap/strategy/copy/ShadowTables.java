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
import io.keyswap.step.Side;
import io.keyswap.strategy.CurrentPlan;
import io.keyswap.strategy.KeyWidths;
import io.keyswap.strategy.Outlook;
import io.keyswap.strategy.Stages;
import io.keyswap.strategy.Strategy;
import io.keyswap.survey.Depth;
import io.keyswap.survey.StoredScope;
import io.keyswap.survey.Survey;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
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
    public Outlook outlook(Command command, Migration migration) {
        Session session = command.session();
        Scope scope = new StoredScope(command.ledger(), migration).scope();
        CopyHelpers helpers = CopyHelpers.of(scope);
        if (migration.state().compareTo(State.SWAPPED) > 0
                || !session.holds("to_regproc(" + Sql.literal(helpers.name("seal")) + ") IS NOT NULL")) {
            return Strategy.super.outlook(command, migration);
        }
        long backlog = session.number("SELECT count(*) FROM " + helpers.log());
        String withCopy = "SELECT source::oid FROM " + helpers.copies() + " c WHERE ";
        List<String> stale = session.column(withCopy + "(" + helpers.isCurrent()
                + ") IS NOT TRUE AND EXISTS (SELECT FROM pg_class WHERE oid = source)");
        boolean swapped = migration.state() == State.SWAPPED;
        Outlook rollback = swapped
                ? Outlook.ofRollback(
                        session,
                        scope,
                        Stream.concat(
                                        stale.stream(),
                                        session
                                                .column(withCopy + "EXISTS (SELECT FROM " + helpers.log()
                                                        + " l WHERE l.copy = c.copy)")
                                                .stream())
                                .map(Long::valueOf)
                                .collect(Collectors.toSet()))
                : Outlook.NONE;
        return new Outlook(
                rollback.rollbackPossible(),
                (rollback.text()
                                + (backlog == 0
                                        ? ""
                                        : String.format(Locale.ROOT, " %,d writes wait in the log.", backlog))
                                + (stale.isEmpty()
                                        ? ""
                                        : " " + stale.size()
                                                + " of the tables have been altered, and will be copied again.")
                                + (swapped && (backlog > 0 || !stale.isEmpty())
                                        ? " Repeat the cutover command to catch up now, or a rollback has to do that first."
                                        : ""))
                        .strip());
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
