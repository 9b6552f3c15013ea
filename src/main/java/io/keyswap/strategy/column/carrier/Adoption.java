package io.keyswap.strategy.column.carrier;

import static io.keyswap.step.Statements.alter;

import io.keyswap.carrier.IndexSql;
import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Routine;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.helper.Row;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import io.keyswap.strategy.column.sync.Links;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Takes over shadow columns that were added by hand: what was built around them gives way to keyswap's own helpers. */
public final class Adoption {
    /** All that a plain copy trigger says, apart from its assignments. */
    private static final Pattern FRAME = Pattern.compile(
            "(?is)\\bbegin\\b|\\breturn\\s+new\\s*;|\\bend\\s+if\\s*;|\\b(?:els)?if\\b[^;]*?\\bthen\\b|\\belse\\b|\\bend\\b\\s*;?");

    private static final Pattern COMMENT = Pattern.compile("(?s)--[^\\n]*|/\\*.*?\\*/");

    private final Job job;

    public Adoption(Job job) {
        this.job = job;
    }

    /** What was found, a sentence each. */
    public List<String> report() {
        List<String> found = new ArrayList<>();
        adopted()
                .forEach(twin -> found.add("Found the column "
                        + job.tableOf(twin).describe(twin.fresh().shadowName())
                        + ". Its values are checked, and filled where they are missing or wrong."));
        job.twins().forEach(twin -> job.tableOf(twin)
                .findColumn("new" + twin.name())
                .filter(column -> !column.name().equals(twin.fresh().shadowName()))
                .ifPresent(column -> found.add("The column " + job.tableOf(twin).describe(column.name()) + " is "
                        + column.type() + ", not " + twin.fresh().type() + ", so it is left alone.")));
        copyTriggers()
                .forEach(trigger ->
                        found.add("Found the copy trigger " + trigger.name() + ". keyswap's own replaces it."));
        job.catalog().indexes().stream()
                .filter(index -> job.adopts("pg_class", index.oid()) && !DurableId.isHelper(index.name()))
                .forEach(index -> found.add(
                        "Found the " + (index.valid() ? "" : "invalid ") + "index " + index.name() + ". It is "
                                + (index.valid()
                                        ? "kept if it matches an index on the key, and else dropped."
                                        : "built again.")));
        constraints()
                .forEach(constraint ->
                        found.add("Found " + constraint.description() + ". keyswap's own checks replace it."));
        return found.isEmpty() ? List.of("Found no earlier work, so the migration starts afresh.") : found;
    }

    void inspect(Findings findings) {
        for (Attachment trigger : triggersOnShadows()) {
            if (!copyTriggers().contains(trigger)) {
                findings.refuse(
                        Code.ADOPT,
                        trigger.name(),
                        "Trigger " + trigger.name()
                                + " sets a shadow column, which loses its name at cutover, and does other work too.",
                        "Take the shadow column out of its function. keyswap checks every row that is written meanwhile.");
            }
        }
    }

    /** The backfill checks every row, so it does not matter that the new trigger comes a moment later. */
    public List<Step> steps() {
        List<String> statements = new ArrayList<>();
        Set<Relation> locked = new LinkedHashSet<>();
        for (Dependent constraint : constraints()) {
            job.catalog().foreignKeys().stream()
                    .filter(key -> key.oid() == constraint.oid() && key.parent() == null)
                    .forEach(key -> {
                        locked.add(job.catalog().relation(key.referencedTable()));
                        statements.add(Statements.dropConstraint(job.catalog().relation(key.table()), key.name()));
                    });
            job.catalog().checks().stream()
                    .filter(check -> check.oid() == constraint.oid() && !check.inherited())
                    .forEach(check -> statements.add(
                            Statements.dropConstraint(job.catalog().relation(check.table()), check.name())));
        }
        for (Twin twin : adopted()) {
            Column column = job.shadowOf(twin, Side.NEW).orElseThrow();
            if (column.notNull() || column.defaultExpression() != null) {
                String alter = alter(job.tableOf(twin)) + "ALTER " + twin.shadow(Side.NEW);
                statements.addAll(List.of(alter + " DROP NOT NULL", alter + " DROP DEFAULT"));
            }
        }
        copyTriggers()
                .forEach(trigger -> statements.add("DROP TRIGGER " + Sql.name(trigger.name()) + " ON "
                        + job.catalog().relation(trigger.relation()).sql()));
        copyTriggers().stream()
                .flatMap(trigger -> functionOf(trigger).filter(Routine::owned).stream())
                .distinct()
                .forEach(function -> statements.add(Statements.block("BEGIN DROP FUNCTION " + function.signature()
                        + "; EXCEPTION WHEN dependent_objects_still_exist THEN NULL; END")));
        locked.addAll(job.tables());
        return statements.isEmpty()
                ? List.of()
                : List.of(Ddl.transaction(
                        "Clear away the earlier helpers",
                        null,
                        Lock.exclusive(locked),
                        statements.stream().distinct().toList()));
    }

