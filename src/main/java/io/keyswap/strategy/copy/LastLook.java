package io.keyswap.strategy.copy;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.execute.Work;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.State;
import io.keyswap.step.SnapshotWait;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import io.keyswap.strategy.copy.sync.TableCopy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** What has to be known before copies are dropped. */
record LastLook(Work work, CopySet copies) {
    /** Finalize drops tables that were live, and so compares them first. */
    void beforeEnding() {
        requireNoReaders();
        List<TableCopy> compared = copies.all().stream()
                .filter(copy -> work.state() == State.SWAPPED && isComparable(copy))
                .toList();
        compare(compared);
        beforeDropping(copy -> !compared.contains(copy));
        tellOfDroppedTables();
    }

    void beforeDropping(Predicate<TableCopy> uncompared) {
        new CopyAudit(work, copies).rescue(uncompared);
        String waits = Sql.fill(
                "copy/serializable-waits.sql",
                Map.of(
                        "prefix",
                        Sql.literal(copies.helpers().schemaPrefix()),
                        "tables",
                        Sql.literal(Sql.array(copies.job().tables().stream()
                                .map(Relation::oid)
                                .toList()))));
        work.runner().run(List.of(new SnapshotWait("NOT (" + waits + ")")));
    }

    void tellOfDroppedTables() {
        Set<Long> live = copies.job().tables().stream().map(Relation::oid).collect(Collectors.toSet());
        copies.state().records().values().stream()
                .filter(entry -> !live.contains(entry.source()))
                .forEach(entry -> work.note(
                        "dropped",
                        "The table " + entry.name()
                                + " was dropped during the migration, so its copy is dropped too."));
    }

    private void compare(List<TableCopy> some) {
        CopyAudit audit = new CopyAudit(work, copies);
        List<String> kept = new ArrayList<>();
        for (TableCopy copy : some) {
            if (!audit.matches(copy)) {
                work.note(
                        "differs", "The old table differs from " + copy.table().sql() + ".");
                if (audit.giveUp(copy) > 0) {
                    kept.add(audit.keptRows(copy));
                }
            }
        }
        if (!kept.isEmpty()) {
            throw KeyswapException.refused(
                    "Refused: the old tables have rows that the live ones lack, or have with other"
                            + " values. keyswap has kept them:\n  " + String.join("\n  ", kept)
                            + "\nNothing was dropped. Put back what the application needs, and run the same command again.");
        }
    }

    /** After DDL on the table a difference is no surprise, and shows nothing if only keyswap wrote the copy. */
    private boolean isComparable(TableCopy copy) {
        return copies.phase(copy) != CopyHelpers.Phase.COPYING && (!copies.isGuarded(copy) || !copies.isInDoubt(copy));
    }

    /** A temporary view stays on the table that it was made on, and nobody but its session can drop it. */
    private void requireNoReaders() {
        List<Long> tables =
                copies.state().tables().values().stream().map(Relation::oid).toList();
        Findings findings = new Findings(Set.of());
        work.command()
                .session()
                .column("""
                        SELECT DISTINCT r.ev_class::regclass::text FROM pg_depend d JOIN pg_rewrite r ON r.oid = d.objid
                        WHERE d.classid = 'pg_rewrite'::regclass AND d.refclassid = 'pg_class'::regclass
                          AND d.refobjid = ANY (?::oid[]) AND r.ev_class <> d.refobjid""", Sql.array(tables))
                .forEach(view -> findings.refuse(
                        Code.DEPENDENT,
                        "view " + view,
                        "View " + view + " reads a copy that is to be dropped.",
                        "Drop it. If it is temporary, end the session that made it."));
        work.command().requireNoBlockers(findings.list());
    }
}
