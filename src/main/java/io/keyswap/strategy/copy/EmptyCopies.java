package io.keyswap.strategy.copy;

import static io.keyswap.step.Steps.join;

import io.keyswap.catalog.Index;
import io.keyswap.catalog.Publication;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.IndexBuild;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import io.keyswap.strategy.copy.sync.CopyGuard;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import io.keyswap.strategy.copy.sync.RowLocator;
import io.keyswap.strategy.copy.sync.TableCopy;
import io.keyswap.strategy.copy.sync.WriteTrigger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The steps that give each table a log and a copy, in the place of one that is out of date. */
final class EmptyCopies {
    private final CopySet copies;
    private final Job job;
    private final CopyHelpers helpers;
    private final Side to;

    EmptyCopies(CopySet copies) {
        this.copies = copies;
        job = copies.job();
        helpers = copies.helpers();
        to = copies.to();
    }

    /** Starts the log of each table that has no sound copy, and then makes an empty one. */
    List<Step> prepare() {
        Set<Relation> stale = copies.stale();
        List<Step> steps = new ArrayList<>();
        if (!stale.isEmpty()
                || !copies.orphans().isEmpty()
                || copies.state().records().size() != job.tables().size()) {
            steps.addAll(helpers.install(job));
            steps.addAll(schemas(to));
            steps.addAll(copies.logWritesAround(stale::contains));
            copies.all().stream().filter(copies::isStale).forEach(copy -> steps.add(startLog(copy)));
            steps.add(drop("Drop the copies that are out of date", stale));
            job.roots().stream()
                    .filter(root -> job.catalog().family(root).stream().anyMatch(stale::contains))
                    .forEach(root -> steps.add(create(root)));
        }
        return join(steps, closeAgain(), hashIndexes(copies::isStale));
    }

    List<Step> schemas(Side side) {
        return job.tables().stream()
                .map(table -> helpers.schemaFor(table.schema(), side))
                .distinct()
                .<Step>map(name -> helpers.createSchema(job, name))
                .toList();
    }

    /** The triggers write as the owner of the helpers, which changes with that of the key's table. */
    List<Step> admitOwners() {
        if (copies.state().tables().isEmpty() || copies.state().records().isEmpty()) {
            return List.of();
        }
        String admitted =
                "(SELECT bool_and(has_table_privilege(proowner, to_regclass(standby), 'INSERT')) FROM pg_proc, %s WHERE oid = to_regproc(%s))"
                        .formatted(helpers.copies(), Sql.literal(helpers.name("refuse")));
        return join(
                schemas(to),
                List.of(CopySet.onCopies(
                                "Let the triggers write to the copies",
                                List.of(new CopyGuard(job, to).strip(job.tables())))
                        .unless(admitted + " IS NOT FALSE")));
    }

    /** Drops the copies of some tables, and those of tables that are gone. */
    Ddl drop(String description, Set<Relation> tables) {
        List<String> names = Stream.concat(
                        copies.orphans().stream(),
                        tables.stream()
                                .map(table -> copies.names().table(table, to))
                                .filter(name -> copies.state().table(name).isPresent()))
                .toList();
        String kept = Sql.literal(Sql.array(job.tables().stream()
                        .filter(table -> !tables.contains(table))
                        .map(Relation::oid)
                        .toList()))
                + "::oid[]";
        List<String> statements = new ArrayList<>(List.of(CopyHelpers.AS_WRITER));
        if (!names.isEmpty()) {
            statements.add("DROP TABLE " + String.join(", ", names));
        }
        statements.add("DELETE FROM " + helpers.copies() + " WHERE source <> ALL (" + kept + ")");
        statements.add("DELETE FROM " + helpers.ranges() + " WHERE relation <> ALL (" + kept + ")");
        statements.add(
                "DELETE FROM " + helpers.missed() + " WHERE copy NOT IN (SELECT copy FROM " + helpers.copies() + ")");
        return CopySet.onCopies(description, statements)
                .unless("NOT EXISTS (SELECT FROM " + helpers.copies() + ") AND NOT EXISTS (SELECT FROM "
                        + helpers.missed() + ") AND " + names.isEmpty());
    }

    private Ddl startLog(TableCopy copy) {
        WriteTrigger trigger = copies.trigger(copy);
        List<String> statements = new ArrayList<>(trigger.startLogging());
        statements.addAll(trigger.create());
        statements.add(helpers.schema().restrict());
        return copies.withoutWriters(
                        "Start logging the writes to " + copy.table().sql(), copy, statements)
                .after(List.of(copy.log().stopAutovacuum()));
    }

    private Ddl create(Relation root) {
        TableDefinitions definitions = new TableDefinitions(copies.names());
        List<String> statements = new ArrayList<>();
        List<Relation> tables = job.catalog().family(root).stream()
                .filter(copies.stale()::contains)
                .toList();
        for (Relation table : tables) {
            statements.addAll(definitions.create(table, to));
            if (table.partition() && TableCopy.isRoutedAgain(job, root)) {
                statements.add(definitions.attach(table, to));
            }
            if (isPublished(table)) {
                statements.add(identifyFully(table));
            }
        }
        statements.addAll(new CopyGuard(job, to).close(tables));
        tables.forEach(table -> statements.addAll(record(table)));
        return CopySet.onCopies("Create an empty copy of " + root.sql(), statements);
    }