    /** A wrong value under a unique index would keep out the row whose key it is, also one of the application's. */
    public List<Step> dropIndexesOnWrongValues(Links links) {
        List<Step> steps = new ArrayList<>();
        Row row = Row.called("t", Side.NEW);
        for (Twin twin : adopted()) {
            Relation table = job.tableOf(twin);
            List<String> drops = job.catalog().indexesOn(table).stream()
                    .filter(index -> index.unique()
                            && index.parent() == null
                            && !DurableId.isHelper(index.name())
                            && index.keyColumns().contains(twin.fresh().shadowName()))
                    .map(index -> IndexSql.drop(table, index))
                    .toList();
            if (!drops.isEmpty()) {
                steps.add(Ddl.transaction(
                                "Drop unique indexes over wrong values of "
                                        + table.describe(twin.fresh().shadowName()),
                                job.idOf(table),
                                Lock.exclusive(job.catalog().family(table)),
                                drops)
                        .unless("NOT EXISTS (SELECT FROM " + table.sql() + " t WHERE " + row.shadowOf(twin)
                                + " IS NOT NULL AND NOT " + links.of(twin).agrees(row) + ")"));
            }
        }
        return steps;
    }

    private List<Twin> adopted() {
        return job.twins().stream()
                .filter(twin ->
                        job.spec().adopt() && job.shadowOf(twin, Side.NEW).isPresent())
                .toList();
    }

    private List<Dependent> constraints() {
        return job.catalog().shadowDependents().stream()
                .filter(dependent -> dependent.via() == Dependent.Via.COLUMN
                        && dependent.catalog().equals("pg_constraint")
                        && List.of("c", "f").contains(String.valueOf(dependent.kind()))
                        && job.adopts(dependent.catalog(), dependent.oid())
                        && !DurableId.isHelper(dependent.description()))
                .collect(Collectors.toMap(
                        Dependent::oid, dependent -> dependent, (one, other) -> one, LinkedHashMap::new))
                .values()
                .stream()
                .toList();
    }

    private List<Attachment> triggersOnShadows() {
        return adopted().stream()
                .flatMap(twin -> job.userAttachmentsOn(job.tableOf(twin)).stream()
                        .filter(trigger -> trigger.parent() == null && trigger.beforeRow())
                        .filter(trigger -> functionOf(trigger)
                                .filter(function -> assignment(twin)
                                        .matcher(function.source())
                                        .find())
                                .isPresent()))
                .distinct()
                .toList();
    }

    List<Attachment> copyTriggers() {
        return triggersOnShadows().stream()
                .filter(trigger -> {
                    String rest = COMMENT.matcher(
                                    functionOf(trigger).orElseThrow().source())
                            .replaceAll(" ");
                    rest = FRAME.matcher(rest).replaceAll(";");
                    for (Twin twin : adopted()) {
                        rest = assignment(twin).matcher(rest).replaceAll(" ");
                    }
                    return rest.replace(';', ' ').isBlank();
                })
                .toList();
    }

    private static Pattern assignment(Twin twin) {
        return Pattern.compile(
                "(?i)\\bnew\\s*\\.\\s*\"?" + Pattern.quote(twin.fresh().shadowName()) + "\"?\\s*:?=[^;]*;");
    }

    private Optional<Routine> functionOf(Attachment trigger) {
        return job.catalog().routines().stream()
                .filter(routine -> trigger.definition()
                        .contains("EXECUTE FUNCTION " + routine.signature().replace("()", "(")))
                .findFirst();
    }
}
