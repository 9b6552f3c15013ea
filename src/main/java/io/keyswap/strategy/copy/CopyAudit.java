package io.keyswap.strategy.copy;

import io.keyswap.catalog.Relation;
import io.keyswap.command.Setback;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.execute.Work;
import io.keyswap.step.Scan;
import io.keyswap.strategy.copy.sync.CopyComparison;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import io.keyswap.strategy.copy.sync.TableCopy;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;

/** Compares tables with their copies. Before a copy is given up, it keeps the rows that may exist nowhere else. */
record CopyAudit(Work work, CopySet copies) {
    private record Stamps(long source, String history, String guard) {}

    /** Says whether they are equal, and records it if they are. */
    boolean matches(TableCopy copy) {
        CopyHelpers helpers = copies.helpers();
        Session session = work.command().session();
        // Whatever happens during the comparison must cast doubt on it.
        List<Stamps> before = session.rows(
                Stamps.class,
                "SELECT source::oid, %s AS history, %s AS guard FROM %s WHERE copy = %s"
                        .formatted(helpers.history("source"), helpers.guard("standby"), helpers.copies(), copy.id()));
        if (!isEqual(new CopyComparison(copy).scan())) {
            return false;
        }
        session.commit(before.stream()
                .map(stamps -> "UPDATE %s SET verified = true, history = %s, guard = %s WHERE source = %d::oid"
                        .formatted(
                                helpers.copies(),
                                Sql.literal(stamps.history()),
                                Sql.literal(stamps.guard()),
                                stamps.source()))
                .toList());
        return true;
    }

    /** Marks a copy that differs as out of date. Gives the number of its rows that were kept. */
    long giveUp(TableCopy copy) {
        return giveUp(copy, new CopyComparison(copy)::keepUnlogged);
    }

    /** The same where its log cannot be relied on either. */
    void giveUpWithLog(TableCopy copy) {
        giveUp(copy, new CopyComparison(copy)::keepAll);
    }

    /** Keeps the rows of copies that are about to be dropped, unless it is proved that only keyswap wrote them. */
    void rescue(Predicate<TableCopy> dropped) {
        copies.all().stream()
                .filter(copy -> dropped.test(copy) && !copies.isGuarded(copy))
                .forEach(this::giveUpWithLog);
        copies.job().tables().stream()
                .filter(table -> table.isPartitioned() && copies.stale().contains(table) && !copies.isGuarded(table))
                .forEach(table -> work.command().session().execute(markRescued(List.of(table))));
    }

    /** Where the kept rows of a table are, as a query to paste. */
    String keptRows(TableCopy copy) {
        return "SELECT * FROM " + copies.helpers().keptRows() + " WHERE table_name = "
                + Sql.literal(copy.table().sql());
    }

    private long giveUp(TableCopy copy, Function<Relation, String> keep) {
        String count = "SELECT count(*) FROM (" + keptRows(copy) + ") kept";
        long before = work.command().session().number(count);
        List<String> statements = new ArrayList<>(List.of("SET LOCAL enable_nestloop = off"));
        statements.addAll(copy.leaves().stream()
                .flatMap(leaf -> copies.state().entry(leaf).stream())
                .flatMap(entry -> copies.state().table(entry.standby()).stream())
                .map(keep)
                .toList());
        statements.add(markRescued(copy.leaves()));
        work.runner()
                .run(List.of(CopySet.onCopies(
                        "Keep the rows that only the copy of " + copy.table().sql() + " has", statements)));
        long kept = work.command().session().number(count) - before;
        if (kept > 0) {
            work.note(
                    "kept-rows",
                    String.format(
                            Locale.ROOT,
                            "The copy of %s had rows that the table lacks, or has with other values: %,d. They are kept"
                                    + " until you delete them. See them with: %s",
                            copy.table().sql(),
                            kept,
                            keptRows(copy)));
        }
        return kept;
    }

    /** The empty seal has the copy made again, and the present guard says that nothing in it is left to keep. */
    private String markRescued(List<Relation> tables) {
        return "UPDATE " + copies.helpers().copies() + " SET seal = '', guard = "
                + copies.helpers().guard("standby") + " WHERE source = ANY ("
                + Sql.literal(Sql.array(tables.stream().map(Relation::oid).toList())) + "::oid[])";
    }

    /** A log that was empty when it was last vacuumed still looks so to the planner, which would read it once for each row. */
    private boolean isEqual(Scan comparison) {
        Session session = work.command().session();
        session.set(Map.of("enable_nestloop", "off"));
        try {
            return isEqualByJoins(comparison);
        } finally {
            session.set(Map.of("enable_nestloop", "on"));
        }
    }

    /** The checksums read both tables, so they are a step of their own that the operator sees. */
    private boolean isEqualByJoins(Scan comparison) {
        if (work.runner().holds(comparison.description(), Objects.requireNonNull(comparison.doneWhen()))) {
            return true;
        }
        try {
            work.runner().run(List.of(comparison.unconditional(comparison.description() + ", row by row")));
            return true;
        } catch (Setback differs) {
            return false;
        }
    }
}
