package io.keyswap.strategy.copy.sync;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Keeps everyone but keyswap from writing to a table that is not live, and from finding anything of their own on it. */
public record CopyGuard(Job job, Side side) {
    /** Every table of a tree needs its own. */
    public List<String> create(Relation table) {
        return helpers()
                .guardAgainst(
                        "INSERT OR UPDATE OR DELETE OR TRUNCATE", helpers().copyOf(job, table, side), name(table));
    }

    public String drop(Relation table) {
        return "DROP TRIGGER " + name(table) + " ON " + helpers().copyOf(job, table, side);
    }

    /** Takes grants, policies, triggers and the like from the copies of some tables. */
    public String strip(List<Relation> tables) {
        String pairs = tables.stream()
                .map(table -> "(" + Sql.literal(table.sql()) + ", "
                        + Sql.literal(helpers().copyOf(job, table, side)) + ")")
                .collect(Collectors.joining(", "));
        return Statements.block(Sql.fill(
                "copy/strip.sql",
                Map.of("tables", pairs, "helper", Sql.literal(helpers().name("refuse")))));
    }

    /** Both, for tables that are not live already. */
    public List<String> close(List<Relation> tables) {
        return Stream.concat(Stream.of(strip(tables)), tables.stream().flatMap(table -> create(table).stream()))
                .toList();
    }

    private String name(Relation table) {
        return Sql.name(job.idOf(table).helper(side) + "_guard");
    }

    private CopyHelpers helpers() {
        return CopyHelpers.of(job.scope());
    }
}