    private List<String> record(Relation table) {
        String source = Sql.regclass(table.sql());
        String name = Sql.literal(copies.names().table(table, to));
        Optional<TableCopy> copy = copies.of(table);
        String values = String.join(
                ", ",
                source,
                Sql.literal(table.sql()),
                copy.map(TableCopy::id).orElse("''"),
                name,
                Sql.literal(copy.map(one -> one.log().name()).orElse(null)),
                helpers.seal(source, name),
                helpers.history(source),
                helpers.guard(name),
                Sql.literal(copies.locator(table)),
                "'" + (copy.isEmpty() ? CopyHelpers.Phase.DIRECT : CopyHelpers.Phase.COPYING) + "'",
                "false");
        String asPlanned = "(SELECT starts_with(seal, "
                + Sql.literal(copies.state().shapes().get(table.oid())) + ") FROM " + helpers.copies()
                + " WHERE source = " + source + ")";
        String logged = " AND EXISTS (SELECT FROM pg_trigger WHERE tgrelid = " + source
                + " AND tgenabled = 'A' AND tgname ~ " + Sql.literal(DurableId.HELPER) + ")";
        return List.of(
                "INSERT INTO " + helpers.copies() + " VALUES (" + values + ")",
                Statements.require(asPlanned + (copy.isEmpty() ? "" : logged), "the table has changed"));
    }

    /** Undoes what someone has done to copies that stay. Each remains in doubt until it has been compared. */
    private List<Step> closeAgain() {
        List<Relation> staying = job.tables().stream()
                .filter(table -> !copies.stale().contains(table))
                .toList();
        List<Relation> open =
                staying.stream().filter(table -> !copies.isGuarded(table)).toList();
        List<Relation> unidentified = staying.stream()
                .filter(table -> isPublished(table)
                        && copies.names()
                                .copy(table)
                                .filter(copy -> !copy.replicaIdentity().equals("f"))
                                .isPresent())
                .toList();
        List<String> statements = new ArrayList<>();
        unidentified.forEach(table -> statements.add(identifyFully(table)));
        if (!open.isEmpty()) {
            statements.addAll(new CopyGuard(job, to).close(open));
            statements.add("UPDATE " + helpers.copies() + " SET guard = CASE copy WHEN '' THEN "
                    + helpers.guard("standby") + " ELSE '' END WHERE source = ANY ("
                    + Sql.literal(Sql.array(open.stream().map(Relation::oid).toList())) + "::oid[])");
        }
        if (statements.isEmpty()) {
            return List.of();
        }
        return join(
                copies.logWritesAround(table -> open.contains(table) || unidentified.contains(table)),
                List.of(CopySet.onCopies("Close the copies to all but keyswap", statements)));
    }

    /** A publication of all tables takes in the copies, and then forbids deletes from one that has no key yet. */
    private boolean isPublished(Relation table) {
        return table.storesRows() && job.catalog().publications().stream().anyMatch(Publication::allTables);
    }

    private String identifyFully(Relation table) {
        return "ALTER TABLE " + copies.names().table(table, to) + " REPLICA IDENTITY FULL";
    }

    /** A table with no key needs an index by which its logged rows are found. */
    List<Step> hashIndexes(Predicate<TableCopy> which) {
        List<Step> steps = new ArrayList<>();
        for (TableCopy copy : copies.all().stream().filter(which).toList()) {
            Optional<String> hash = copy.locator().indexed(to.other());
            for (Relation leaf : copy.leaves()) {
                String name = CopyIndexes.hashIndex(job, leaf, copy.locator());
                List<Index> present = job.catalog().indexesOn(leaf);
                if (hash.isPresent()
                        && present.stream()
                                .noneMatch(
                                        index -> index.valid() && index.name().equals(name))) {
                    steps.add(IndexBuild.step(
                            "Build an index by which the rows of " + leaf.sql() + " are found, since it has no key",
                            job.idOf(leaf),
                            leaf,
                            name,
                            "CREATE INDEX CONCURRENTLY " + Sql.name(name) + " ON " + leaf.sql() + " (" + hash.get()
                                    + ")"));
                }
                present.stream()
                        .filter(index ->
                                RowLocator.isHashIndex(index) && !index.name().equals(name))
                        .forEach(index -> steps.add(dropHashIndex(job, leaf, index)));
            }
        }
        return steps;
    }

    static Ddl dropHashIndex(Job job, Relation leaf, Index index) {
        return Ddl.concurrently(
                "Drop keyswap's index from " + leaf.sql(),
                job.idOf(leaf),
                Lock.on(leaf, Lock.Mode.SHARE_UPDATE_EXCLUSIVE),
                List.of(IndexBuild.drop(leaf, index.name())));
    }
}
