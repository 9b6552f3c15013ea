package io.keyswap.strategy.publicid;

import static io.keyswap.step.Steps.join;

import io.keyswap.carrier.Attachments;
import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Swap;
import io.keyswap.carrier.TriggerMuting;
import io.keyswap.carrier.Views;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.helper.Row;
import io.keyswap.model.KeyswapException;
import io.keyswap.rule.StoredValues;
import io.keyswap.scope.Job;
import io.keyswap.step.Backfill;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.PlanStage;
import io.keyswap.step.RowFill;
import io.keyswap.step.Scan;
import io.keyswap.step.Script;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import io.keyswap.strategy.StrategyPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** The steps that give a table a unique id beside its primary key. The column is its own shadow: nothing is swapped. */
public final class PublicIdPlan implements StrategyPlan {
    private static final Row ROW = Row.called("t", Side.NEW);

    private final Job job;
    private final IdColumn id;
    private final IdIndexes indexes;
    private final IdTrigger trigger;
    private final IdRules rules;
    private final Predicate<String> holds;
    private final boolean underWay;
    private final TriggerMuting muting;

    /** @param holds asks the database whether a condition on the rows holds */
    PublicIdPlan(Job job, Predicate<String> holds, boolean underWay) {
        this.holds = holds;
        this.underWay = underWay;
        Attachments attachments = new Attachments(job, new Views(job));
        this.job = job;
        id = new IdColumn(job, job.scope().column());
        indexes = new IdIndexes(id);
        trigger = new IdTrigger(id);
        rules = new IdRules(id, attachments);
        muting = new TriggerMuting(job, attachments);
    }

    @Override
    public Job job() {
        return job;
    }

    @Override
    public boolean hasNothingToDo() {
        return !underWay && id.column().holdsNoNulls() && indexes.own().isPresent() && !holds.test(rows().anyPending());
    }

    static List<Carrier> carriers(Job job) {
        return List.of(new TriggerMuting(job, new Attachments(job, new Views(job))));
    }

    @Override
    public void inspect(Side to, Findings findings) {
        if (to == Side.NEW) {
            rules.inspect(findings);
        }
    }

    @Override
    public void inspectCleanup(Side side, Optional<String> keptAs, Findings findings) {
        if (keptAs.isPresent()) {
            throw KeyswapException.usage("A public id has no old key. Leave --keep-old-as out.");
        }
        if (side == Side.NEW && abortDropsColumn()) {
            rules.inspectDrop(findings);
        }
    }

    /** A column that a hook has filled stays, since objects outside are named after its values. */
    boolean abortDropsColumn() {
        return id.isAdded()
                && !(job.scope().origin().hooked() && id.present().isPresent() && holds.test(rows().anyFilled()));
    }

    @Override
    public List<Step> cleanup(Side side, Optional<String> keptAs) {
        return side == Side.NEW
                ? join(unmute(), List.of(abort(abortDropsColumn())))
                : join(unmute(), indexes.whole(), List.of(finish()));
    }

    @Override
    public List<Scan> prechecks() {
        return rules.prechecks();
    }

    public List<Step> addColumn() {
        return id.present().isPresent()
                ? List.of()
                : List.of(id.change(
                        "Add " + id.describe(),
                        List.of(alter() + "ADD " + id.sql() + " " + job.scope().newType())));
    }

    public List<Step> prepare() {
        List<Step> steps = new ArrayList<>(indexes.early());
        steps.addAll(trigger.functions());
        steps.add(id.change("Install the trigger for " + id.describe(), trigger.create(!id.isMadeOutside()))
                .unless(trigger.isInstalled()));
        return steps;
    }

    /** Brings the function of a trigger that an earlier release installed up to date. */
    public List<Step> refresh() {
        return trigger.functions();
    }

    public List<Step> mute() {
        return muting.mute(table -> true);
    }

    public List<Step> unmute() {
        return muting.unmute();
    }

    /** @param repair whether to pass over the whole table again */
    public Backfill backfill(boolean repair) {
        return new Backfill(
                (repair ? "Repair " : "Backfill ") + id.describe(),
                id.tableId(),
                id.helper("backfill"),
                id.table(),
                id.sql() + " = " + id.draw(ROW),
                id.isEmpty(ROW),
                id.isEmpty(ROW),
                id.isText()
                        ? id.drawing()
                                .map(drawing -> drawing.format().length() + 4)
                                .orElse(16)
                        : 16,
                repair,
                true,
                StoredValues.guard(id.table()),
                Backfill.isSilent(id.table()),
                null);
    }

    public RowFill rows() {
        Relation table = id.table();
        return new RowFill(
                table,
                table.primaryKey().stream().map(table::column).toList(),
                id.key(ROW),
                id.column(),
                id.isEmpty(ROW),
                job.scope().origin().ownGenerator() ? "NULL" : id.draw(ROW),
                true,
                StoredValues.guard(table));
    }

    public List<Step> index() {
        List<Step> steps = new ArrayList<>(indexes.afterBackfill());
        steps.add(Statements.analyze(id.tableId(), id.table()));
        return steps;
    }

