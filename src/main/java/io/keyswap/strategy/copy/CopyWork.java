package io.keyswap.strategy.copy;

import static io.keyswap.step.Steps.join;

import io.keyswap.catalog.Relation;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.SideBySide;
import io.keyswap.step.SnapshotWait;
import io.keyswap.step.Step;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import io.keyswap.strategy.copy.sync.CopyObstacles;
import io.keyswap.strategy.copy.sync.TableCopy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** The steps that fill empty copies, index them and bring them into step with the live tables. */
final class CopyWork {
    private final CopySet copies;
    private final Job job;
    private final Side to;
    private final CopyIndexes indexes;

    CopyWork(CopySet copies) {
        this.copies = copies;
        job = copies.job();
        to = copies.to();
        indexes = new CopyIndexes(copies.names());
    }

    /** Values that would make the swap impossible. A copy that is made from the old side was checked when the run began. */
    List<Scan> obstacles() {
        List<Scan> scans = new ArrayList<>();
        for (TableCopy copy : copies.all()) {
            if (copies.isStale(copy) && to == Side.OLD) {
                scans.addAll(new CopyObstacles(copy).inAllRows());
            } else if (!copies.isStale(copy) && copies.hasBacklog(copy)) {
                scans.addAll(new CopyObstacles(copy).inLoggedRows());
            }
        }
        return scans;
    }

    List<TableCopy> unfilled() {
        return copies.all().stream()
                .filter(copy -> copies.phase(copy) == CopyHelpers.Phase.COPYING)
                .toList();
    }

    /** A row that moved meanwhile was copied twice or not at all. Applying the log once puts that right. */
    List<Step> copyRows() {
        List<Step> steps = new ArrayList<>();
        for (TableCopy copy : unfilled()) {
            steps.addAll(copy.copyRows());
            List<String> statements = new ArrayList<>(copy.noteSpellings());
            statements.add(copy.log().reconcile());
            statements.add(copies.setPhase(copy, CopyHelpers.Phase.LOGGING));
            steps.add(copies.inOneSnapshot(
                    "Apply the writes to " + copy.table().sql() + " that came during the copy", copy, statements));
        }
        return steps;
    }

    /** It comes before the log is applied, since the rows in it need not meet an index that the table no longer has. */
    List<Step> dropIndexes() {
        List<String> statements = job.tables().stream()
                .flatMap(table -> indexes.mend(table, copies.of(table)).stream())
                .distinct()
                .toList();
        if (statements.isEmpty()) {
            return List.of();
        }
        return join(
                copies.logWritesAround(
                        table -> !indexes.mend(table, copies.of(table)).isEmpty()),
                List.of(CopySet.onCopies("Drop the copies' indexes that no longer match one", statements)));
    }

    /** @param fresh holds for a copy that has had its log applied since the table got the indexes that it has */
    List<Step> buildIndexes(Predicate<TableCopy> fresh) {
        List<Ddl> builds = new ArrayList<>();
        List<Step> finish = new ArrayList<>();
        Set<Relation> busy = new HashSet<>();
        for (Relation root : job.roots()) {
            List<Relation> family = new ArrayList<>(job.catalog().family(root));
            Collections.reverse(family);
            List<Ddl> own = family.stream()
                    .flatMap(leaf -> copies.of(leaf).stream().flatMap(copy -> indexes.builds(copy, leaf).stream()))
                    .toList();
            List<String> statements = new ArrayList<>(family.stream()
                    .flatMap(table -> indexes.assemble(table, to).stream())
                    .toList());
            if (!own.isEmpty() || !statements.isEmpty()) {
                busy.add(root);
                builds.addAll(own);
                family.stream()
                        .filter(table -> !table.partition())
                        .forEach(table ->
                                statements.add("ANALYZE " + copies.names().table(table, to)));
                finish.add(CopySet.onCopies(
                        "Add the constraints of the copy of " + root.sql() + ", and analyze it", statements));
            }
        }
        return join(
                copies.logWritesAround(busy::contains),
                // Rows that are out of date could break a new unique index, or lie in the default partition.
                copies.all().stream()
                        .filter(copy -> busy.contains(job.rootOf(copy.table())) && !fresh.test(copy))
                        .map(this::applyLog)
                        .toList(),
                builds.isEmpty() ? List.of() : List.of(new SideBySide("Build the indexes of the copies", builds)),
                finish);
    }

    Ddl applyLog(TableCopy copy) {
        return copies.inOneSnapshot(
                "Apply the logged writes to the copy of " + copy.table().sql(),
                copy,
                List.of(
                        indexes.findsRows(copy)
                                ? copy.log().apply()
                                : copy.log().applyWithoutIndexes()));
    }

    /**
     * Applies what is left of the log while writers wait, and has them write to the copy from then on.
     *
     * @param limit after this long it is cancelled, and has changed nothing
     * @param window the statement that has them catch up as they commit
     */
    Ddl writeDirectly(TableCopy copy, Duration limit, String window) {
        List<String> statements = new ArrayList<>(List.of(
                copies.requireCurrent(copy),
                "SET LOCAL statement_timeout = " + limit.toMillis(),
                copy.log().apply(),
                "SET LOCAL statement_timeout = 0",
                copies.helpers().schema().actAsOwner(),
                window));
        statements.addAll(copies.trigger(copy).writing());
        statements.add(copies.setPhase(copy, CopyHelpers.Phase.DIRECT));
        return copies.withoutWriters(
                "Apply the last logged writes to " + copy.table().sql() + ", and write to its copy from now on",
                copy,
                statements);
    }

    /** A transaction that began earlier would see a copy without the writes that were applied since. */
    List<Step> settle() {
        boolean settled = job.tables().stream().allMatch(table -> copies.state()
                .entry(table)
                .filter(entry -> entry.phase() == CopyHelpers.Phase.SETTLED)
                .isPresent());
        if (settled && copies.behind().isEmpty()) {
            return List.of();
        }
        return List.of(
                new SnapshotWait(null),
                CopySet.onCopies(
                        "Note that the copies are in step",
                        List.of("UPDATE " + copies.helpers().copies() + " SET phase = '" + CopyHelpers.Phase.SETTLED
                                + "' WHERE phase = '" + CopyHelpers.Phase.DIRECT + "'")));
    }
}
