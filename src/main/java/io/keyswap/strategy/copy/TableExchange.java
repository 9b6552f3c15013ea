package io.keyswap.strategy.copy;

import static io.keyswap.step.Statements.alter;
import static io.keyswap.step.Statements.alterOnly;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.IndexSql;
import io.keyswap.carrier.Swap;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Grant;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.ledger.Ledger;
import io.keyswap.scope.Job;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Moves each table aside and its copy into its place, and gives that the settings which the table has by now. */
record TableExchange(Job job, CopyState state, TableDefinitions definitions, CopyIndexes indexes) implements Carrier {
    @Override
    public void swap(Swap swap) {
        CopyHelpers helpers = CopyHelpers.of(job.scope());
        Side to = swap.to();
        swap.lock(job.tables());
        // The writers take a copy after its table. Holding it while waiting for the table would send them to the log.
        swap.lockFirst(job.tables().stream()
                .map(table ->
                        new Lock(definitions.name(table, to), Lock.Target.TABLE, Lock.Mode.SHARE_UPDATE_EXCLUSIVE))
                .toList());
        if (job.tables().isEmpty()) {
            return;
        }
        swap.add(
                Swap.Phase.SET_UP,
                Statements.require(
                        "NOT EXISTS (SELECT FROM " + helpers.log() + ") AND (SELECT count(*) = "
                                + job.tables().size() + " AND bool_and(phase = '" + CopyHelpers.Phase.SETTLED
                                + "' AND c.seal = " + helpers.seal("c.source", "c.standby") + ") FROM "
                                + helpers.copies() + " c)",
                        "a copy is not in step with its table"));
        job.leaves().forEach(leaf -> swap.add(Swap.Phase.DROP_ATTACHMENTS, WriteTrigger.drop(job, leaf)));
        for (Relation table : job.tables()) {
            if (table.forcesRowSecurity()) {
                swap.add(Swap.Phase.RETIRE_COLUMNS, alter(table) + "NO FORCE ROW LEVEL SECURITY");
            }
            swap.add(
                    Swap.Phase.EXCHANGE_NAMES,
                    alter(table) + "SET SCHEMA " + Sql.name(helpers.schemaFor(table.schema(), swap.from())));
        }
        for (Relation table : job.tables()) {
            swap.add(
                    Swap.Phase.EXCHANGE_NAMES,
                    "ALTER TABLE " + definitions.name(table, to) + " SET SCHEMA " + Sql.name(table.schema()));
            // The way back is planned from the same reading, and finds the table as it is now.
            Optional<Relation> present =
                    to == job.live() ? Optional.of(table) : state.table(definitions.name(table, to));
            swap.add(Swap.Phase.ADD_CONSTRAINTS, settings(table, present));
            swap.add(
                    Swap.Phase.ADD_CONSTRAINTS,
                    indexSettings(table, present, to == job.live() ? indexes.own(table) : indexes.present(table, to)));
            swap.add(Swap.Phase.ADD_CONSTRAINTS, constraintComments(table));
        }

        TableCopy.of(job, swap.from())
                .forEach(back -> swap.add(Swap.Phase.CREATE_ATTACHMENTS, new WriteTrigger(back).create()));
        swap.add(Swap.Phase.LAST_CHECKS, follow(helpers, to));
    }

    /** The records name tables by their OIDs, and columns by their numbers. */
    private List<String> follow(CopyHelpers helpers, Side to) {
        String moved = job.tables().stream()
                .map(table -> "(" + Sql.regclass(definitions.name(table, to.other())) + ", " + Sql.regclass(table.sql())
                        + ", " + Sql.literal(definitions.name(table, to.other())) + ")")
                .collect(Collectors.joining(", ", "(VALUES ", ") moved (was, now, name)"));
        return Stream.concat(
                        Stream.of("UPDATE " + helpers.copies() + " SET source = now, standby = name, seal = "
                                + helpers.seal("now", "name") + " FROM " + moved + " WHERE source = was"),
                        Ledger.followSql(helpers.schema().name(), moved, to == Side.NEW).stream())
                .toList();
    }

