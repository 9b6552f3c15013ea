package io.keyswap.catalog;

import io.keyswap.db.Json;
import io.keyswap.db.Session;
import io.keyswap.db.ShardSizes;
import io.keyswap.db.Sql;
import io.keyswap.routine.Definition;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs the queries in {@code sql/catalog}. */
public final class CatalogReader {
    /**
     * With the first two, definitions print the same for everyone, and every name in them is qualified. The others
     * are because these queries take longer to plan than to run: their joins are written in the order that suits, and go by indexes.
     * On a SET of the search path the driver would forget every statement that it has prepared.
     */
    public static final String PRINT_PLAINLY =
            "SELECT pg_catalog.set_config('search_path', 'pg_catalog', true); SET LOCAL timezone = 'UTC';"
                    + " SET LOCAL join_collapse_limit = 1; SET LOCAL from_collapse_limit = 1;"
                    + " SET LOCAL enable_seqscan = off; SET LOCAL enable_mergejoin = off;"
                    + " SET LOCAL plan_cache_mode = force_generic_plan";

    private final Session session;

    public CatalogReader(Session session) {
        this.session = session;
    }

    public Server server() {
        return session.row(Server.class, query("server"), "uuid-ossp");
    }

    public List<ColumnName> closure(Collection<ColumnName> seeds) {
        return plainly(() -> read(ColumnName.class, "closure", Json.write(seeds)));
    }

    public Map<Long, Relation> relations(Collection<Long> oids) {
        return plainly(() -> byOid(read(Relation.class, "relations", Sql.array(oids))));
    }

    /**
     * Reads all that bears on changing some columns of a closure.
     *
     * @param boundSchemas schemas whose views stay bound to their columns through a swap
     */
    public Catalog read(
            Server server,
            List<ColumnName> closure,
            List<ColumnName> changed,
            List<ColumnName> shadows,
            List<String> boundSchemas) {
        return read(
                server,
                closure,
                () -> dependents(changed, boundSchemas),
                concat(closure, shadows),
                () -> shadows.isEmpty() ? List.of() : dependents(shadows, boundSchemas),
                boundSchemas);
    }

    /** Reads all that bears on replacing some tables of a closure. */
    public Catalog readWhole(Server server, List<ColumnName> closure, List<Relation> replaced) {
        String oids = Sql.array(replaced.stream().map(Relation::oid).toList());
        List<ColumnName> columns = replaced.stream()
                .flatMap(table -> table.columns().stream().map(column -> new ColumnName(table.oid(), column.name())))
                .toList();
        return read(
                server,
                closure,
                () -> session.lenientRows(Dependent.class, query("table-dependents"), oids),
                concat(closure, columns),
                List::of,
                List.of());
    }

    /** The rows of one of the queries, with definitions printed as the other readings print them. */
    public <T> List<T> printed(Class<T> type, String file, String... parameters) {
        return plainly(() -> read(type, file, parameters));
    }

    /** @param fed the columns whose sequences matter */
    private Catalog read(
            Server server,
            List<ColumnName> closure,
            Supplier<List<Dependent>> ofLive,
            List<ColumnName> fed,
            Supplier<List<Dependent>> ofShadows,
            List<String> boundSchemas) {
        return plainly(() -> {
            Set<Long> oids = new TreeSet<>();
            closure.forEach(column -> oids.add(column.table()));
            String tables = Sql.array(oids);
            List<Dependent> dependents = ofLive.get();
            dependents.stream()
                    .map(Dependent::relation)
                    .filter(Objects::nonNull)
                    .forEach(oids::add);
            String tablesAndViews = Sql.array(oids);
            List<Long> reading = List.copyOf(oids);
            List<ForeignKey> foreignKeys = read(ForeignKey.class, "foreign-keys", tables);
            foreignKeys.forEach(key -> Collections.addAll(oids, key.table(), key.referencedTable()));
            List<Sequence> sequences = read(
                    Sequence.class,
                    "sequences",
                    Json.write(fed.stream().distinct().toList()));
            sequences.forEach(sequence -> oids.add(sequence.oid()));
            String signature = query("signature").replace("?", Sql.literal(Sql.array(oids)));
            Managed managed = Managed.among(
                    session, closure.stream().map(ColumnName::table).toList());
            Map<Long, ShardSizes.Size> sizes = managed.sizes(session);
            List<Index> indexes = read(Index.class, "indexes", tablesAndViews).stream()
                    .map(index -> Managed.sized(index, sizes))
                    .toList();
            Map<Long, Relation> relations = byOid(read(Relation.class, "relations", Sql.array(oids)).stream()
                    .map(relation -> Managed.sized(relation, indexes, sizes))
                    .toList());
            return new Catalog(
                    server,
                    managed,
                    relations,
                    dependents,
                    ofShadows.get(),
                    indexes,
                    foreignKeys,
                    read(Check.class, "checks", tables),
                    read(Statistics.class, "statistics", tablesAndViews),
                    read(Attachment.class, "attachments", tablesAndViews),
                    sequences,
                    publications(server, tables),
                    read(SchemaObject.class, "view-schema-objects", Sql.array(boundSchemas)),
                    new RoutineReader(session)
                            .read(reading.stream().map(relations::get).toList()),
                    new Catalog.Signature(signature, session.value(signature).orElse("")));
        });
    }

