package io.keyswap.strategy.column;

import static io.keyswap.step.Statements.alter;

import io.keyswap.carrier.IndexSql;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import io.keyswap.strategy.column.carrier.Carriers;
import io.keyswap.strategy.column.carrier.Indexes;
import io.keyswap.strategy.column.carrier.RowMark;
import io.keyswap.strategy.column.sync.GeneratedKeys;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Drops one side and every helper: the new side for abort, the old one for finalize. */
final class Cleanup {
    private final Job job;
    private final Carriers carriers;
    private final Side side;
    private final Optional<String> keptAs;

    /** @param keptAs the name under which the key's table keeps this side */
    Cleanup(Job job, Carriers carriers, Side side, Optional<String> keptAs) {
        this.job = job;
        this.carriers = carriers;
        this.side = side;
        this.keptAs = keptAs;
    }

    /** Dropping a column would take some of these along without a word. */
    void inspect(Findings findings) {
        Set<Long> helpers = new HashSet<>();
        job.catalog().indexes().stream().filter(carriers.indexes()::isHelper).forEach(index -> {
            helpers.add(index.oid());
            Optional.ofNullable(index.constraintOid()).ifPresent(helpers::add);
        });
        for (Dependent dependent : job.catalog().shadowDependents()) {
            boolean partOfColumn = List.of("own", "S", "n").contains(String.valueOf(dependent.kind()));
            boolean helper = DurableId.isHelper(dependent.description())
                    || (List.of("pg_class", "pg_constraint").contains(dependent.catalog())
                            && helpers.contains(dependent.oid()));
            boolean inTheWay = dependent.via() == Dependent.Via.COLUMN || dependent.via() == Dependent.Via.SEQUENCE;
            if (inTheWay && !partOfColumn && !helper && !job.adopts(dependent.catalog(), dependent.oid())) {
                findings.refuseDrop(dependent);
            }
        }
        carriers.schemas().inspectDrop(side, findings);
        job.tables().forEach(findings::requireOwner);
        keptAs.filter(name -> !name.equals(
                        job.keyTwin().map(twin -> twin.half(side).shadowName()).orElse("")))
                .filter(name ->
                        job.keyTwin().flatMap(twin -> job.shadowOf(twin, side)).isPresent())
                .flatMap(job.keyTable()::findColumn)
                .ifPresent(column -> findings.refuse(
                        Code.NAME,
                        column.name(),
                        job.keyTable().sql() + " has a column " + column.name() + " already.",
                        "Give --keep-old-as another name."));
    }

    List<Step> steps() {
        List<Step> steps = new ArrayList<>(carriers.schemas().drop(side));
        steps.addAll(carriers.muting().unmute());
        List<String> helpers = List.of(job.helpers().drop(job.routineIds()));
        if (carriers.links().sync().readsOtherTables()) {
            steps.add(drop("every table", null, job.tables(), helpers));
            return steps;
        }
        // The key's table comes last, because the migration is known by it.
        List<Relation> roots = new ArrayList<>(job.roots());
        Collections.reverse(roots);
        roots.forEach(
                root -> steps.add(drop(root.sql(), job.idOf(root), job.catalog().family(root), List.of())));
        steps.add(Ddl.transaction("Drop the helper functions", null, List.of(), helpers));
        return steps;
    }

    /** Triggers and columns go together, so that no value can land in a shadow that nothing watches. */
    private Ddl drop(String what, @Nullable DurableId id, List<Relation> family, List<String> between) {
        List<Relation> tables =
                family.stream().filter(table -> !job.twinsOn(table).isEmpty()).toList();
        List<String> statements = new ArrayList<>();
        for (Relation table : tables) {
            statements.addAll(carriers.triggers().dropAll(table, side));
            statements.addAll(carriers.checks().dropHelpersOn(table, check -> true));
            if (table.storesRows()) {
                statements.add(
                        Statements.dropConstraint(table, carriers.guards().name(table)));
            }
        }
        if (side == Side.OLD && tables.contains(job.keyTable())) {
            carriers.links()
                    .generated()
                    .flatMap(GeneratedKeys::lastingDefault)
                    .ifPresent(text -> statements.add(alter(job.keyTable()) + "ALTER "
                            + Sql.name(job.scope().key().name()) + " SET DEFAULT " + text));
        }
        statements.addAll(between);
        tables.forEach(table -> statements.addAll(dropIndexes(table)));
        for (Relation table : tables) {
            for (Twin twin : job.twinsOn(table)) {
                // A child that declared the column itself keeps it when its parent drops it.
                if (keptAs.isPresent() && job.isKey(twin)) {
                    statements.addAll(keep(twin, keptAs.get()));
                } else if (!table.partition()) {
                    statements.add(alter(table) + "DROP IF EXISTS " + twin.shadow(side));
                }
            }
            if (!table.partition()) {
                statements.add(RowMark.drop(table));
            }
        }
        return Ddl.transaction(
                "Drop the " + side.word() + " columns from " + what,
                id,
                Lock.exclusive(family),
                statements.stream().distinct().toList());
    }

    private List<String> dropIndexes(Relation table) {
        Indexes indexes = carriers.indexes();
        List<String> statements = new ArrayList<>();
        for (Index key :
                indexes.carriedOn(table).stream().filter(Index::isPrimaryKey).toList()) {
            if (keptAs.isPresent() && job.twinsOn(table).stream().anyMatch(job::isKey)) {
                String name = table.name() + "_" + keptAs.get() + "_key";
                statements.add("ALTER INDEX IF EXISTS " + table.sibling(indexes.helperName(key, side)) + " RENAME TO "
                        + Sql.name(
                                Sql.fits(name)
                                        ? name
                                        : job.idOf(table).part(name).text()));
            }
            statements.add("DROP INDEX IF EXISTS " + table.sibling(indexes.helperName(key, side.other())));
            statements.add("DROP INDEX IF EXISTS " + table.sibling(indexes.lookupName(key)));
        }
        indexes.carriedOn(table).stream()
                .filter(index -> indexes.needsSpare(index) && !index.isPrimaryKey() && index.parent() == null)
                .forEach(index -> statements.add(IndexSql.drop(table, index, indexes.helperName(index, side.other()))));
        job.catalog().indexesOn(table).stream()
                .filter(index -> DurableId.isHelper(index.name()) && index.parent() == null)
                .forEach(index -> statements.add(IndexSql.drop(table, index)));
        return statements;
    }

    /** New rows get no old key, so the old type cannot run out. */
    private List<String> keep(Twin twin, String name) {
        Optional<Column> column = job.shadowOf(twin, side);
        if (job.parentOf(twin).isPresent() || column.isEmpty()) {
            return List.of();
        }
        Relation table = job.tableOf(twin);
        String alter = alter(table) + "ALTER " + twin.shadow(side);
        List<String> statements = new ArrayList<>(List.of(
                alter + (column.get().isIdentity() ? " DROP IDENTITY" : " DROP DEFAULT"), alter + " DROP NOT NULL"));
        job.catalog().sequences().stream()
                .filter(sequence -> !sequence.identity()
                        && new ColumnName(table.oid(), column.get().name()).equals(sequence.ownedBy()))
                .forEach(sequence -> statements.add("DROP SEQUENCE "
                        + job.catalog().relation(sequence.oid()).sql()));
        if (!name.equals(column.get().name())) {
            statements.add(alter(table) + "RENAME " + twin.shadow(side) + " TO " + Sql.name(name));
        }
        return statements;
    }
}
