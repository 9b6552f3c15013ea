package io.keyswap.strategy.copy;

import static io.keyswap.step.Statements.alter;
import static io.keyswap.step.Statements.alterOnly;

import io.keyswap.carrier.IndexSql;
import io.keyswap.catalog.Check;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Grant;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Gives a copy that has just taken its table's place the owner, grants, comments and settings which the table has by now. */
record TableSettings(HiddenNames names, Relation table, Side to) {
    /** It comes first, since a sequence must have the owner of its table. */
    List<String> owner() {
        return present().filter(copy -> !copy.owner().equals(table.owner())).isPresent()
                ? List.of(alter(table) + "OWNER TO " + table.owner())
                : List.of();
    }

    List<String> others() {
        Optional<Relation> present = present();
        return Stream.of(grants(present), settings(present), indexSettings(present), constraintComments(present))
                .flatMap(List::stream)
                .toList();
    }

    /** The way back is planned from the same reading, and finds the table as it is now. */
    private Optional<Relation> present() {
        return to == names.job().live() ? Optional.of(table) : names.copy(table);
    }

    /** Whatever the copy was seen with, since its grants are taken away a moment after each swap. */
    private List<String> grants(Optional<Relation> present) {
        List<Relation> both = Stream.concat(Stream.of(table), present.stream()).toList();
        if (both.stream().noneMatch(TableSettings::hasGrants)) {
            return List.of();
        }
        Set<String> grantees = new LinkedHashSet<>(List.of(table.owner()));
        both.forEach(one -> grantees.addAll(grantees(one)));
        List<String> statements =
                new ArrayList<>(List.of("REVOKE ALL ON " + table.sql() + " FROM " + String.join(", ", grantees)));
        // One statement for each role, since this runs under the lock.
        Map<Grant, List<String>> privileges = new LinkedHashMap<>();
        table.grants().forEach(grant -> privileges
                .computeIfAbsent(new Grant(grant.grantee(), "", grant.grantable(), ""), none -> new ArrayList<>())
                .add(grant.privilege()));
        privileges.forEach((grant, all) -> statements.add(Statements.grant(
                new Grant(grant.grantee(), String.join(", ", all), grant.grantable(), ""), "", table.sql())));
        return statements;
    }

    static boolean hasGrants(Relation table) {
        return table.hasOwnGrants()
                || table.columns().stream().anyMatch(column -> !column.grants().isEmpty());
    }

    /** The roles other than its owner that have a privilege on a table or on one of its columns. */
    static List<String> grantees(Relation table) {
        return Stream.concat(
                        table.grants().stream(), table.columns().stream().flatMap(column -> column.grants().stream()))
                .map(Grant::grantee)
                .filter(grantee -> !grantee.equals(table.owner()))
                .distinct()
                .toList();
    }

    private List<String> settings(Optional<Relation> present) {
        String name = table.sql();
        List<String> statements = new ArrayList<>(Statements.comment(
                "TABLE " + name, table.comment(), present.map(Relation::comment).orElse(null)));
        statements.addAll(Statements.resetOptions(
                "TABLE " + name, table.options(), present.map(Relation::options).orElse(table.options())));
        for (Column column : table.columns()) {
            Optional<Column> there = present.flatMap(copy -> copy.findColumn(column.name()));
            statements.addAll(Statements.mirror(column, there.map(Column::withoutGrants), name, column.name()));
            statements.addAll(new TableDefinitions(names).storage(table, column, there, name));
        }
        if (present.filter(copy -> copy.rowSecurity() != table.rowSecurity()).isPresent()) {
            statements.add(alter(table) + (table.rowSecurity() ? "ENABLE" : "DISABLE") + " ROW LEVEL SECURITY");
        }
        if (table.forcesRowSecurity()) {
            statements.add(alter(table) + "FORCE ROW LEVEL SECURITY");
        }
        return statements;
    }

    private List<String> indexSettings(Optional<Relation> present) {
        List<String> statements = new ArrayList<>();
        Function<Index, Optional<Index>> there = to == names.job().live() ? Optional::of : names::onCopy;
        if (names.own(table).stream()
                .flatMap(index -> there.apply(index).stream())
                .anyMatch(Index::clustered)) {
            statements.add(alter(table) + "SET WITHOUT CLUSTER");
        }
        for (Index index : names.own(table)) {
            Optional<Index> same = there.apply(index);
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

    private List<String> constraintComments(Optional<Relation> present) {
        List<String> statements = new ArrayList<>();
        for (Check check : names.job().catalog().checksOn(table)) {
            statements.addAll(Statements.comment(
                    Statements.constraint(check.name(), table),
                    check.comment(),
                    present.flatMap(copy -> names.on(to, check))
                            .map(Check::comment)
                            .orElse(null)));
        }
        for (Column column : table.columns()) {
            Column.NotNull rule = column.notNullConstraint();
            if (rule != null) {
                statements.addAll(Statements.comment(
                        Statements.constraint(rule.name(), table),
                        rule.comment(),
                        present.flatMap(copy -> copy.findColumn(column.name()))
                                .map(Column::notNullConstraint)
                                .filter(Column.NotNull::valid)
                                .map(Column.NotNull::comment)
                                .orElse(null)));
            }
        }
        return statements;
    }
}
