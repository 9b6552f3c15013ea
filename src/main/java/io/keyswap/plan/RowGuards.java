package io.keyswap.plan;

import static io.keyswap.plan.Statements.alterOnly;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.plan.Swap.Phase;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A CHECK constraint on each table that says its twins agree. Validating it is the proof that the swap relies on, it
 * keeps that true, and it lets the swap set NOT NULL without a scan.
 */
final class RowGuards implements Carrier {
    private final Job job;
    private final Links links;

    RowGuards(Job job, Links links) {
        this.job = job;
        this.links = links;
    }

    /** The name changes with what the guard says, so that one that is out of date is not taken for a proof. */
    String name(Relation table) {
        String required = job.twinsOn(table).stream()
                .filter(twin -> job.columnOf(twin).holdsNoNulls())
                .map(twin -> twin.id().text())
                .sorted()
                .collect(Collectors.joining(" "));
        return job.idOfTwins(table).part("guard " + required).helper(Side.NEW);
    }

    String isProved(Relation table) {
        return Statements.hasConstraint(table, name(table), "convalidated");
    }

    private boolean provedAlready(Relation table, Side to) {
        return to != job.live()
                && job.catalog().checksOn(table).stream()
                        .anyMatch(check -> check.valid() && check.name().equals(name(table)));
    }

    @Override
    public List<Scan> obstacles(Side to) {
        Row row = Row.called("t", to);
        List<Scan> scans = new ArrayList<>();
        for (Relation table : job.leaves()) {
            for (Link link : provedAlready(table, to) ? List.<Link>of() : links.on(table)) {
                Twin twin = link.twin();
                String missing = row.shadowOf(twin) + " IS NULL AND " + row.liveOf(twin) + " IS NOT NULL";
                link.problem(to)
                        .ifPresent(problem -> scans.add(new Scan(
                                "Look for values in " + job.describe(twin) + " that do not convert",
                                job.idOf(table),
                                table,
                                Statements.rowsOf(table),
                                row.liveOf(twin),
                                missing + " AND " + link.value(row, to) + " IS NULL",
                                Scan.Complaint.refusal(
                                        "unconvertible",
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
            if (provedAlready(table, to)) {
                continue;
            }
            String name = name(table);
            steps.add(Ddl.transaction(
                            "Add the row guard to " + table.sql(),
                            job.idOf(table),
                            Lock.exclusive(List.of(table)),
                            List.of(alterOnly(table) + "ADD CONSTRAINT " + Sql.name(name) + " CHECK ("
                                    + condition(table, to) + ") NO INHERIT NOT VALID"))
                    .unless(Statements.hasConstraint(table, name, "")));
            steps.add(Statements.validate("Verify every row of " + table.sql(), job.idOf(table), table, name));
        }
        return steps;
    }

    /** For a rollback that is given up: its guards would go on rejecting keys that the old type cannot hold. */
    List<Step> drop() {
        return job.leaves().stream()
                .<Step>map(table -> Ddl.transaction(
                                "Drop the row guard from " + table.sql(),
                                job.idOf(table),
                                Lock.exclusive(List.of(table)),
                                List.of(Checks.drop(table, name(table))))
                        .unless("NOT " + Statements.hasConstraint(table, name(table), "")))
                .toList();
    }

    @Override
    public void swap(Swap swap) {
        // New keys may outgrow the old type. On the way back the guard stays, ready for the next cutover.
        if (swap.to() == Side.NEW) {
            job.leaves()
                    .forEach(table -> swap.add(
                            Phase.ADD_CONSTRAINTS, alterOnly(table) + "DROP CONSTRAINT " + Sql.name(name(table))));
        }
    }

    private String condition(Relation table, Side shadow) {
        Row row = Row.bare(shadow);
        List<String> parts = new ArrayList<>();
        for (Link link : links.on(table)) {
            if (job.columnOf(link.twin()).holdsNoNulls()) {
                parts.add(row.liveOf(link.twin()) + " IS NOT NULL");
                parts.add(row.shadowOf(link.twin()) + " IS NOT NULL");
            }
            parts.add(link.agrees(row));
        }
        return String.join(" AND ", parts);
    }
}
