package io.keyswap.strategy.copy;

import io.keyswap.catalog.Relation;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import io.keyswap.strategy.copy.sync.TableCopy;
import io.keyswap.strategy.copy.sync.WriteTrigger;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The copies on one side, and how far each can be trusted. What cannot be proved of one counts against it. */
final class CopySet {
    private final Job job;
    private final CopyState state;
    private final Side to;
    private final CopyHelpers helpers;
    private final HiddenNames names;
    private final List<TableCopy> copies;
    private final Map<Relation, TableCopy> copyOfLeaf = new HashMap<>();
    private final Set<Relation> stale = new LinkedHashSet<>();

    CopySet(Job job, CopyState state, Side to) {
        this.job = job;
        this.state = state;
        this.to = to;
        helpers = CopyHelpers.of(job.scope());
        names = new HiddenNames(job, state);
        copies = TableCopy.of(job, to);
        copies.forEach(copy -> copy.leaves().forEach(leaf -> copyOfLeaf.put(leaf, copy)));
        for (Relation table : job.tables()) {
            if (state.entry(table)
                    .filter(entry -> entry.current() && entry.locator().equals(locator(table)))
                    .isEmpty()) {
                Relation root = job.rootOf(table);
                stale.addAll(job.catalog().family(TableCopy.isRoutedAgain(job, root) ? root : table));
            }
        }
        // A partition that is gone has left rows in the others' copies.
        job.roots().stream()
                .filter(root -> TableCopy.isRoutedAgain(job, root) && !orphans().isEmpty())
                .forEach(root -> stale.addAll(job.catalog().family(root)));
    }

    Job job() {
        return job;
    }

    CopyState state() {
        return state;
    }

    Side to() {
        return to;
    }

    CopyHelpers helpers() {
        return helpers;
    }

    HiddenNames names() {
        return names;
    }

    List<TableCopy> all() {
        return copies;
    }

    /** Empty for a partitioned table. */
    Optional<TableCopy> of(Relation leaf) {
        return Optional.ofNullable(copyOfLeaf.get(leaf));
    }

    /** The tables whose copies have to be made, or made again. */
    Set<Relation> stale() {
        return stale;
    }

    boolean isStale(TableCopy copy) {
        return stale.contains(copy.table());
    }

    /** Whether only keyswap can have written it. A statement on a table above it passes only that table's guard. */
    boolean isGuarded(Relation table) {
        return state.entry(table).map(CopyState.Entry::guarded).orElse(true)
                && table.parents().stream()
                        .flatMap(parent ->
                                Stream.ofNullable(job.catalog().relations().get(parent)))
                        .allMatch(this::isGuarded);
    }

    boolean isGuarded(TableCopy copy) {
        return copy.leaves().stream().allMatch(this::isGuarded);
    }

    /** Whether something has happened that only a comparison can show to be harmless. */
    boolean isInDoubt(TableCopy copy) {
        return !isGuarded(copy) || !entries(copy).allMatch(CopyState.Entry::untouched);
    }

    List<TableCopy> unverified() {
        return copies.stream()
                .filter(copy ->
                        isStale(copy) || isInDoubt(copy) || !entries(copy).allMatch(CopyState.Entry::verified))
                .toList();
    }

    boolean hasBacklog(TableCopy copy) {
        return entries(copy).anyMatch(CopyState.Entry::behind);
    }

    /** The copies that writes do not reach at once, or that have a backlog. */
    List<TableCopy> behind() {
        return copies.stream()
                .filter(copy -> phase(copy).compareTo(CopyHelpers.Phase.DIRECT) < 0 || hasBacklog(copy))
                .toList();
    }

    CopyHelpers.Phase phase(TableCopy copy) {
        if (isStale(copy)) {
            return CopyHelpers.Phase.COPYING;
        }
        return entries(copy)
                .map(CopyState.Entry::phase)
                .min(Comparator.naturalOrder())
                .orElse(CopyHelpers.Phase.SETTLED);
    }

    /** The names of the tables of this side that stand for no live table. */
    List<String> orphans() {
        Set<String> wanted =
                job.tables().stream().map(table -> names.table(table, to)).collect(Collectors.toSet());
        return state.tables().keySet().stream()
                .filter(name -> to != job.live() && !wanted.contains(name))
                .sorted()
                .toList();
    }

    String locator(Relation table) {
        return of(table).map(copy -> copy.locator().signature()).orElse("");
    }

    WriteTrigger trigger(TableCopy copy) {
        return new WriteTrigger(copy, index -> names.index(index, to));
    }

    /** Sends the writes to some trees of tables to the log, so that none waits for the work on their copies. */
    List<Step> logWritesAround(Predicate<Relation> which) {
        return logWrites(
                copy -> job.catalog().family(job.rootOf(copy.table())).stream().anyMatch(which));
    }

    List<Step> logWrites(Predicate<TableCopy> which) {
        return copies.stream()
                .filter(copy -> phase(copy).compareTo(CopyHelpers.Phase.DIRECT) >= 0 && which.test(copy))
                .<Step>map(copy -> withoutWriters(
                        "Log the writes to " + copy.table().sql(),
                        copy,
                        Stream.of(
                                        List.of(helpers.schema().actAsOwner()),
                                        trigger(copy).logging(),
                                        List.of(setPhase(copy, CopyHelpers.Phase.LOGGING)))
                                .flatMap(List::stream)
                                .toList()))
                .toList();
    }

    /** Fails as stale if the copy has missed something since it was planned for. */
    String requireCurrent(TableCopy copy) {
        return Statements.require(
                "(SELECT bool_and(" + helpers.isCurrent() + ") FROM " + helpers.copies() + " c WHERE c.copy = "
                        + copy.id() + ")",
                "the table has changed");
    }

    String setPhase(TableCopy copy, CopyHelpers.Phase phase) {
        return update(copy, "phase = '" + phase + "'");
    }

    String update(TableCopy copy, String assignments) {
        return "UPDATE " + helpers.copies() + " SET " + assignments + " WHERE copy = " + copy.id();
    }

    Ddl withoutWriters(String description, TableCopy copy, List<String> statements) {
        return Ddl.transaction(
                description, job.idOf(copy.table()), Lock.on(copy.leaves(), Lock.Mode.SHARE_ROW_EXCLUSIVE), statements);
    }

    /** The lock comes before the snapshot, since TRUNCATE and a rewrite leave nothing for an older one to see. */
    Ddl inOneSnapshot(String description, TableCopy copy, List<String> statements) {
        return Ddl.transaction(description, job.idOf(copy.table()), List.of(), statements)
                .startingWith(requireCurrent(copy))
                .after(List.of(
                        "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ",
                        "LOCK TABLE " + copy.source() + " IN ACCESS SHARE MODE"));
    }

    /** A step that blocks nobody, since it touches no live table. */
    static Ddl onCopies(String description, List<String> statements) {
        return Ddl.transaction(description, null, List.of(), statements);
    }

    private Stream<CopyState.Entry> entries(TableCopy copy) {
        return copy.leaves().stream().flatMap(leaf -> state.entry(leaf).stream());
    }
}
