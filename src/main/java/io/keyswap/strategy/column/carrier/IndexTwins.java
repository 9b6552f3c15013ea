package io.keyswap.strategy.column.carrier;

import static io.keyswap.step.Statements.alterOnly;

import io.keyswap.carrier.IndexSql;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.IndexBuild;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import io.keyswap.step.Steps;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The steps that leave exactly the helper indexes that a swap needs, under their own names, and no others. */
public final class IndexTwins {
    /** In the order in which they are built, which is the order in which PostgreSQL checks them. */
    private enum Role {
        /** On the shadow columns. The swap makes it live. */
        TWIN,
        /** On the live columns, to outlast the index that the swap drops. */
        SPARE,
        /** On the shadow columns, to be the spare of the twin. */
        SECOND
    }

    private record Wanted(Index like, Role role, String name, String definition) {
        boolean isConstraint() {
            return like.constraint() == Index.Constraint.UNIQUE;
        }
    }

    private final Job job;
    private final Indexes indexes;
    private final Side to;
    private final List<Wanted> wanted = new ArrayList<>();
    private final Map<Wanted, Index> found = new HashMap<>();
    private final Set<Long> taken = new HashSet<>();
    private final Map<Long, List<Wanted>> wantedByTable;

    public IndexTwins(Job job, Indexes indexes, Side to) {
        this.job = job;
        this.indexes = indexes;
        this.to = to;
        for (Index index : indexes.carried()) {
            boolean stored = indexes.tableOf(index).storesRows();
            if (stored || !index.isPrimaryKey()) {
                wanted.add(new Wanted(
                        index,
                        Role.TWIN,
                        name(index, Role.TWIN),
                        indexes.replay(index, to).shadowSpelling()));
            }
            // A quick rollback needs the old side indexed, and a schema of views needs both.
            if (indexes.leavesItToSpare(index, to) && (to == Side.NEW || job.hasViewSchemas())) {
                wanted.add(new Wanted(index, Role.SPARE, name(index, Role.SPARE), index.definition()));
            }
            if (indexes.needsSpare(index) && to == Side.NEW && job.hasViewSchemas()) {
                wanted.add(new Wanted(
                        index,
                        Role.SECOND,
                        name(index, Role.SECOND),
                        indexes.replay(index, to).shadowSpelling()));
            }
        }
        wantedByTable = wanted.stream()
                .collect(Collectors.groupingBy(twin -> twin.like().table()));
        if (to != job.live()) {
            wanted.forEach(twin -> match(twin).ifPresent(index -> {
                found.put(twin, index);
                taken.add(index.oid());
            }));
        }
    }

    List<Step> steps() {
        List<Step> steps = new ArrayList<>(dropStale());
        wanted.forEach(twin -> steps.addAll(takeOver(twin)));
        wanted.stream().filter(twin -> table(twin).storesRows()).forEach(twin -> steps.addAll(build(twin)));
        List<Wanted> childrenFirst = new ArrayList<>(wanted);
        Collections.reverse(childrenFirst);
        childrenFirst.sort(Comparator.comparing(Wanted::role));
        childrenFirst.stream().filter(twin -> table(twin).isPartitioned()).forEach(twin -> steps.addAll(gather(twin)));
        steps.addAll(renewLookup());
        return steps;
    }

    /**
     * The index by which new keys are looked up and kept unique from the start. It is partial, since PostgreSQL takes a key
     * lock for an update that fills a column under a whole unique index, and that would block foreign key checks.
     */
    public List<Step> lookupSteps() {
        Relation table = job.keyTable();
        String column = job.keyTwin().orElseThrow().shadow(Side.NEW);
        return indexes.carriedOn(table).stream()
                .filter(Index::isPrimaryKey)
                .<Step>map(key -> IndexBuild.step(
                        "Build the index by which new keys of " + table.sql() + " are looked up",
                        job.idOf(table),
                        table,
                        indexes.lookupName(key),
                        IndexSql.create(
                                key,
                                "CONCURRENTLY " + Sql.name(indexes.lookupName(key)) + " ON " + table.sql(),
                                "(" + column + ") WHERE " + column + " IS NOT NULL")))
                .toList();
    }

    /** The lookup index has to be younger than the primary key's twin too. That serves the lookups meanwhile. */
    private List<Step> renewLookup() {
        Relation table = job.keyTable();
        return wantedOn(table.oid()).stream()
                .filter(twin -> to == Side.NEW && twin.role() == Role.TWIN && !found.containsKey(twin))
                .map(twin -> indexes.lookupName(twin.like()))
                .filter(name -> job.catalog().indexesOn(table).stream()
                        .anyMatch(index -> index.name().equals(name)))
                .flatMap(name -> Steps.join(
                        List.of(Ddl.concurrently(
                                "Drop the index by which new keys were looked up",
                                job.idOf(table),
                                weakLock(table),
                                List.of(IndexBuild.drop(table, name)))),
                        lookupSteps())
                        .stream())
                .toList();
    }

    private String name(Index index, Role role) {
        return role == Role.SECOND
                ? indexes.secondName(index)
                : indexes.helperName(index, role == Role.TWIN ? to : to.other());
    }

