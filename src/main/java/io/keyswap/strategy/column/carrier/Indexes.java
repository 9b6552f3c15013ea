package io.keyswap.strategy.column.carrier;

import static io.keyswap.step.Statements.alterOnly;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.ImplicitCasts;
import io.keyswap.carrier.IndexSql;
import io.keyswap.carrier.Swap;
import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.DurableId;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Indexes, primary keys and unique constraints. Each has a twin on the shadow columns, and the swap trades names. */
public final class Indexes implements Carrier {
    private final Job job;
    private final ImplicitCasts casts;
    private final Map<Long, Index> byOid = new HashMap<>();

    Indexes(Job job) {
        this.job = job;
        casts = new ImplicitCasts(job);
        job.catalog().indexes().forEach(index -> byOid.put(index.oid(), index));
    }

    /** The users' indexes on a table that use a column that changes. */
    public List<Index> carriedOn(Relation table) {
        return job.catalog().indexesOn(table).stream()
                .filter(index -> !isHelper(index) && job.affects("pg_class", index.oid()))
                .toList();
    }

    /** A partition that is made later gets its copy of a helper under a name of PostgreSQL's choosing. */
    public boolean isHelper(Index index) {
        return DurableId.isHelper(index.name())
                || parentOf(index).filter(this::isHelper).isPresent();
    }

    Optional<Index> parentOf(Index index) {
        return Optional.ofNullable(index.parent()).map(byOid::get);
    }

    public String helperName(Index index, Side side) {
        return job.idOf(tableOf(index)).helper(index.name(), side);
    }

    Relation tableOf(Index index) {
        return job.catalog().relation(index.table());
    }

