package io.keyswap.strategy.copy;

import static io.keyswap.step.Steps.join;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.IndexBuild;
import io.keyswap.step.Lock;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.SideBySide;
import io.keyswap.step.SnapshotWait;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What is missing before the copies on one side are in step with the live tables, as steps. */
final class CopyWork {
    /** A backlog up to this size is applied while writers wait, in about 30 ms. */
    static final int LAST_ENTRIES = 1000;

    private final Job job;
    private final CopyState state;
    private final Side to;
    private final CopyHelpers helpers;
    private final TableDefinitions definitions;
    private final CopyIndexes indexes;
    private final List<TableCopy> copies;
    private final Map<Relation, TableCopy> copyOfLeaf = new HashMap<>();
    private final Set<Relation> stale = new LinkedHashSet<>();

    CopyWork(Job job, CopyState state, Side to) {
        this.job = job;
        this.state = state;
        this.to = to;
        helpers = CopyHelpers.of(job.scope());
        definitions = new TableDefinitions(job);
        indexes = new CopyIndexes(job, state, definitions);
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

    List<TableCopy> copies() {
        return copies;
    }

    boolean isStale(TableCopy copy) {
        return stale.contains(copy.table());
    }

    /** Values that would make the swap impossible. A copy that is made from the old side was checked when the run began. */
    List<Scan> obstacles() {
        return copies.stream()
                .filter(copy -> isStale(copy) ? to == Side.OLD : entries(copy).anyMatch(CopyState.Entry::behind))
                .flatMap(copy -> Stream.concat(copy.misfits(isStale(copy)).stream(), copy.collisions().stream()))
                .toList();
    }

    /** Starts the log of each table that has no sound copy, and then makes an empty one. */
    List<Step> prepare() {
        if (stale.isEmpty()
                && orphans().isEmpty()
                && state.records().size() == job.tables().size()) {
            return hashIndexes();
        }
        List<Step> steps = new ArrayList<>(helpers.install(job));
        steps.addAll(schemas(to));
        steps.addAll(log(copy -> !isStale(copy)
                && job.catalog().family(job.rootOf(copy.table())).stream().anyMatch(stale::contains)));
        copies.stream().filter(this::isStale).forEach(copy -> steps.add(startLog(copy)));
        steps.add(dropStale());
        job.roots().stream()
                .filter(root -> job.catalog().family(root).stream().anyMatch(stale::contains))
                .forEach(root -> steps.add(create(root)));
        steps.addAll(hashIndexes());
        return steps;
    }

    List<Step> schemas(Side side) {
        return job.tables().stream()
                .map(table -> helpers.schemaFor(table.schema(), side))
                .distinct()
                .<Step>map(name -> helpers.createSchema(job, name))
                .toList();
    }

    /** A row that moved meanwhile was copied twice or not at all. Applying the log once puts that right. */
    List<Step> copyRows() {
        List<Step> steps = new ArrayList<>();
        for (TableCopy copy : copies.stream()
                .filter(one -> phase(one) == CopyHelpers.Phase.COPYING)
                .toList()) {
            steps.addAll(copy.copyRows());
            List<String> statements = new ArrayList<>(List.of(unchanged(copy)));
            if (to == Side.NEW && copy.values().keepsSpellings()) {
                statements.add("SET LOCAL enable_seqscan = on");
                job.twinsOn(copy.table())
                        .forEach(twin -> statements.add(
                                copy.values().noteSpelling(twin, "t." + twin.live(), List.of(copy.source() + " t"))));
            }
            statements.addAll(copy.applyLog(false));
            statements.add(setPhase(copy, CopyHelpers.Phase.LOGGING));
            steps.add(inOneSnapshot(
                    "Apply the writes to " + copy.table().sql() + " that came during the copy", copy, statements));
        }
        return steps;
    }

    List<Step> dropIndexes() {
        List<String> statements = job.tables().stream()
                .flatMap(table -> indexes.dropStale(table, to).stream())
                .toList();
        return statements.isEmpty()
                ? List.of()
                : join(
                        log(copy -> job.catalog().family(job.rootOf(copy.table())).stream()
                                .anyMatch(table -> !indexes.dropStale(table, to).isEmpty())),
                        List.of(onCopies("Drop the copies' indexes that no longer match one", statements)));
    }

    List<Step> buildIndexes() {
        List<Ddl> builds = new ArrayList<>();
        List<Step> finish = new ArrayList<>();
        Set<Relation> busy = new HashSet<>();
        for (Relation root : job.roots()) {
            List<Relation> family = new ArrayList<>(job.catalog().family(root));
            Collections.reverse(family);
            List<Ddl> own = family.stream()
                    .filter(copyOfLeaf::containsKey)
                    .flatMap(leaf -> indexes.builds(Objects.requireNonNull(copyOfLeaf.get(leaf)), leaf).stream())
                    .toList();
            List<String> statements = new ArrayList<>(family.stream()
                    .flatMap(table -> indexes.assemble(table, to).stream())
                    .toList());
            if (!own.isEmpty() || !statements.isEmpty()) {
                busy.add(root);
                builds.addAll(own);
                family.stream()
                        .filter(table -> !table.partition())
                        .forEach(table -> statements.add("ANALYZE " + definitions.name(table, to)));
                finish.add(
                        onCopies("Add the constraints of the copy of " + root.sql() + ", and analyze it", statements));
            }
        }
        Predicate<TableCopy> affected = copy -> busy.contains(job.rootOf(copy.table()));
        return join(
                log(affected),
                // Rows that are out of date could break a new unique index, or lie in the default partition.
                copies.stream()
                        .filter(copy -> affected.test(copy) && entries(copy).anyMatch(CopyState.Entry::verified))
                        .map(this::applyLog)
                        .toList(),
                copies.stream()
                        .filter(copy -> affected.test(copy)
                                && copy.locator().mergesOn(to)
                                && phase(copy) == CopyHelpers.Phase.LOGGING
                                && entries(copy).noneMatch(CopyState.Entry::verified))
                        .map(this::applyCorrections)
                        .toList(),
                builds.isEmpty() ? List.of() : List.of(new SideBySide("Build the indexes of the copies", builds)),
                finish);
    }

    /** The copies that writes do not reach at once, or that have a backlog. */
    List<TableCopy> behind() {
        return copies.stream()
                .filter(copy -> phase(copy).compareTo(CopyHelpers.Phase.DIRECT) < 0
                        || entries(copy).anyMatch(CopyState.Entry::behind))
                .toList();
    }

    /** Sends some tables' writes to the log, so that none waits for the work on their copies. */
    List<Step> log(Predicate<TableCopy> which) {
        return copies.stream()
                .filter(copy -> which.test(copy) && phase(copy).compareTo(CopyHelpers.Phase.DIRECT) >= 0)
                .<Step>map(copy -> withoutWriters(
                        "Log the writes to " + copy.table().sql(),
                        copy,
                        List.of(
                                helpers.schema().actAsOwner(),
                                new WriteTrigger(copy).function(false),
                                setPhase(copy, CopyHelpers.Phase.LOGGING))))
                .toList();
    }

    Ddl applyLog(TableCopy copy) {
        return inOneSnapshot(
                "Apply the logged writes to the copy of " + copy.table().sql(),
                copy,
                Stream.concat(Stream.of(unchanged(copy)), copy.applyLog(true).stream())
                        .toList());
    }

    /** Two spellings of a key that were both copied stop the index build, until the log has taken one away again. */
    private Ddl applyCorrections(TableCopy copy) {
        return inOneSnapshot(
                        "Apply the logged writes to the copy of " + copy.table().sql() + ", before it has indexes",
                        copy,
                        Stream.concat(Stream.of(unchanged(copy)), copy.applyLog(false).stream())
                                .toList())
                .unless(copy.allSpelledAsUsual());
    }

    /** It fails as stale if the backlog has grown while it waited for its lock. */
    Ddl writeDirectly(TableCopy copy) {
        List<String> statements = new ArrayList<>(List.of(
                unchanged(copy),
                Statements.require("(" + copy.backlog() + ") <= " + LAST_ENTRIES, "the backlog has grown")));
        statements.addAll(copy.applyLog(true));
        statements.addAll(List.of(
                helpers.schema().actAsOwner(),
                new WriteTrigger(copy).function(true),
                setPhase(copy, CopyHelpers.Phase.DIRECT)));
        return withoutWriters(
                "Apply the last logged writes to " + copy.table().sql() + ", and write to its copy from now on",
                copy,
                statements);
    }

    List<TableCopy> unverified() {
        return copies.stream()
                .filter(copy -> isStale(copy) || entries(copy).anyMatch(entry -> !entry.verified()))
                .toList();
    }

    /** A copy that fails its comparison is made again. */
    String recordComparison(TableCopy copy, boolean equal) {
        return "UPDATE " + helpers.copies() + " SET " + (equal ? "verified = true" : "seal = ''") + " WHERE copy = "
                + copy.id();
    }

    /** A transaction that began earlier would see a copy without the writes that were applied since. */
    List<Step> settle() {
        boolean settled = job.tables().stream().allMatch(table -> state.entry(table)
                .filter(entry -> entry.phase() == CopyHelpers.Phase.SETTLED)
                .isPresent());
        return settled && behind().isEmpty()
                ? List.of()
                : List.of(
                        new SnapshotWait(null),
                        onCopies(
                                "Note that the copies are in step",
                                List.of("UPDATE " + helpers.copies() + " SET phase = '" + CopyHelpers.Phase.SETTLED
                                        + "'")));
    }

    private Ddl startLog(TableCopy copy) {
        WriteTrigger trigger = new WriteTrigger(copy);
        List<String> statements = new ArrayList<>(List.of(trigger.function(false)));
        statements.addAll(trigger.create());
        statements.add(helpers.schema().restrict());
        return withoutWriters("Start logging the writes to " + copy.table().sql(), copy, statements);
    }

    private Ddl dropStale() {
        List<String> tables = Stream.concat(
                        orphans().stream(),
                        stale.stream().map(table -> definitions.name(table, to)).filter(name -> state.table(name)
                                .isPresent()))
                .toList();
        String kept = Sql.literal(Sql.array(job.tables().stream()
                        .filter(table -> !stale.contains(table))
                        .map(Relation::oid)
                        .toList()))
                + "::oid[]";
        return onCopies(
                        "Drop the copies that are out of date",
                        Stream.concat(
                                        tables.isEmpty()
                                                ? Stream.empty()
                                                : Stream.of("DROP TABLE " + String.join(", ", tables)),
                                        Stream.of(
                                                "DELETE FROM " + helpers.copies() + " WHERE source <> ALL (" + kept
                                                        + ")",
                                                "DELETE FROM " + helpers.ranges() + " WHERE relation <> ALL (" + kept
                                                        + ")",
                                                "DELETE FROM " + helpers.log() + " WHERE copy NOT IN (SELECT copy FROM "
                                                        + helpers.copies() + ")"))
                                .toList())
                .unless("NOT EXISTS (SELECT FROM " + helpers.copies() + ") AND " + tables.isEmpty());
    }

    private Ddl create(Relation root) {
        List<String> statements = new ArrayList<>();
        List<Relation> tables =
                job.catalog().family(root).stream().filter(stale::contains).toList();
        for (Relation table : tables) {
            statements.addAll(definitions.create(table, to));
            if (table.partition() && TableCopy.isRoutedAgain(job, root)) {
                statements.add(definitions.attach(table, to));
            }
        }
        for (Relation table : tables) {
            String source = Sql.regclass(table.sql());
            String name = Sql.literal(definitions.name(table, to));
            TableCopy copy = copyOfLeaf.get(table);
            statements.add("INSERT INTO " + helpers.copies() + " VALUES ("
                    + String.join(
                            ", ",
                            source,
                            copy == null ? "''" : copy.id(),
                            name,
                            helpers.seal(source, name),
                            Sql.literal(locator(table)),
                            "'" + (copy == null ? CopyHelpers.Phase.DIRECT : CopyHelpers.Phase.COPYING) + "'")
                    + ")");
            statements.add(Statements.require(
                    "(SELECT starts_with(seal, " + Sql.literal(state.shapes().get(table.oid())) + ") FROM "
                            + helpers.copies() + " WHERE source = " + source + ")"
                            + (copy == null
                                    ? ""
                                    : " AND EXISTS (SELECT FROM pg_trigger WHERE tgrelid = " + source
                                            + " AND tgenabled = 'A' AND tgname ~ " + Sql.literal(DurableId.HELPER)
                                            + ")"),
                    "the table has changed"));
        }
        return onCopies("Create an empty copy of " + root.sql(), statements);
    }

    /** A table with no key needs an index by which its logged rows are found. */
    private List<Step> hashIndexes() {
        List<Step> steps = new ArrayList<>();
        for (TableCopy copy : copies) {
            copy.locator().indexed(to.other()).ifPresent(hash -> copy.leaves().forEach(leaf -> {
                String name = indexes.hashIndex(leaf, copy.locator());
                if (job.catalog().indexesOn(leaf).stream()
                        .noneMatch(index -> index.valid() && index.name().equals(name))) {
                    steps.add(IndexBuild.step(
                            "Build an index by which the rows of " + leaf.sql() + " are found, since it has no key",
                            job.idOf(leaf),
                            leaf,
                            name,
                            "CREATE INDEX CONCURRENTLY " + Sql.name(name) + " ON " + leaf.sql() + " (" + hash + ")"));
                }
            }));
        }
        return steps;
    }

    private List<String> orphans() {
        Set<String> wanted =
                job.tables().stream().map(table -> definitions.name(table, to)).collect(Collectors.toSet());
        return state.tables().keySet().stream()
                .filter(name -> to != job.live() && !wanted.contains(name))
                .sorted()
                .toList();
    }

    private String unchanged(TableCopy copy) {
        return Statements.require(
                "(SELECT bool_and(" + helpers.isCurrent() + ") FROM " + helpers.copies() + " c WHERE c.copy = "
                        + copy.id() + ")",
                "the table has changed");
    }

    private String setPhase(TableCopy copy, CopyHelpers.Phase phase) {
        return "UPDATE " + helpers.copies() + " SET phase = '" + phase + "' WHERE copy = " + copy.id();
    }

    private String locator(Relation table) {
        return Optional.ofNullable(copyOfLeaf.get(table))
                .map(copy -> copy.locator().signature())
                .orElse("");
    }

    private CopyHelpers.Phase phase(TableCopy copy) {
        return isStale(copy)
                ? CopyHelpers.Phase.COPYING
                : entries(copy)
                        .map(CopyState.Entry::phase)
                        .min(Comparator.naturalOrder())
                        .orElse(CopyHelpers.Phase.SETTLED);
    }

    private Stream<CopyState.Entry> entries(TableCopy copy) {
        return copy.leaves().stream().flatMap(leaf -> state.entry(leaf).stream());
    }

    private Ddl withoutWriters(String description, TableCopy copy, List<String> statements) {
        return Ddl.transaction(
                description, job.idOf(copy.table()), Lock.on(copy.leaves(), Lock.Mode.SHARE_ROW_EXCLUSIVE), statements);
    }

    /** The lock comes before the snapshot, since TRUNCATE and a rewrite leave nothing for an older one to see. */
    private Ddl inOneSnapshot(String description, TableCopy copy, List<String> statements) {
        return Ddl.transaction(description, job.idOf(copy.table()), List.of(), statements)
                .after(List.of(
                        "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ",
                        "LOCK TABLE " + copy.source() + " IN ACCESS SHARE MODE"));
    }

    private static Ddl onCopies(String description, List<String> statements) {
        return Ddl.transaction(description, null, List.of(), statements);
    }
}