    private Optional<Index> match(Wanted twin) {
        Relation table = table(twin);
        Long parent = indexes.parentOf(twin.like()).stream()
                .flatMap(above -> wantedOn(above.table()).stream()
                        .filter(other -> other.like().oid() == above.oid() && other.role() == twin.role()))
                .map(found::get)
                .filter(Objects::nonNull)
                .map(Index::oid)
                .findFirst()
                .orElse(null);
        return ours(table).stream()
                .filter(index -> !taken.contains(index.oid())
                        && (index.valid() || table.isPartitioned())
                        && index.unique() == twin.like().unique()
                        && index.definition().equals(twin.definition())
                        && Objects.equals(index.tablespace(), twin.like().tablespace())
                        && (index.parent() == null || index.parent().equals(parent))
                        && (index.backsConstraint()
                                ? twin.isConstraint()
                                        && index.deferral().equals(twin.like().deferral())
                                : !twin.isConstraint() || table.storesRows())
                        && wantedOn(table.oid()).stream()
                                .noneMatch(other -> !other.equals(twin)
                                        && other.name().equals(index.name())
                                        // The older of two has to be the twin.
                                        && !(other.like().equals(twin.like()) && other.role() == Role.SECOND)))
                .min(Comparator.comparing((Index index) -> index.parent() == null)
                        .thenComparing(index -> !index.name().equals(twin.name())));
    }

    private List<Wanted> wantedOn(long table) {
        return wantedByTable.getOrDefault(table, List.of());
    }

    private List<Index> ours(Relation table) {
        return job.catalog().indexesOn(table).stream()
                .filter(index -> indexes.isHelper(index) || job.adopts("pg_class", index.oid()))
                .filter(index -> indexes.carriedOn(table).stream()
                        .noneMatch(key -> index.name().equals(indexes.lookupName(key))))
                .toList();
    }

    private List<Step> dropStale() {
        List<Step> steps = new ArrayList<>();
        for (Relation table : to == job.live() ? List.<Relation>of() : job.tables()) {
            for (Index index : ours(table)) {
                if (index.parent() != null || taken.contains(index.oid())) {
                    continue;
                }
                String description = "Drop " + index.name() + ", an index that is invalid or no longer matches one";
                steps.add(
                        table.storesRows() && !index.backsConstraint()
                                ? Ddl.concurrently(
                                        description,
                                        job.idOf(table),
                                        weakLock(table),
                                        List.of(IndexBuild.drop(table, index.name())))
                                : Ddl.transaction(
                                        description,
                                        job.idOf(table),
                                        Lock.exclusive(job.catalog().family(table)),
                                        List.of(IndexSql.drop(table, index))));
            }
        }
        return steps;
    }

    private List<Step> takeOver(Wanted twin) {
        Index index = found.get(twin);
        if (index == null || index.name().equals(twin.name())) {
            return List.of();
        }
        Relation table = table(twin);
        return List.of(Ddl.transaction(
                "Take over index " + index.name(),
                job.idOf(table),
                List.of(weakLock(table)),
                List.of(IndexSql.rename(table, index.name(), twin.name()))));
    }

    private List<Step> build(Wanted twin) {
        Relation table = table(twin);
        Index index = found.get(twin);
        List<Step> steps = new ArrayList<>();
        if (index == null) {
            String create = IndexSql.create(
                    twin.like(), "CONCURRENTLY " + Sql.name(twin.name()) + " ON " + table.sql(), twin.definition());
            steps.add(IndexBuild.step("Build " + describe(twin), job.idOf(table), table, twin.name(), create));
        }
        if (twin.isConstraint() && (index == null || !index.backsConstraint())) {
            String name = Sql.name(twin.name());
            steps.add(Ddl.transaction(
                            "Make a constraint of " + describe(twin),
                            job.idOf(table),
                            Lock.exclusive(List.of(table)),
                            List.of(alterOnly(table) + "ADD CONSTRAINT " + name + " UNIQUE USING INDEX " + name
                                    + twin.like().deferral()))
                    .unless(Statements.hasConstraint(table, twin.name(), "")));
        }
        return steps;
    }

    /** A partitioned index is an empty shell that becomes valid once every partition's index is attached. */
    private List<Step> gather(Wanted twin) {
        Relation table = table(twin);
        Index index = found.get(twin);
        if (index != null && index.valid()) {
            return List.of();
        }
        List<String> statements = new ArrayList<>();
        if (index == null) {
            statements.add(
                    twin.isConstraint()
                            ? alterOnly(table) + "ADD CONSTRAINT " + Sql.name(twin.name()) + " "
                                    + IndexSql.constraint(
                                            twin.like(),
                                            column -> twin.role() == Role.SPARE ? column : shadowName(table, column))
                            : IndexSql.create(
                                    twin.like(), Sql.name(twin.name()) + " ON ONLY " + table.sql(), twin.definition()));
        }
        indexes.childrenOf(twin.like())
                .forEach(child ->
                        statements.add(indexes.attach(twin.like(), twin.name(), child, name(child, twin.role()))));
        return List.of(Ddl.transaction(
                        "Attach the partitions' indexes to " + describe(twin),
                        job.idOf(table),
                        Lock.exclusive(job.catalog().family(table)),
                        statements)
                .unless(IndexBuild.isValid(table, twin.name())));
    }

    private String describe(Wanted twin) {
        return (twin.role() == Role.TWIN ? "an index like " : "a second index like ")
                + twin.like().name() + " on the " + (twin.role() == Role.SPARE ? to.other() : to).word() + " columns"
                + (twin.role() == Role.TWIN ? "" : ", for a swap back");
    }

    private String shadowName(Relation table, String column) {
        return job.twin(table.oid(), column)
                .map(twin -> twin.half(to).shadowName())
                .orElse(column);
    }

    private static Lock weakLock(Relation table) {
        return Lock.on(table, Lock.Mode.SHARE_UPDATE_EXCLUSIVE);
    }

    private Relation table(Wanted twin) {
        return indexes.tableOf(twin.like());
    }
}
