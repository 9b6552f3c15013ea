package io.keyswap.strategy.column.carrier;

import static io.keyswap.step.Statements.alterOnly;
import static io.keyswap.step.Steps.join;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Swap;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.helper.Helper;
import io.keyswap.helper.Row;
import io.keyswap.layout.Layout;
import io.keyswap.layout.Notes;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.Lock;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import io.keyswap.strategy.column.sync.Link;
import io.keyswap.strategy.column.sync.Links;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A CHECK constraint on each table that compares its shadows with their live columns. It rejects no write: for a row that
 * is out of step it notes the table instead. So a guard that is valid, on a table with no note, proves every row at any
 * time, and neither swap has to read the table.
 */
public final class RowGuards implements Carrier {
    private static final String PROVING = "SET LOCAL keyswap.proving = ";

    private final Job job;
    private final Links links;

    RowGuards(Job job, Links links) {
        this.job = job;
        this.links = links;
    }

    /** The name changes with the columns, so that a guard for fewer of them is not taken for a proof. */
    public String name(Relation table) {
        return job.idOfTwins(table).part("noting guard").helper(Side.NEW);
    }

    public String isProved(Relation table) {
        return "(" + Statements.hasConstraint(table, name(table), "convalidated") + " AND NOT "
                + notes().anyOf(List.of(table)) + ")";
    }

    /** Holds while no row has gone out of step since its table was proved. */
    String noneNoted() {
        return job.leaves().isEmpty() ? "true" : "NOT " + notes().anyOf(job.leaves());
    }

    /** For a table that was written while its triggers were off: a guard cannot tell whether a looked-up key is stale. */
    List<String> distrust(Relation host) {
        return links.sync().readsOtherTables()
                ? job.catalog().family(host).stream()
                        .map(table -> "INSERT INTO " + job.outOfStep() + " VALUES (" + Sql.regclass(table.sql()) + ")")
                        .toList()
                : List.of();
    }

    public List<Step> install() {
        if (job.twins().isEmpty()) {
            return List.of();
        }
        DurableId id = job.idOf(job.keyTable());
        return join(
                List.of(job.helpers()
                        .create(
                                "Create a list for tables whose old and new columns differ",
                                id,
                                List.of(),
                                List.of(
                                        "CREATE TABLE " + job.outOfStep() + " (relation regclass NOT NULL)",
                                        // A publication of all tables refuses deletes from a table with no identity.
                                        "ALTER TABLE " + job.outOfStep() + " REPLICA IDENTITY FULL"))
                        .unless(Statements.exists(job.outOfStep()))),
                Helper.step(
                        job,
                        "Create the functions that compare old and new columns",
                        id,
                        List.of(
                                Helper.publicFunction(job.routine("note"), "oid", "boolean", notes().writer()),
                                // Immutable in name only, so that PostgreSQL folds it away when it looks for a proof of
                                // NOT NULL.
                                Helper.openFunction(
                                        job.routine("proving"),
                                        "() RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS "
                                                + Sql.body(
                                                        "BEGIN RETURN pg_catalog.current_setting('keyswap.proving', true) OPERATOR(pg_catalog.=) 'not null'; END")))));
    }

    @Override
    public List<Scan> obstacles(Side to) {
        Row row = Row.called("t", to);
        List<Scan> scans = new ArrayList<>();
        for (Relation table : job.leaves()) {
            for (Link link : links.on(table)) {
                Twin twin = link.twin();
                link.problem(to)
                        .ifPresent(problem -> scans.add(new Scan(
                                "Look for values in " + job.describe(twin) + " that do not convert",
                                job.idOf(table),
                                table,
                                Statements.rowsOf(table),
                                row.liveOf(twin),
                                link.misfit(row),
                                Scan.Complaint.refusal(
                                        Code.UNCONVERTIBLE,
                                        job.describe(twin),
                                        problem,
                                        to == Side.NEW
                                                ? "Correct these rows and run the same command again, or abort."
                                                : "The new key stays live. Change or delete these rows to roll back, or finalize."),
                                isProved(table))));
            }
        }
        return scans;
    }

    @Override
    public List<Step> prove(Side to) {
        List<Step> steps = new ArrayList<>();
        for (Relation table : job.leaves()) {
            String name = name(table);
            List<String> replace = new ArrayList<>(List.of(Statements.dropConstraint(table, name)));
            replace.addAll(notes().clear(table, name));
            replace.add(alterOnly(table) + "ADD CONSTRAINT " + Sql.name(name) + " CHECK (" + condition(table, to)
                    + ") NO INHERIT NOT VALID");
            steps.addAll(notes().beforeClearing(job.idOf(table), table, name));
            steps.add(Ddl.transaction(
                            "Add a constraint that compares the old and new columns of " + table.sql(),
                            job.idOf(table),
                            Lock.exclusive(List.of(table)),
                            replace)
                    .unless(Statements.hasConstraint(table, name, "") + " AND NOT " + notes().anyOf(List.of(table))));
            steps.add(Statements.validate("Verify every row of " + table.sql(), job.idOf(table), table, name)
                    .startingWith(PROVING + "'rows'"));
        }
        return steps;
    }

    /** A shadow that is in step is null only where its live column is, so it may become NOT NULL where that one was. */
    @Override
    public void swap(Swap swap) {
        swap.add(
                Swap.Phase.SET_UP,
                Statements.require(noneNoted(), "rows have gone out of step since they were verified"));
        swap.add(Swap.Phase.EXCHANGE_NAMES, PROVING + "'not null'");
        swap.add(Swap.Phase.MOVE_SEQUENCES, PROVING + "''");
    }

    private Notes notes() {
        return Layout.of(job).notes(job.outOfStep());
    }

    private String condition(Relation table, Side shadow) {
        Row row = Row.bare(shadow);
        List<Link> all = links.on(table);
        return "CASE WHEN %s() THEN %s WHEN %s THEN true ELSE %s(tableoid) END"
                .formatted(
                        job.routine("proving"),
                        all.stream()
                                .flatMap(link -> Stream.of(Side.values())
                                        .map(side -> row.of(link.twin(), side) + " IS NOT NULL"))
                                .collect(Collectors.joining(" AND ")),
                        all.stream().map(link -> link.agrees(row)).collect(Collectors.joining(" AND ")),
                        job.routine("note"));
    }
}
