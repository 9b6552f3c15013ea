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
    /** @param spare whether it stands on the live columns, to outlive a primary key that the swap drops */
    private record Wanted(Index like, String name, String definition, boolean spare) {
        boolean isConstraint() {
            return !spare && like.constraint() == Index.Constraint.UNIQUE;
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
                        indexes.helperName(index, to),
                        indexes.replay(index, to).shadowSpelling(),
                        false));
            }
            // A quick rollback needs the old side indexed, and a schema of views needs both.
            if (indexes.needsSpare(index) && (to == Side.NEW || job.hasViewSchemas())) {
                wanted.add(new Wanted(index, indexes.helperName(index, to.other()), index.definition(), true));
            }
            if (indexes.needsSpare(index) && to == Side.NEW && job.hasViewSchemas()) {
                wanted.add(new Wanted(
                        index,
                        indexes.secondName(index),
                        indexes.replay(index, to).shadowSpelling(),
                        true));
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
        childrenFirst.stream().filter(twin -> table(twin).isPartitioned()).forEach(twin -> steps.addAll(gather(twin)));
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

    private Optional<Index> match(Wanted twin) {
        Relation table = table(twin);
        Long parent = indexes.parentOf(twin.like()).filter(above -> !twin.spare()).stream()
                .flatMap(above -> wantedOn(above.table()).stream()
                        .filter(other -> other.like().oid() == above.oid()))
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
                                .noneMatch(other ->
                                        !other.equals(twin) && other.name().equals(index.name())))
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
            steps.add(IndexBuild.step(
                    "Build the " + (twin.spare() ? "spare" : "twin") + " of "
                            + twin.like().name(),
                    job.idOf(table),
                    table,
                    twin.name(),
                    create));
        }
        if (twin.isConstraint() && (index == null || !index.backsConstraint())) {
            String name = Sql.name(twin.name());
            steps.add(Ddl.transaction(
                            "Make the twin of " + twin.like().name() + " a constraint",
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
                                    + IndexSql.constraint(twin.like(), column -> shadowName(table, column))
                            : IndexSql.create(
                                    twin.like(), Sql.name(twin.name()) + " ON ONLY " + table.sql(), twin.definition()));
        }
        indexes.childrenOf(twin.like())
                .forEach(child ->
                        statements.add(indexes.attach(twin.like(), twin.name(), child, indexes.helperName(child, to))));
        return List.of(Ddl.transaction(
                        "Gather the partitions' twins of " + twin.like().name(),
                        job.idOf(table),
                        Lock.exclusive(job.catalog().family(table)),
                        statements)
                .unless(IndexBuild.isValid(table, twin.name())));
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