    Replay replay(Index index, Side to) {
        return job.replays().probe(index.table(), to, probe(index, to));
    }

    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return carriedOn(table).stream().map(index -> probe(index, to)).toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        if (to == Side.NEW) {
            rebuiltForRollback()
                    .forEach(index -> findings.warnOfSlowRollback(
                            index.name(),
                            "build the index " + index.name() + " on "
                                    + tableOf(index).sql()));
        }
        for (Index index : carried()) {
            String name = "index " + index.name() + " on " + tableOf(index).sql();
            String error = replay(index, to).error();
            casts.warn(name, probe(index, to).text(), findings);
            findings.requireTablespace(name, index.tablespace(), job.catalog().server());
            if (index.constraint() == Index.Constraint.EXCLUSION) {
                findings.refuse(
                        Code.EXCLUSION,
                        name,
                        "Exclusion constraint " + index.name() + " on "
                                + tableOf(index).sql()
                                + " uses the key, and PostgreSQL can build one only while it blocks the table.",
                        "Drop it for the migration, and add it again in a maintenance window.");
            } else if (!index.valid()) {
                findings.refuse(
                        Code.INVALID_INDEX,
                        name,
                        Findings.capitalized(name) + " is invalid, or is still being built.",
                        "Let its build finish, REINDEX it or drop it.");
            } else if (error != null) {
                findings.refuseReplay(name, error);
            } else if (parentOf(index)
                    .filter(parent -> parent.isPrimaryKey() != index.isPrimaryKey())
                    .isPresent()) {
                findings.refuse(
                        Code.PARTITION_INDEX,
                        name,
                        Findings.capitalized(name)
                                + " is attached to its parent's index, and only one of them is a primary key.",
                        "Give the partition and its parent the same kind of constraint.");
            } else if (!index.deferral().isEmpty() && to == Side.NEW) {
                findings.warn(
                        Code.DEFERRABLE,
                        name,
                        "Constraint " + index.name() + " on " + tableOf(index).sql()
                                + " is deferrable, but the index that keyswap builds beside it is checked at once "
                                + (index.isPrimaryKey() ? "from the index stage until cutover." : "while it is built."),
                        "Do not run statements that rely on passing duplicates during that time.");
            }
        }
    }

    @Override
    public List<Step> build(Side to) {
        return new IndexTwins(job, this, to).steps();
    }

    @Override
    public void swap(Swap swap) {
        List<Index> carried = carried();
        carried.forEach(index -> retire(index, swap));
        List<Index> childrenFirst = new ArrayList<>(carried);
        Collections.reverse(childrenFirst);
        for (Index index : childrenFirst) {
            swap.add(Phase.EXCHANGE_INDEXES, promote(index, swap.to()));
            swap.add(Phase.EXCHANGE_INDEXES, dress(index, swap.to()));
            if (swap.to() == Side.NEW && job.hasViewSchemas() && needsSpare(index)) {
                swap.add(
                        Phase.EXCHANGE_INDEXES,
                        IndexSql.rename(tableOf(index), secondName(index), helperName(index, Side.NEW)));
            }
            swap.remember(
                    object(index), index.definition(), replay(index, swap.to()).spelling());
        }
        if (!carried.isEmpty()) {
            // While the twins of partitions' primary keys still stand alone.
            swap.add(Phase.DRESS_COLUMNS, renameIndexColumns(swap.from()));
        }
    }

    private void retire(Index index, Swap swap) {
        Relation table = tableOf(index);
        if (index.replicaIdentity()) {
            swap.add(Phase.DROP_CONSTRAINTS, alterOnly(table) + "REPLICA IDENTITY DEFAULT");
        }
        if (outlastsSwap(index, swap.from()) && !leavesItToSpare(index, swap.to())) {
            swap.add(Phase.DROP_CONSTRAINTS, IndexSql.rename(table, index.name(), helperName(index, swap.from())));
        } else if (index.parent() == null) {
            swap.add(Phase.DROP_CONSTRAINTS, IndexSql.drop(table, index));
        }
    }

    /** Whether it stays on the retired columns, so that the way back need not build it. */
    private boolean outlastsSwap(Index index, Side from) {
        boolean mayRejectMisfits = from == Side.OLD
                && job.spec().using().isPresent()
                && !IndexSql.tellsNullsApart(job, index).isEmpty();
        return !index.isPrimaryKey() && !servesBothSides(index) && !mayRejectMisfits;
    }

    /** Those that a rollback has to build first. */
    public List<Index> rebuiltForRollback() {
        return carried().stream()
                .filter(index -> index.isPrimaryKey()
                        ? !index.deferral().isEmpty() || servesBothSides(index)
                        : !outlastsSwap(index, Side.OLD))
                .toList();
    }

    /** The index by which new keys are looked up while the primary key's twin is missing. */
    public String lookupName(Index key) {
        return job.idOf(tableOf(key)).helper(key.name() + " lookup", Side.NEW);
    }

    /** A second twin, which takes the place of the first once that has become live. */
    String secondName(Index key) {
        return job.idOf(tableOf(key)).helper(key.name() + " second", Side.NEW);
    }

    /**
     * Whether another index is built on the same columns, for the swap to retire in its place. Dropping a primary key drops
     * its index. And PostgreSQL checks the oldest unique index first, so a duplicate would be blamed on a retired one.
     */
    public boolean needsSpare(Index index) {
        return index.unique()
                && index.deferral().isEmpty()
                && !servesBothSides(index)
                && (index.isPrimaryKey() ? tableOf(index).storesRows() : outlastsSwap(index, Side.OLD));
    }

    /** A rollback does not wait for the spare of a unique index that a schema of views needs, and keeps the index instead. */
    boolean leavesItToSpare(Index index, Side to) {
        return needsSpare(index)
                && (index.isPrimaryKey()
                        || to == Side.NEW
                        || job.live() == Side.OLD
                        || !job.hasViewSchemas()
                        || job.catalog().indexesOn(tableOf(index)).stream()
                                .anyMatch(other -> other.name().equals(helperName(index, Side.NEW))));
    }

    /** Whether it only includes the key. A foreign key could then settle on a helper in its place. */
    boolean servesBothSides(Index index) {
        return index.unique()
                && !index.partial()
                && !index.onExpressions()
                && index.keyColumns().stream()
                        .allMatch(column -> job.twin(index.table(), column).isEmpty());
    }

    /** An index keeps the column names that it was built with, and a new partition's index is named after them. */
    private String renameIndexColumns(Side from) {
        String columns = job.twins().stream()
                .filter(twin -> !job.tableOf(twin).partition())
                .map(twin -> "(%s, %s, %s, %s)"
                        .formatted(
                                Sql.regclass(job.tableOf(twin).sql()),
                                Sql.literal(twin.name()),
                                Sql.literal(twin.half(from).shadowName()),
                                Sql.literal(twin.half(from.other()).shadowName())))
                .collect(Collectors.joining(",\n      "));
        return Statements.block(Sql.fill("steps/name-index-columns.sql", Map.of("columns", columns)));
    }

    private List<String> promote(Index index, Side to) {
        Relation table = tableOf(index);
        if (!index.isPrimaryKey()) {
            return List.of(IndexSql.rename(table, helperName(index, to), index.name()));
        }
        String add = alterOnly(table) + "ADD CONSTRAINT " + Sql.name(index.name()) + " ";
        if (table.storesRows()) {
            return List.of(add + "PRIMARY KEY USING INDEX " + Sql.name(helperName(index, to)) + index.deferral());
        }
        List<String> statements = new ArrayList<>(List.of(add + IndexSql.constraint(index, UnaryOperator.identity())));
        childrenOf(index).forEach(child -> statements.add(attach(index, index.name(), child, child.name())));
        return statements;
    }

    private List<String> dress(Index index, Side to) {
        Relation table = tableOf(index);
        Optional<Index> twin = job.catalog().indexesOn(table).stream()
                .filter(other -> other.name().equals(helperName(index, to)))
                .findFirst();
        List<String> statements = new ArrayList<>(IndexSql.settings(index, table, twin));
        if (index.backsConstraint()) {
            statements.addAll(Statements.comment(
                    Statements.constraint(index.name(), table),
                    index.constraintComment(),
                    twin.map(Index::constraintComment).orElse(null)));
        }
        if (index.replicaIdentity()) {
            statements.add(alterOnly(table) + "REPLICA IDENTITY USING INDEX " + Sql.name(index.name()));
        }
        return statements;
    }

    public List<Index> carried() {
        return job.tables().stream().flatMap(table -> carriedOn(table).stream()).toList();
    }

    List<Index> childrenOf(Index index) {
        return job.catalog().childrenOf(tableOf(index)).stream()
                .flatMap(child -> job.catalog().indexesOn(child).stream())
                .filter(child -> Objects.equals(child.parent(), index.oid()))
                .toList();
    }

    String attach(Index parent, String parentName, Index child, String childName) {
        return "ALTER INDEX " + tableOf(parent).sibling(parentName) + " ATTACH PARTITION "
                + tableOf(child).sibling(childName);
    }

    private TableTrial.Probe probe(Index index, Side to) {
        return IndexSql.probe(index, job.textFor(to, object(index), index.definition()));
    }

    private String object(Index index) {
        return "index on " + job.idOf(tableOf(index));
    }
}
