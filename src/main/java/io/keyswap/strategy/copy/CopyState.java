package io.keyswap.strategy.copy;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.RoutineDefinition;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * What there is of the copies, at one moment.
 *
 * @param records by the OID of the live table
 * @param shapes the shape of each live table
 * @param tables the tables of the side that is not live, by their qualified and quoted names
 */
record CopyState(
        Map<Long, Entry> records,
        Map<Long, String> shapes,
        Map<String, Relation> tables,
        Map<Long, List<Index>> indexes,
        List<RoutineDefinition> routines) {
    /** @param current whether the copy has missed nothing that is not in the log */
    record Entry(
            long source, boolean current, String locator, CopyHelpers.Phase phase, boolean verified, boolean behind) {}

    private record Shape(long oid, String shape) {}

    static CopyState read(Session session, Job job) {
        CatalogReader reader = new CatalogReader(session);
        CopyHelpers helpers = CopyHelpers.of(job.scope());
        List<Entry> records = session.holds("to_regproc(" + Sql.literal(helpers.name("seal")) + ") IS NOT NULL")
                ? session.rows(
                        Entry.class,
                        "SELECT source::oid, coalesce(" + helpers.isCurrent()
                                + ", false) AS current, locator, phase, verified," + " EXISTS (SELECT FROM "
                                + helpers.log() + " l WHERE l.copy = c.copy) AS behind FROM " + helpers.copies() + " c")
                : List.of();
        List<Long> copies = session
                .column(
                        "SELECT c.oid FROM pg_namespace n JOIN pg_depend d ON d.refclassid = 'pg_namespace'::regclass AND d.refobjid = n.oid"
                                + " JOIN pg_class c ON d.classid = 'pg_class'::regclass AND c.oid = d.objid WHERE relkind IN ('r', 'p') AND starts_with(nspname, ?)",
                        helpers.id().helper(job.live().other()))
                .stream()
                .map(Long::valueOf)
                .toList();
        List<Long> routines = job.catalog().dependents().stream()
                .filter(dependent -> dependent.catalog().equals("pg_proc"))
                .map(Dependent::oid)
                .distinct()
                .toList();
        return new CopyState(
                records.stream().collect(Collectors.toMap(Entry::source, entry -> entry)),
                session
                        .rows(
                                Shape.class,
                                "SELECT live AS oid, " + CopyHelpers.shape("live")
                                        + " AS shape FROM unnest(?::oid[]) live",
                                Sql.array(
                                        job.tables().stream().map(Relation::oid).toList()))
                        .stream()
                        .collect(Collectors.toMap(Shape::oid, shape -> String.valueOf(shape.shape()))),
                copies.isEmpty()
                        ? Map.of()
                        : reader.relations(copies).values().stream()
                                .collect(Collectors.toMap(table -> table.sibling(table.name()), table -> table)),
                copies.isEmpty()
                        ? Map.of()
                        : reader.printed(Index.class, "indexes", Sql.array(copies)).stream()
                                .collect(Collectors.groupingBy(Index::table)),
                routines.isEmpty()
                        ? List.of()
                        : reader.printed(RoutineDefinition.class, "routine-definitions", Sql.array(routines)));
    }

    Optional<Entry> entry(Relation live) {
        return Optional.ofNullable(records.get(live.oid()));
    }

    Optional<Relation> table(String name) {
        return Optional.ofNullable(tables.get(name));
    }

    List<Index> indexesOn(Relation copy) {
        return indexes.getOrDefault(copy.oid(), List.of());
    }
}
