package io.keyswap.strategy.copy;

import static io.keyswap.step.Statements.alter;

import io.keyswap.carrier.IndexSql;
import io.keyswap.catalog.Check;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.step.DurableId;
import io.keyswap.step.Side;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import io.keyswap.strategy.copy.sync.RowLocator;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The names that a table, its indexes and its constraints have while it is not live. None is the user's, so that a deploy
 * which looks for a name in the catalog finds only the live one.
 */
record HiddenNames(Job job, CopyState state) {
    /** Qualified and quoted. */
    String table(Relation table, Side side) {
        return CopyHelpers.of(job.scope()).copyOf(job, table, side);
    }

    String schema(Relation table, Side side) {
        return CopyHelpers.of(job.scope()).schemaFor(table.schema(), side);
    }

    /** The table that is not live now, if it has been made. */
    Optional<Relation> copy(Relation table) {
        return state.table(table(table, job.live().other()));
    }

    /**
     * It holds the stamp of the index that is live meanwhile. So once that one is rebuilt or redefined, no index of the copy
     * has the name that is wanted.
     */
    String index(Index live, Side side) {
        String stamp = (side == job.live() ? onCopy(live) : Optional.of(live))
                .flatMap(state::stamp)
                .map(CopyState.Stamp::text)
                .orElse("");
        DurableId table = job.idOf(job.catalog().relation(live.table()));
        return table.helper(side) + "_"
                + Long.toHexString(table.part(live.name() + " " + stamp).number());
    }

    /** The same in a whole tree of tables, as PostgreSQL demands of a check. */
    static String constraint(String name, Side side) {
        return DurableId.of("constraint").helper(name, side);
    }

    /** In a tree of tables, PostgreSQL cannot always rename a NOT NULL constraint, which there keeps its name. */
    String notNull(Relation table, Column.NotNull rule, Side side) {
        return table.isPartitioned() || job.catalog().hasParentOrChild(table)
                ? rule.name()
                : constraint(rule.name(), side);
    }

    Optional<Index> onCopy(Index live) {
        String name = index(live, job.live().other());
        return copy(job.catalog().relation(live.table())).stream()
                .flatMap(copy -> state.indexesOn(copy).stream())
                .filter(index -> index.name().equals(name))
                .findFirst();
    }

    /** A valid check as the table that becomes live has it. Empty once rows that break it have had to go into the copy. */
    Optional<Check> on(Side to, Check live) {
        Optional<Relation> copy = copy(job.catalog().relation(live.table()));
        if (to == job.live() || copy.isEmpty()) {
            return Optional.of(live).filter(Check::valid);
        }
        return state.checksOn(copy.get()).stream()
                .filter(check -> live.valid() && check.name().equals(constraint(live.name(), to)))
                .findFirst();
    }

    /** Renames the constraints of a table that is called {@code name} just then, from the user's names to those of a side. */
    List<String> hideConstraints(Relation table, String name, Stream<Check> checks, Side side) {
        return constraints(table, checks, side)
                .map(names -> "ALTER TABLE " + name + " RENAME CONSTRAINT " + Sql.name(names.getKey()) + " TO "
                        + Sql.name(names.getValue()))
                .toList();
    }

    /** Moves a live table out of the way. */
    List<String> hide(Relation table, Side side) {
        List<String> statements = new ArrayList<>(hideConstraints(
                table,
                table.sql(),
                job.catalog().checksOn(table).stream()
                        .filter(check ->
                                !check.inherited() && on(side.other(), check).isPresent()),
                side));
        own(table).forEach(index -> statements.add(IndexSql.rename(table, index.name(), index(index, side))));
        String hidden = job.idOf(table).helper(side);
        statements.add(alter(table) + "RENAME TO " + Sql.name(hidden));
        statements.add("ALTER TABLE " + table.sibling(hidden) + " SET SCHEMA " + Sql.name(schema(table, side)));
        return statements;
    }

    /** Moves a copy into the place of its table. */
    List<String> reveal(Relation table, Side side) {
        List<String> statements = new ArrayList<>(List.of(
                "ALTER TABLE " + table(table, side) + " SET SCHEMA " + Sql.name(table.schema()),
                "ALTER TABLE " + table.sibling(job.idOf(table).helper(side)) + " RENAME TO " + Sql.name(table.name())));
        own(table).forEach(index -> statements.add(IndexSql.rename(table, index(index, side), index.name())));
        Stream<Check> checks = job.catalog().checksOn(table).stream()
                .filter(check ->
                        on(side, check).filter(there -> !there.inherited()).isPresent());
        constraints(table, checks, side)
                .forEach(names -> statements.add(alter(table) + "RENAME CONSTRAINT " + Sql.name(names.getValue())
                        + " TO " + Sql.name(names.getKey())));
        return statements;
    }

    /** The user's indexes. */
    List<Index> own(Relation table) {
        return job.catalog().indexesOn(table).stream()
                .filter(index -> !RowLocator.isHashIndex(index))
                .toList();
    }

    /** Each of the user's names with the hidden one. */
    private Stream<Map.Entry<String, String>> constraints(Relation table, Stream<Check> checks, Side side) {
        return Stream.concat(
                        checks.map(check -> Map.entry(check.name(), constraint(check.name(), side))),
                        table.columns().stream()
                                .flatMap(column -> Stream.ofNullable(column.notNullConstraint()))
                                .filter(Column.NotNull::valid)
                                .map(rule -> Map.entry(rule.name(), notNull(table, rule, side))))
                .filter(names -> !names.getKey().equals(names.getValue()));
    }
}
