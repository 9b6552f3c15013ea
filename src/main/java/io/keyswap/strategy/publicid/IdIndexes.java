package io.keyswap.strategy.publicid;

import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.helper.KeyGenerator;
import io.keyswap.helper.Row;
import io.keyswap.step.DurableId;
import io.keyswap.step.IndexBuild;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The indexes of a public id. */
record IdIndexes(IdColumn id) {
    private static final String UNIQUE = "unique";
    private static final String FILLED = "filled";
    private static final String EMPTY = "empty";

    /** What has to stand before the first value is written. Any index on the column slows the backfill down. */
    List<Step> early() {
        List<Step> steps = new ArrayList<>();
        boolean lookedUp = id.isMadeOutside()
                || id.drawing().filter(KeyGenerator::mayCollide).isPresent();
        if (lookedUp || !id.isAdded()) {
            // Partial, so that an update which fills the column takes no key lock, and placeholders do not collide.
            steps.addAll(
                    own().isPresent()
                            ? List.of()
                            : build(
                                    FILLED,
                                    "the unique index on the filled values of",
                                    "UNIQUE ",
                                    "(" + id.sql() + ") WHERE " + id.sql()
                                            + (id.isText() ? " <> ''" : " IS NOT NULL")));
        }
        if (id.isMadeOutside()) {
            steps.addAll(build(
                    EMPTY,
                    "the index of the rows without",
                    "",
                    "(" + Sql.names(id.table().primaryKey()) + ") WHERE " + id.isEmpty(Row.bare(Side.NEW))));
        }
        return steps;
    }

    /** Placeholders would collide in a whole index, and they stop coming only when a trigger replaces them. */
    List<Step> afterBackfill() {
        return id.isMadeOutside() && hasPlaceholders() ? List.of() : whole();
    }

    List<Step> whole() {
        return own().isPresent() ? List.of() : build(UNIQUE, "the unique index on", "UNIQUE ", "(" + id.sql() + ")");
    }

    /** The user's own index that makes the column unique. */
    Optional<Index> own() {
        return id.job().catalog().indexesOn(id.table()).stream()
                .filter(index -> index.unique() && index.valid() && !index.partial() && !index.onExpressions())
                .filter(index -> index.keyColumns().equals(List.of(id.name())) && !DurableId.isHelper(index.name()))
                .findFirst();
    }

    /** Makes the whole index a constraint, under the name that PostgreSQL would give it. */
    List<String> keep() {
        if (own().isPresent()) {
            return List.of();
        }
        Relation table = id.table();
        String usual = table.name() + "_" + id.name() + "_key";
        String other = id.tableId().part(usual).text();
        UnaryOperator<String> named = name -> Statements.alter(table) + "ADD CONSTRAINT " + Sql.name(name)
                + " UNIQUE USING INDEX " + Sql.name(id.helper(UNIQUE));
        return List.of(
                Sql.fits(usual)
                        ? Statements.block("BEGIN " + named.apply(usual)
                                + "; EXCEPTION WHEN duplicate_table OR duplicate_object OR unique_violation THEN "
                                + named.apply(other) + "; END")
                        : named.apply(other));
    }

    List<String> dropHelpers() {
        return Stream.of(UNIQUE, FILLED, EMPTY)
                .map(word -> "DROP INDEX IF EXISTS " + id.table().sibling(id.helper(word)))
                .toList();
    }

    private boolean hasPlaceholders() {
        return id.isText() && (!id.isAdded() || id.isMadeOutside());
    }

    private List<Step> build(String word, String what, String kind, String definition) {
        return List.of(IndexBuild.step(
                "Build " + what + " " + id.describe(),
                id.tableId(),
                id.table(),
                id.helper(word),
                "CREATE " + kind + "INDEX CONCURRENTLY " + Sql.name(id.helper(word)) + " ON "
                        + id.table().sql() + " " + definition));
    }
}