    private List<String> settings(Relation table, Optional<Relation> present) {
        String name = table.sql();
        List<String> statements = new ArrayList<>(Statements.comment(
                "TABLE " + name, table.comment(), present.map(Relation::comment).orElse(null)));
        List<String> options = present.map(Relation::options).orElse(table.options());
        if (!options.equals(table.options())) {
            statements.addAll(
                    options.isEmpty()
                            ? List.of()
                            : List.of(alter(table)
                                    + options.stream()
                                            .map(option -> option.split("=", 2)[0])
                                            .collect(Collectors.joining(", ", "RESET (", ")"))));
            statements.addAll(
                    table.options().isEmpty()
                            ? List.of()
                            : List.of(alter(table) + "SET " + Statements.options(table.options())));
        }
        Optional<Relation> regranted = present.filter(copy -> !copy.owner().equals(table.owner())
                || !Set.copyOf(copy.grants()).equals(Set.copyOf(table.grants())));
        regranted.ifPresent(copy -> {
            statements.add(alter(table) + "OWNER TO " + table.owner());
            statements.add("REVOKE ALL ON " + name + " FROM "
                    + Stream.of(
                                    Stream.of(table.owner()),
                                    copy.grants().stream().map(Grant::grantee),
                                    copy.columns().stream()
                                            .flatMap(column -> column.grants().stream())
                                            .map(Grant::grantee))
                            .flatMap(roles -> roles)
                            .distinct()
                            .collect(Collectors.joining(", ")));
            table.grants().forEach(grant -> statements.add(Statements.grant(grant, "", name)));
        });
        for (Column column : table.columns()) {
            Optional<Column> there = present.flatMap(copy -> copy.findColumn(column.name()));
            statements.addAll(Statements.mirror(
                    column, regranted.isPresent() ? there.map(Column::withoutGrants) : there, name, column.name()));
            statements.addAll(definitions.storage(table, column, there, name));
        }
        if (present.filter(copy -> copy.rowSecurity() != table.rowSecurity()).isPresent()) {
            statements.add(alter(table) + (table.rowSecurity() ? "ENABLE" : "DISABLE") + " ROW LEVEL SECURITY");
        }
        if (table.forcesRowSecurity()) {
            statements.add(alter(table) + "FORCE ROW LEVEL SECURITY");
        }
        return statements;
    }

    private List<String> indexSettings(Relation table, Optional<Relation> present, List<Index> there) {
        List<String> statements = new ArrayList<>();
        if (there.stream().anyMatch(Index::clustered)) {
            statements.add(alter(table) + "SET WITHOUT CLUSTER");
        }
        for (Index index : indexes.own(table)) {
            Optional<Index> same = there.stream()
                    .filter(other -> other.name().equals(index.name()))
                    .findFirst();
            statements.addAll(IndexSql.settings(index, table, same));
            if (index.backsConstraint()) {
                statements.addAll(Statements.comment(
                        Statements.constraint(index.name(), table),
                        index.constraintComment(),
                        same.map(Index::constraintComment).orElse(null)));
            }
            if (index.replicaIdentity()) {
                statements.add(alterOnly(table) + "REPLICA IDENTITY USING INDEX " + Sql.name(index.name()));
            }
        }
        String identity = table.replicaIdentity();
        if (!identity.equals("i")
                && !identity.equals(present.map(Relation::replicaIdentity).orElse("d"))) {
            statements.add(alterOnly(table) + "REPLICA IDENTITY "
                    + Map.of("d", "DEFAULT", "f", "FULL", "n", "NOTHING").get(identity));
        }
        return statements;
    }

    private List<String> constraintComments(Relation table) {
        List<String> statements = new ArrayList<>();
        job.catalog()
                .checksOn(table)
                .forEach(check -> statements.addAll(
                        Statements.comment(Statements.constraint(check.name(), table), check.comment())));
        table.columns().stream()
                .flatMap(column -> Stream.ofNullable(column.notNullConstraint()))
                .forEach(rule -> statements.addAll(
                        Statements.comment(Statements.constraint(rule.name(), table), rule.comment())));
        return statements;
    }
}
