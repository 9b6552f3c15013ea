package io.keyswap.strategy.copy;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Check;
import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.RoutineDefinition;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What there is of the copies, at one moment.
 *
 * @param records by the OID of the live table
 * @param shapes the shape of each live table
 * @param tables the tables of the side that is not live, by their qualified and quoted names
 * @param stamps those of the indexes of both sides, by their OIDs
 */
record CopyState(
        Map<Long, Entry> records,
        Map<Long, String> shapes,
        Map<String, Relation> tables,
        List<Index> indexes,
        List<Check> checks,
        Map<Long, Stamp> stamps,
        List<Dependency> dependencies,
        List<RoutineDefinition> routines) {
    /**
     * @param name the live table's, when it was last seen
     * @param current whether the copy has missed nothing that is not in the log
     * @param untouched whether no DDL has touched the table's columns since it was compared, or else copied
     * @param guarded whether only keyswap can have written the copy since then
     */
    record Entry(
            long source,
            String name,
            String standby,
            boolean current,
            boolean untouched,
            boolean guarded,
            String locator,
            CopyHelpers.Phase phase,
            boolean verified,
            boolean behind) {}

    /** All that the entries of an index depend on. */
    record Stamp(long oid, String storage, String functions) {
        String text() {
            return storage + " " + functions;
        }
    }

    /** An object of the user's that a table of either side depends on. */
    record Dependency(long table, String object) {}

    private record Shape(long oid, String shape) {}

    static CopyState read(Session session, Job job) {
        CatalogReader reader = new CatalogReader(session);
        CopyHelpers helpers = CopyHelpers.of(job.scope());
        List<Long> live = job.tables().stream().map(Relation::oid).toList();
        List<Long> copies = session
                .column(
                        "SELECT c.oid FROM pg_namespace n JOIN pg_depend d ON d.refclassid = 'pg_namespace'::regclass AND d.refobjid = n.oid"
                                + " JOIN pg_class c ON d.classid = 'pg_class'::regclass AND c.oid = d.objid WHERE relkind IN ('r', 'p') AND starts_with(nspname, ?)",
                        helpers.id().helper(job.live().other()))
                .stream()
                .map(Long::valueOf)
                .toList();
        List<Long> both = Stream.concat(live.stream(), copies.stream()).toList();
        List<Long> routines = job.catalog().dependents().stream()
                .filter(dependent -> dependent.catalog().equals("pg_proc"))
                .map(Dependent::oid)
                .distinct()
                .toList();
        return new CopyState(
                entries(session, helpers).stream().collect(Collectors.toMap(Entry::source, entry -> entry)),
                session
                        .rows(
                                Shape.class,
                                "SELECT live AS oid, " + CopyHelpers.shape("live")
                                        + " AS shape FROM unnest(?::oid[]) live",
                                Sql.array(live))
                        .stream()
                        .collect(Collectors.toMap(Shape::oid, shape -> String.valueOf(shape.shape()))),
                copies.isEmpty()
                        ? Map.of()
                        : reader.relations(copies).values().stream()
                                .collect(Collectors.toMap(table -> table.sibling(table.name()), table -> table)),
                printed(reader, Index.class, "indexes", copies),
                printed(reader, Check.class, "checks", copies),
                session.rows(Stamp.class, about("index-stamps", both)).stream()
                        .collect(Collectors.toMap(Stamp::oid, stamp -> stamp)),
                session.lenientRows(Dependency.class, about("dependencies", both)),
                printed(reader, RoutineDefinition.class, "routine-definitions", routines));
    }

    static List<Entry> entries(Session session, CopyHelpers helpers) {
        if (!session.holds(helpers.isInstalled())) {
            return List.of();
        }
        return session.rows(Entry.class, """
                SELECT source::oid, name, standby, coalesce(%s, false) AS current, history = %s AS untouched, guard = %s AS guarded,
                       locator, phase, verified, %s > 0 AS behind FROM %s c""".formatted(
                        helpers.isCurrent(),
                        helpers.history("source"),
                        helpers.guard("standby"),
                        helpers.backlog("1"),
                        helpers.copies()));
    }

    /** One of the queries in {@code sql/copy}, about some tables. */
    static String about(String file, List<Long> tables) {
        return Sql.fill("copy/" + file + ".sql", Map.of("tables", Sql.literal(Sql.array(tables))));
    }

    private static <T> List<T> printed(CatalogReader reader, Class<T> type, String file, List<Long> oids) {
        return oids.isEmpty() ? List.of() : reader.printed(type, file, Sql.array(oids));
    }

    Optional<Entry> entry(Relation live) {
        return Optional.ofNullable(records.get(live.oid()));
    }

    Optional<Relation> table(String name) {
        return Optional.ofNullable(tables.get(name));
    }

    List<Index> indexesOn(Relation copy) {
        return indexes.stream().filter(index -> index.table() == copy.oid()).toList();
    }

    List<Check> checksOn(Relation copy) {
        return checks.stream().filter(check -> check.table() == copy.oid()).toList();
    }

    Optional<Stamp> stamp(Index index) {
        return Optional.ofNullable(stamps.get(index.oid()));
    }

    List<String> dependenciesOf(Relation table) {
        return dependencies.stream()
                .filter(dependency -> dependency.table() == table.oid())
                .map(Dependency::object)
                .toList();
    }
}