    /** From here on no row can be empty. */
    public Ddl close() {
        List<String> statements = new ArrayList<>(trigger.create(true));
        statements.add(alter() + "ADD CONSTRAINT " + Sql.name(guard()) + " CHECK (" + id.sql() + " IS NOT NULL"
                + (id.isText() ? " AND " + id.sql() + " <> ''" : "") + ") NOT VALID");
        return id.change("Add a constraint that rejects an empty " + id.describe(), statements)
                .unless(Statements.hasConstraint(id.table(), guard(), ""));
    }

    public Ddl prove() {
        return Statements.validate("Verify every row of " + id.table().sql(), id.tableId(), id.table(), guard());
    }

    public Ddl reopen() {
        return id.change("Drop the constraint that rejects an empty " + id.describe(), reopening());
    }

    /** The row guard has proved that there are no nulls, so NOT NULL does not scan. */
    @Override
    public Swap swap(Side to) {
        Swap swap = new Swap(
                to,
                to == Side.NEW
                        ? "Make " + id.describe() + " NOT NULL"
                        : "Allow " + id.describe() + " to be empty again");
        swap.lock(List.of(id.table()));
        swap.add(Swap.Phase.DROP_CONSTRAINTS, to == Side.OLD && id.isMadeOutside() ? reopening() : List.of());
        if (to == Side.NEW || !job.scope().origin().wasNotNull()) {
            swap.add(Swap.Phase.DRESS_COLUMNS, alterColumn() + (to == Side.NEW ? "SET" : "DROP") + " NOT NULL");
        }
        return swap;
    }

    @Override
    public Optional<List<Comparison>> comparisons() {
        return Optional.of(List.of(new Comparison(id.name(), empties())));
    }

    /** Counts the rows without an id. */
    public Scan empties() {
        return new Scan(
                "Look for rows without " + id.describe(),
                id.tableId(),
                id.table(),
                Statements.rowsOf(id.table()),
                id.key(ROW),
                id.isEmpty(ROW),
                Scan.Complaint.refusal(Code.OUT_OF_STEP, id.describe(), "are empty", "Run the same command again."),
                null);
    }

    public String mapping() {
        return "SELECT " + Sql.names(id.table().primaryKey()) + ", " + id.sql() + " FROM "
                + id.table().sql();
    }

    public Ddl finish() {
        List<String> statements = new ArrayList<>(indexes.keep());
        statements.addAll(dropHelpers());
        lastingDefault().ifPresent(text -> statements.add(alterColumn() + "SET DEFAULT " + text));
        return id.change("Make " + id.describe() + " unique for good, and drop its helpers", statements);
    }

    public Ddl abort(boolean dropColumn) {
        List<String> statements = dropHelpers();
        if (dropColumn) {
            statements.add(alter() + "DROP IF EXISTS " + id.sql());
        }
        return id.change("Drop " + (dropColumn ? "" : "the helpers of ") + id.describe(), statements);
    }

    @Override
    public List<Step> steps(PlanStage stage) {
        List<Step> proof = List.of(close(), prove());
        return switch (stage) {
            case PREPARE -> join(addColumn(), prepare());
            case BACKFILL ->
                join(mute(), List.of(id.isMadeOutside() ? outsideFill() : backfill(false)), muting.unmuteAll());
            case INDEX -> index();
            case VERIFY -> id.isMadeOutside() ? List.of() : proof;
            case CUTOVER ->
                join(id.isMadeOutside() ? proof : List.of(), swap(Side.NEW).steps());
            case ROLLBACK -> swap(Side.OLD).steps();
            case ABORT -> cleanup(Side.NEW, Optional.empty());
            case FINALIZE -> cleanup(Side.OLD, Optional.empty());
        };
    }

    @Override
    public Optional<String> shadowOf(ColumnName column) {
        return Optional.of(id.name());
    }

    @Override
    public Script script() {
        return new PublicIdScript(job).of(this);
    }

    TriggerMuting muting() {
        return muting;
    }

    /** Stands in a plan for the batches, whose statements depend on what the application returns. */
    private Step outsideFill() {
        return Ddl.concurrently(
                "Fill " + id.describe() + " through the application's generator or row hook",
                id.tableId(),
                Lock.on(id.table(), Lock.Mode.ROW_EXCLUSIVE),
                List.of(rows().nextKeys(Optional.empty(), "true", 1)));
    }

    /** A default that makes values of its own stays. */
    private Optional<String> lastingDefault() {
        String present = id.column().defaultExpression();
        return job.spec().defaultExpression().or(() -> id.drawing()
                .filter(drawing -> present == null || present.matches("(''|NULL)(::[\\w ]+)?"))
                .map(drawing -> drawing.format().derived()
                        ? "gen_random_uuid()"
                        : drawing.format().expression("NULL", "clock_timestamp()")));
    }

    private List<String> reopening() {
        List<String> statements = new ArrayList<>(trigger.create(!id.isMadeOutside()));
        statements.add(Statements.dropConstraint(id.table(), guard()));
        return statements;
    }

    private List<String> dropHelpers() {
        List<String> statements = new ArrayList<>(trigger.drop());
        statements.add(trigger.columns().drop());
        statements.add(Statements.dropConstraint(id.table(), guard()));
        statements.addAll(indexes.dropHelpers());
        statements.add(job.helpers().drop(Set.of(id.routineId().text())));
        return statements;
    }

    private String guard() {
        return id.helper("guard");
    }

    private String alter() {
        return Statements.alter(id.table());
    }

    private String alterColumn() {
        return alter() + "ALTER " + id.sql() + " ";
    }
}
