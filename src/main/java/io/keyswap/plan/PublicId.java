package io.keyswap.plan;

import static io.keyswap.plan.Steps.join;

import io.keyswap.catalog.QueryTrial;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.model.Finding;
import io.keyswap.model.Plan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The steps that give a table a unique id beside its primary key. The column is its own shadow: nothing is swapped. */
public final class PublicId {
    private static final Row ROW = Row.called("t", Side.NEW);

    private final Job job;
    private final IdColumn id;
    private final IdIndexes indexes;
    private final IdTrigger trigger;
    private final IdRules rules;
    private final Muting muting;

    /** @param column its present name */
    public PublicId(Job job, String column) {
        Attachments attachments = new Attachments(job, new Views(job));
        this.job = job;
        id = new IdColumn(job, column);
        indexes = new IdIndexes(id);
        trigger = new IdTrigger(id);
        rules = new IdRules(id, attachments);
        muting = new Muting(job, attachments);
    }

    public Job job() {
        return job;
    }

    public String column() {
        return id.name();
    }

    /** Whether the column is NOT NULL and unique, so that only a placeholder could be left to do. */
    public boolean looksFinished() {
        return id.column().holdsNoNulls() && indexes.own().isPresent();
    }

    public List<QueryTrial.Query> queries() {
        return muting.queries();
    }

    public void inspect(Findings findings) {
        rules.inspect(findings);
    }

    public void inspectDrop(Findings findings) {
        rules.inspectDrop(findings);
    }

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
                Muting.isSilent(id.table()),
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
                true);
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
        return id.change("Add the row guard to " + id.table().sql(), statements)
                .unless(Statements.hasConstraint(id.table(), guard(), ""));
    }

    public Ddl prove() {
        return Statements.validate("Verify every row of " + id.table().sql(), id.tableId(), id.table(), guard());
    }

    public Ddl reopen() {
        return id.change("Drop the row guard from " + id.table().sql(), reopening());
    }

    /** The row guard has proved that there are no nulls, so this does not scan. */
    public Ddl require() {
        return id.change("Make " + id.describe() + " NOT NULL", List.of(alterColumn() + "SET NOT NULL"));
    }

    public Ddl release() {
        List<String> statements = new ArrayList<>(id.isMadeOutside() ? reopening() : List.of());
        if (!job.scope().origin().wasNotNull()) {
            statements.add(alterColumn() + "DROP NOT NULL");
        }
        return id.change("Allow " + id.describe() + " to be empty again", statements);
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
                Scan.Complaint.refusal(Scan.OUT_OF_STEP, id.describe(), "are empty", "Run the same command again."),
                null);
    }

    public String mapping() {
        return "SELECT " + Sql.names(id.table().primaryKey()) + ", " + id.sql() + " FROM "
                + id.table().sql();
    }

    public List<Step> beforeFinish() {
        return join(unmute(), indexes.whole());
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

    /** Every stage and ending, by its name. */
    public Map<String, List<Step>> outline() {
        List<Step> proof = List.of(close(), prove());
        List<Step> fill = id.isMadeOutside() ? List.of(outsideFill()) : List.of(backfill(false));
        Map<String, List<Step>> stages = new LinkedHashMap<>();
        stages.put("prepare", join(addColumn(), prepare()));
        stages.put("backfill", join(mute(), fill, muting.unmuteAll()));
        stages.put("index", index());
        stages.put("verify", id.isMadeOutside() ? List.of() : proof);
        stages.put("cutover", join(id.isMadeOutside() ? proof : List.of(), List.of(require())));
        stages.put("rollback", List.of(release()));
        stages.put("abort", List.of(abort(id.isAdded())));
        stages.put("finalize", join(beforeFinish(), List.of(finish())));
        return stages;
    }

    public Plan plan(List<Finding> findings, boolean finished, Duration lockTimeout) {
        Relation table = id.table();
        long growth = finished ? 0 : table.bytes() + table.indexBytes() + 48 * table.rows();
        return new Plan(
                table.sql(),
                id.name(),
                job.scope().oldType(),
                job.scope().newType(),
                List.of(new Plan.Member(
                        table.sql(),
                        id.name(),
                        job.scope().oldType(),
                        id.name(),
                        table.rows(),
                        table.bytes(),
                        table.indexBytes())),
                List.of(),
                findings,
                Summary.stages(findings, finished ? Map::of : this::outline, lockTimeout),
                growth,
                2 * growth);
    }

    Muting muting() {
        return muting;
    }

    /** Stands in a plan for the batches, whose statements depend on what the application returns. */
    private Step outsideFill() {
        return new Ddl(
                "Fill " + id.describe() + " through the application's generator or row hook",
                id.tableId(),
                List.of(Lock.on(id.table(), Lock.Mode.ROW_EXCLUSIVE)),
                List.of(rows().nextKeys(Optional.empty(), "true", 1)),
                false,
                null,
                List.of());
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
        statements.add(Checks.drop(id.table(), guard()));
        return statements;
    }

    private List<String> dropHelpers() {
        List<String> statements = new ArrayList<>(trigger.drop());
        statements.add(trigger.columns().drop());
        statements.add(Checks.drop(id.table(), guard()));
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
