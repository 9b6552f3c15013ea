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
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** The steps that leave each copy with exactly the indexes of its table, under their own names, and in its tree. */
record CopyIndexes(Job job, CopyState state, TableDefinitions definitions) implements Carrier {
    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return changing(table).stream().map(index -> probe(index, to)).toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        ImplicitCasts casts = new ImplicitCasts(job);
        for (Relation table : job.tables()) {
            for (Index index : own(table)) {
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
    }

    /** The user's indexes. */
    List<Index> own(Relation table) {
        return job.catalog().indexesOn(table).stream()
                .filter(index -> !RowLocator.isHashIndex(index))
                .toList();
    }

    List<Index> changing(Relation table) {
        return own(table).stream()
                .filter(index -> definitions.mentionsKey(table, index.definition()))
                .toList();
    }

    /** Dropping a partitioned index takes those of the partitions along, so the copies are read again after this. */
    List<String> dropStale(Relation table, Side to) {
        return copy(table, to).stream()
                .flatMap(copy -> state.indexesOn(copy).stream()
                        .filter(index -> index.parent() == null && !RowLocator.isHashIndex(index))
                        .filter(index -> own(table).stream().noneMatch(wanted -> isLike(index, wanted, to)))
                        .map(index -> IndexSql.drop(copy, index)))
                .toList();
    }

    /** Plain builds, since nothing else uses a copy meanwhile. The largest come first. */
    List<Ddl> builds(TableCopy rows, Relation leaf) {
        String name = definitions.name(leaf, rows.to());
        List<Ddl> builds = new ArrayList<>();
        Consumer<String> add = statement -> builds.add(Ddl.transaction(
                "Build an index on the copy of " + leaf.sql(),
                job.idOf(leaf),
                List.of(new Lock(name, Lock.Target.IMPLICIT, Lock.Mode.ROW_EXCLUSIVE)),
                List.of(statement)));
        missing(leaf, rows.to()).stream()
                .filter(index -> index.exclusion() == null)
                .sorted(Comparator.comparing(Index::bytes).reversed())
                .forEach(index -> add.accept(
                        IndexSql.create(index, Sql.name(index.name()) + " ON " + name, definition(index, rows.to()))));
        rows.locator()
                .indexed(rows.to())
                .filter(hash -> present(leaf, rows.to()).stream().noneMatch(RowLocator::isHashIndex))
                .ifPresent(hash -> add.accept("CREATE INDEX " + Sql.name(hashIndex(leaf, rows.locator())) + " ON "
                        + name + " (" + hash + ")"));
        return builds;
    }

    String hashIndex(Relation leaf, RowLocator locator) {
        return job.idOf(leaf).part(locator.signature()).helper(Side.NEW);
    }

    /** Makes constraints of the indexes, and then gathers the partitions and their indexes, from the bottom up. */
    List<String> assemble(Relation table, Side to) {
        String name = definitions.name(table, to);
        List<String> statements = new ArrayList<>();
        List<Relation> partitions = table.isPartitioned() ? job.catalog().childrenOf(table) : List.of();
        partitions.stream()
                .filter(partition -> !TableCopy.isRoutedAgain(job, job.rootOf(table))
                        && copy(partition, to).filter(Relation::partition).isEmpty())
                .forEach(partition -> statements.add(definitions.attach(partition, to)));
        for (Index index : own(table)) {
            Optional<Index> present = present(table, to).stream()
                    .filter(other -> other.name().equals(index.name()))
                    .findFirst();
            String add = "ALTER TABLE ONLY " + name + " ADD CONSTRAINT " + Sql.name(index.name()) + " ";
            if (index.exclusion() != null) {
                statements.addAll(present.isEmpty() ? List.of(add + index.exclusion()) : List.of());
            } else if (table.isPartitioned() && present.isEmpty()) {
                statements.add(
                        index.backsConstraint()
                                ? add + IndexSql.constraint(index, UnaryOperator.identity())
                                : IndexSql.create(
                                        index, Sql.name(index.name()) + " ON ONLY " + name, definition(index, to)));
            } else if (index.backsConstraint()
                    && present.filter(Index::backsConstraint).isEmpty()) {
                statements.add(add + (index.isPrimaryKey() ? "PRIMARY KEY" : "UNIQUE") + " USING INDEX "
                        + Sql.name(index.name()) + index.deferral());
            }
            if (present.filter(Index::valid).isEmpty()) {
                partitions.forEach(partition -> own(partition).stream()
                        .filter(child -> Objects.equals(child.parent(), index.oid()))
                        .forEach(child -> statements.add("ALTER INDEX " + sibling(table, index, to)
                                + " ATTACH PARTITION " + sibling(partition, child, to))));
            }
        }
        return statements;
    }

    List<Index> present(Relation table, Side to) {
        return copy(table, to).map(state::indexesOn).orElse(List.of());
    }

    private List<Index> missing(Relation table, Side to) {
        return own(table).stream()
                .filter(wanted -> present(table, to).stream()
                        .noneMatch(index -> index.name().equals(wanted.name())))
                .toList();
    }

    private boolean isLike(Index index, Index wanted, Side to) {
        return index.name().equals(wanted.name())
                && index.unique() == wanted.unique()
                && index.definition().equals(definition(wanted, to))
                && Objects.equals(index.tablespace(), wanted.tablespace())
                && (!index.backsConstraint()
                        || (index.constraint() == wanted.constraint()
                                && index.deferral().equals(wanted.deferral())));
    }

    private String definition(Index index, Side to) {
        return changing(job.catalog().relation(index.table())).contains(index)
                ? job.replays().probe(index.table(), to, probe(index, to)).spelling()
                : index.definition();
    }

    private String sibling(Relation table, Index index, Side side) {
        return Sql.name(CopyHelpers.of(job.scope()).schemaFor(table.schema(), side), index.name());
    }

    private Optional<Relation> copy(Relation table, Side to) {
        return state.table(definitions.name(table, to));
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