    /** The value of a query that prints definitions. */
    public String printed(String query) {
        return plainly(() -> session.value(query).orElseThrow());
    }

    private record RoutineWord(String name, boolean declared) {}

    /** Those of some column names that a routine could confuse with its own. True marks one that it declares. */
    public Map<String, Boolean> routineWords(Collection<String> names) {
        return names.isEmpty()
                ? Map.of()
                : read(RoutineWord.class, "routine-words", Sql.array(names)).stream()
                        .collect(Collectors.toMap(RoutineWord::name, RoutineWord::declared));
    }

    /** The tables of any schema whose name in lower case is given. */
    public List<NamedTable> tablesNamed(Collection<String> names) {
        return plainly(() -> read(NamedTable.class, "named-tables", Sql.array(names)));
    }

    /** Logins that can dump an owner's tables and can also write, and that may not use a schema. */
    public List<String> backupRolesOutside(String owner, String schema) {
        return session.column("SELECT name FROM (\n"
                + Sql.fill("catalog/backup-roles.sql", Map.of("owner", Sql.literal(owner) + "::regrole::oid"))
                + "\n) role WHERE login AND NOT \"readOnly\" AND has_schema_privilege(oid, to_regnamespace("
                + Sql.literal(schema) + "), 'USAGE') IS NOT TRUE ORDER BY 1");
    }

    /** Statements, and the built-in functions that they may call. */
    public record Recent(List<String> texts, List<Definition> builtIn) {}

    /** The statements that pg_stat_statements has seen in this database, where this role may read them. */
    public Recent recentStatements() {
        return session.value("""
                        SELECT format('%s.%I', c.relnamespace::regnamespace, c.relname) FROM pg_extension e
                        JOIN pg_class c ON c.relnamespace = e.extnamespace AND c.relname = e.extname
                        WHERE e.extname = 'pg_stat_statements' AND has_table_privilege(c.oid, 'SELECT')
                          AND has_schema_privilege(e.extnamespace, 'USAGE')
                          AND current_setting('pg_stat_statements.max', true) IS NOT NULL""")
                .map(view -> plainly(() -> new RoutineReader(session).recent(view)))
                .orElse(new Recent(List.of(), List.of()));
    }

    public <T> List<T> read(Class<T> type, String file, String... parameters) {
        return session.rows(type, query(file), parameters);
    }

    public List<Dependent> dependents(List<ColumnName> columns, List<String> boundSchemas) {
        return session.lenientRows(Dependent.class, query("dependents"), Json.write(columns), Sql.array(boundSchemas));
    }

    private List<Publication> publications(Server server, String tables) {
        String filter = server.version() >= 15 ? "pg_get_expr(r.prqual, r.prrelid)" : "NULL::text";
        return session.rows(
                Publication.class, query("publications").replace("/* row filter */ NULL::text", filter), tables);
    }

    /** One snapshot for all queries, so that the signature describes just what was read. */
    private <T> T plainly(Supplier<T> work) {
        return session.discarding(() -> {
            session.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; " + PRINT_PLAINLY);
            return work.get();
        });
    }

    private static String query(String file) {
        return Sql.file("catalog/" + file + ".sql");
    }

    private static Map<Long, Relation> byOid(List<Relation> relations) {
        Map<Long, Relation> byOid = new LinkedHashMap<>();
        relations.stream()
                .sorted(Comparator.comparing(Relation::sql))
                .forEach(relation -> byOid.put(relation.oid(), relation));
        return Collections.unmodifiableMap(byOid);
    }

    private static List<ColumnName> concat(List<ColumnName> first, List<ColumnName> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
