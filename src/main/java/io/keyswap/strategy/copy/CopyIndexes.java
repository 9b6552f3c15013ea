package io.keyswap.strategy.copy;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.ImplicitCasts;
import io.keyswap.carrier.IndexSql;
import io.keyswap.carrier.Swap;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.strategy.copy.sync.RowLocator;
import io.keyswap.strategy.copy.sync.TableCopy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The steps that leave each copy with exactly the indexes of its table, and in its tree. */
final class CopyIndexes implements Carrier {
    private final HiddenNames names;
    private final Job job;
    private final CopyState state;
    private final TableDefinitions definitions;

    CopyIndexes(HiddenNames names) {
        this.names = names;
        job = names.job();
        state = names.state();
        definitions = new TableDefinitions(names);
    }

    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return changing(table).stream().map(index -> probe(index, to)).toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        ImplicitCasts casts = new ImplicitCasts(job);
        for (Relation table : job.tables()) {
            for (Index index : names.own(table)) {
                String name = "index " + index.name() + " on " + table.sql();
                findings.requireTablespace(
                        name, index.tablespace(), job.catalog().server());
                if (!index.valid()) {
                    findings.refuse(
                            Code.INVALID_INDEX,
                            name,
                            Findings.capitalized(name) + " is invalid, or is still being built.",
                            "Let its build finish, REINDEX it or drop it.");
                } else if (changing(table).contains(index)) {
                    casts.warn(name, probe(index, to).text(), findings);
                    Optional.ofNullable(job.replays()
                                    .probe(table.oid(), to, probe(index, to))
                                    .error())
                            .ifPresent(error -> findings.refuseReplay(name, error));
                }
            }
        }
    }

    @Override
    public void swap(Swap swap) {
        job.tables().forEach(table -> changing(table)
                .forEach(index -> swap.remember(object(index), index.definition(), definition(index, swap.to()))));
        if (swap.to() != job.live()) {
            swap.add(Swap.Phase.SET_UP, Statements.require(areAsPlanned(), "an index has changed"));
        }
    }

    List<Index> changing(Relation table) {
        return names.own(table).stream()
                .filter(index -> definitions.mentionsKey(table, index.definition()))
                .toList();
    }

    /**
     * Drops the indexes of a copy that stand for none of its table. One that is part of a partitioned index cannot be dropped,
     * so it is rebuilt. The copies have to be read again after this.
     */
    List<String> mend(Relation table, Optional<TableCopy> rows) {
        Side to = job.live().other();
        Set<String> wanted = new HashSet<>();
        names.own(table).forEach(index -> wanted.add(names.index(index, to)));
        rows.filter(copy -> copy.locator().indexed(to).isPresent())
                .ifPresent(copy -> wanted.add(hashIndex(job, table, copy.locator())));
        List<String> statements = new ArrayList<>();
        names.copy(table).ifPresent(copy -> state.indexesOn(copy).stream()
                .filter(index -> !wanted.contains(index.name()))
                .forEach(index -> {
                    if (index.parent() == null) {
                        statements.add(IndexSql.drop(copy, index));
                    }
                    partOfSameTree(table, index).ifPresent(live -> statements.addAll(rebuild(copy, index, live)));
                }));
        return statements;
    }

    /** Plain builds, since nothing else uses a copy meanwhile. The largest come first. */
    List<Ddl> builds(TableCopy rows, Relation leaf) {
        String name = names.table(leaf, rows.to());
        List<Ddl> builds = new ArrayList<>();
        Consumer<String> add = statement -> builds.add(Ddl.transaction(
                "Build an index on the copy of " + leaf.sql(),
                job.idOf(leaf),
                List.of(new Lock(name, Lock.Target.IMPLICIT, Lock.Mode.ROW_EXCLUSIVE)),
                List.of(statement)));
        missing(leaf)
                .filter(index -> index.exclusion() == null)
                .sorted(Comparator.comparing(Index::bytes).reversed())
                .forEach(index -> add.accept(IndexSql.create(
                        index, Sql.name(names.index(index, rows.to())) + " ON " + name, definition(index, rows.to()))));
        rows.locator()
                .indexed(rows.to())
                .filter(hash -> !hasHashIndex(leaf))
                .ifPresent(hash -> add.accept("CREATE INDEX " + Sql.name(hashIndex(job, leaf, rows.locator())) + " ON "
                        + name + " (" + hash + ")"));
        return builds;
    }

    /** The same on both sides. */
    static String hashIndex(Job job, Relation leaf, RowLocator locator) {
        return job.idOf(leaf).part("index by " + locator.signature()).helper(Side.NEW);
    }

    /** Whether a copy surely has the index by which its logged rows are found. */
    boolean findsRows(TableCopy rows) {
        boolean hashed = rows.locator().indexed(rows.to()).isPresent();
        return rows.leaves().stream()
                .allMatch(leaf -> hashed ? hasHashIndex(leaf) : missing(leaf).noneMatch(Index::unique));
    }

    /** Makes constraints of the indexes, and then gathers the partitions and their indexes, from the bottom up. */
    List<String> assemble(Relation table, Side to) {
        String name = names.table(table, to);
        List<String> statements = new ArrayList<>();
        List<Relation> partitions = table.isPartitioned() ? job.catalog().childrenOf(table) : List.of();
        partitions.stream()
                .filter(partition -> !TableCopy.isRoutedAgain(job, job.rootOf(table))
                        && names.copy(partition).filter(Relation::partition).isEmpty())
                .forEach(partition -> statements.add(definitions.attach(partition, to)));
        for (Index index : names.own(table)) {
            Optional<Index> present = names.onCopy(index);
            String hidden = Sql.name(names.index(index, to));
            String add = "ALTER TABLE ONLY " + name + " ADD CONSTRAINT " + hidden + " ";
            if (index.exclusion() != null) {
                statements.addAll(present.isEmpty() ? List.of(add + index.exclusion()) : List.of());
            } else if (table.isPartitioned() && present.isEmpty()) {
                statements.add(
                        index.backsConstraint()
                                ? add + IndexSql.constraint(index, UnaryOperator.identity())
                                : IndexSql.create(index, hidden + " ON ONLY " + name, definition(index, to)));
            } else if (index.backsConstraint()
                    && present.filter(Index::backsConstraint).isEmpty()) {
                statements.add(add + (index.isPrimaryKey() ? "PRIMARY KEY" : "UNIQUE") + " USING INDEX " + hidden
                        + index.deferral());
            }
            if (present.filter(Index::valid).isEmpty()) {
                partitions.forEach(partition -> names.own(partition).stream()
                        .filter(child -> Objects.equals(child.parent(), index.oid()))
                        .forEach(child -> statements.add("ALTER INDEX " + sibling(table, index, to)
                                + " ATTACH PARTITION " + sibling(partition, child, to))));
            }
        }
        return statements;
    }

    /** Whether an index that has no stamp is like a live one. Its text shows neither its functions nor its operators. */
    boolean isSurelyLike(Index index, Index live) {
        return index.name().equals(live.name())
                && index.unique() == live.unique()
                && index.definition().equals(definition(live, job.live().other()))
                && Objects.equals(index.tablespace(), live.tablespace())
                && live.exclusion() == null
                && state.stamp(live)
                        .filter(stamp -> stamp.functions().isEmpty())
                        .isPresent()
                && (!index.backsConstraint()
                        || (index.constraint() == live.constraint()
                                && index.deferral().equals(live.deferral())));
    }

    /** The live index whose partitioned index has, on the copy, the given one as its part. */
    private Optional<Index> partOfSameTree(Relation table, Index onCopy) {
        return names.own(table).stream()
                .filter(live -> table.parents().stream()
                        .flatMap(parent -> names.own(job.catalog().relation(parent)).stream())
                        .filter(above -> Objects.equals(live.parent(), above.oid()))
                        .flatMap(above -> names.onCopy(above).stream())
                        .anyMatch(above -> Objects.equals(onCopy.parent(), above.oid())))
                .findFirst();
    }

    private List<String> rebuild(Relation copy, Index index, Index live) {
        String name = copy.sibling(index.name());
        List<String> statements = new ArrayList<>();
        if (copy.storesRows()) {
            statements.addAll(Statements.resetOptions("INDEX " + name, live.options(), index.options()));
            String place = live.tablespace() == null ? "" : "(TABLESPACE " + Sql.name(live.tablespace()) + ") ";
            statements.add("REINDEX " + place + "INDEX " + name);
        }
        statements.add(
                IndexSql.rename(copy, index.name(), names.index(live, job.live().other())));
        return statements;
    }

    /** Holds while the live indexes have the stamps that they had when the swap was planned. */
    private String areAsPlanned() {
        List<String> planned = job.tables().stream()
                .flatMap(table -> job.catalog().indexesOn(table).stream())
                .flatMap(index -> state.stamp(index).stream())
                .map(CopyState.Stamp::text)
                .toList();
        String stamps = CopyState.about(
                "index-stamps", job.tables().stream().map(Relation::oid).toList());
        return "NOT EXISTS (SELECT storage || ' ' || functions FROM (\n" + stamps + "\n) stamp EXCEPT SELECT unnest("
                + Sql.literal(Sql.array(planned)) + "::text[]))";
    }

    private boolean hasHashIndex(Relation leaf) {
        return names.copy(leaf).stream()
                .flatMap(copy -> state.indexesOn(copy).stream())
                .anyMatch(RowLocator::isHashIndex);
    }

    private Stream<Index> missing(Relation table) {
        return names.own(table).stream().filter(index -> names.onCopy(index).isEmpty());
    }

    private String definition(Index index, Side to) {
        return changing(job.catalog().relation(index.table())).contains(index)
                ? job.replays().probe(index.table(), to, probe(index, to)).spelling()
                : index.definition();
    }

    private String sibling(Relation table, Index index, Side side) {
        return Sql.name(names.schema(table, side), names.index(index, side));
    }

    private TableTrial.Probe probe(Index index, Side to) {
        // An exclusion constraint's index is unique only in name.
        return new TableTrial.Probe(
                index.unique() && index.exclusion() == null ? TableTrial.Kind.UNIQUE_INDEX : TableTrial.Kind.INDEX,
                job.textFor(to, object(index), index.definition()));
    }

    private String object(Index index) {
        return "index on " + job.idOf(job.catalog().relation(index.table()));
    }
}
