package io.keyswap.survey;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Lookup;
import io.keyswap.catalog.Managed;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Server;
import io.keyswap.db.Roles;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.layout.Layout;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Reference;
import io.keyswap.model.Spec;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Origin;
import io.keyswap.scope.Scope;
import io.keyswap.step.DurableId;
import io.keyswap.step.HelperSchema;
import io.keyswap.step.Side;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Resolves what the user wrote into the scope of a migration that has not started. */
public record ScopeResolver(Session session, String helperSchema) {
    public Scope of(Spec spec, long table) {
        ChangingColumns.validate(spec);
        Lookup lookup = new Lookup(session);
        CatalogReader reader = new CatalogReader(session);
        Relation relation =
                Objects.requireNonNull(reader.relations(List.of(table)).get(table));
        requireTable(relation);
        Server server = reader.server();
        requireFit(server);
        Layout.of(Managed.among(session, List.of(table))).acceptConnection();
        requireOwnersRole(relation);
        requireHookColumns(spec, relation);
        Column key = relation.column(keyColumn(spec, relation, lookup));
        Optional<String> idName = spec.addColumn().map(lookup::identifier);
        Optional<Column> changing = idName.isPresent() ? relation.findColumn(idName.get()) : Optional.of(key);
        Lookup.Type type = newType(spec, changing.filter(column -> idName.isPresent()), lookup);
        if (type.rewritesTable()) {
            throw KeyswapException.refused(
                    "Refused: " + type.name() + " is a domain with rules, and adding a column of it"
                            + " rewrites the table.\nNothing was changed. Use its base type, and CHECK constraints.");
        }
        List<String> viewSchemas = Stream.of(spec.oldSchema(), spec.newSchema())
                .flatMap(Optional::stream)
                .map(lookup::identifier)
                .toList();
        if (Set.copyOf(viewSchemas).size() < viewSchemas.size()
                || viewSchemas.stream().anyMatch(name -> name.matches(Sql.LEDGER_SCHEMAS))) {
            throw KeyswapException.usage("--old-schema and --new-schema need two new names, such as v1 and v2.");
        }
        Origin origin = new Origin(
                relation.name(),
                idName.orElse(key.name()),
                changing.map(Column::type).orElse(Origin.NO_TYPE),
                changing.map(Column::baseType).orElse(Origin.NO_TYPE),
                type.name(),
                server.searchPath(),
                viewSchemas,
                spec.rowHook().isPresent(),
                spec.generator().isPresent(),
                changing.filter(Column::notNull).isPresent(),
                idName.map(name -> DurableId.of(
                                        relation.sql() + " " + relation.sql().hashCode())
                                .part(name)
                                .text())
                        .orElse(""),
                server.userSettings());
        return new Scope(
                spec,
                origin,
                new HelperSchema(helperSchema),
                new SeveralKeys(session, spec, type.name()).with(relation, key),
                origin.column(),
                spec.timeFrom().map(written -> timeColumn(relation, lookup.column(relation, written))),
                Side.OLD,
                List.of(),
                references(spec),
                List.of(),
                Set.of(),
                Map.of());
    }

    /** Fails on an expression of the user's that PostgreSQL does not accept. */
    public void checkExpressions(Scope scope) {
        for (String query : ChangingColumns.typeChecks(scope)) {
            try {
                // As a prepared query, the user's text cannot be several statements.
                session.discarding(() -> session.column("SELECT count(*) FROM (" + query + ") checked"));
            } catch (SqlFailure failure) {
                if (!failure.isAboutStatement()) {
                    throw failure;
                }
                throw KeyswapException.usage("--using or --reverse does not work: " + failure.getMessage()
                        + ". Write both in terms of the column "
                        + Sql.name(scope.key().name())
                        + ", which stands for the old value in --using and for the new one in --reverse.");
            }
        }
    }

    Map<ColumnName, Optional<String>> references(Spec spec) {
        CatalogReader reader = new CatalogReader(session);
        Map<ColumnName, Optional<String>> references = new LinkedHashMap<>();
        for (Reference reference : spec.references()) {
            ColumnName column = new Lookup(session).qualifiedColumn(reference.column());
            Map<Long, Relation> related = reader.relations(reader.closure(List.of(column)).stream()
                    .map(ColumnName::table)
                    .toList());
            Relation table = Objects.requireNonNull(related.get(column.table()));
            if (table.isView()) {
                throw KeyswapException.usage(
                        table.sql() + " is a view. Give --reference the table's column that it shows.");
            }
            references.merge(
                    ChangingColumns.top(column, related),
                    Optional.ofNullable(reference.when()),
                    (one, other) ->
                            one.flatMap(first -> other.map(second -> "(" + first + "\n) OR (" + second + "\n)")));
        }
        return references;
    }

    /** @param existing a public id's column that is there already, and keeps its type */
    private static Lookup.Type newType(Spec spec, Optional<Column> existing, Lookup lookup) {
        if (existing.isEmpty()) {
            return lookup.type(spec.to().orElseGet(() -> ChangingColumns.usualType(spec)));
        }
        Column column = existing.get();
        if (spec.to()
                .map(lookup::type)
                .filter(type -> !type.name().equals(column.type()))
                .isPresent()) {
            throw KeyswapException.usage(
                    "The column " + column.name() + " exists, and is " + column.type() + ". Leave --to out.");
        }
        return new Lookup.Type(column.baseType(), false);
    }

    static void requireTable(Relation relation) {
        if (!relation.storesRows() && !relation.isPartitioned()) {
            throw KeyswapException.usage(
                    relation.sql() + " is not a table. Name the table whose primary key should change.");
        }
    }

    private static void requireFit(Server server) {
        String problem = server.version() < 14
                ? "this is PostgreSQL " + server.version() + ", and keyswap needs 14 or later."
                : server.standby()
                        ? "this server is a standby. Connect to the primary."
                        : !server.mayCreateSchemas() || !server.mayCreateTemporaryTables()
                                ? "keyswap keeps its state in a schema of its own, and tries definitions out on temporary tables."
                                        + " Have this run: GRANT CREATE, TEMPORARY ON DATABASE "
                                        + Sql.name(server.database()) + " TO "
                                        + Sql.name(server.role()) + "."
                                : "";
        if (!problem.isEmpty()) {
            throw KeyswapException.refused("Refused: " + problem + "\nNothing was changed.");
        }
    }

    private static String keyColumn(Spec spec, Relation table, Lookup lookup) {
        List<String> key = table.primaryKey();
        Optional<String> picked = spec.column().map(written -> lookup.column(table, written));
        if (picked.isPresent() && (key.isEmpty() || key.contains(picked.get()))) {
            return picked.get();
        }
        if (spec.addColumn().isPresent()) {
            return key.stream()
                    .findFirst()
                    .orElseThrow(
                            () -> KeyswapException.refused(
                                    "Refused: " + table.sql()
                                            + " has no primary key for a public id to stand beside.\nNothing was changed. Give it one."));
        }
        if (key.isEmpty()) {
            throw KeyswapException.refused("Refused: " + table.sql() + " has no primary key.\n"
                    + "Nothing was changed. Name the column that serves as its key with --column.");
        }
        if (picked.isPresent() || key.size() > 1) {
            throw KeyswapException.usage("The primary key of " + table.sql() + " is (" + String.join(", ", key)
                    + "). Pick one of these columns with --column.");
        }
        return key.get(0);
    }

    private static String timeColumn(Relation table, String name) {
        String type = table.column(name).baseType();
        if (!type.startsWith("timestamp") && !type.equals("date")) {
            throw KeyswapException.usage(
                    "--time-from needs a timestamp or date column, and " + table.describe(name) + " is " + type + ".");
        }
        return name;
    }

    /** Only a role that may become the owner can give it the helpers. */
    private void requireOwnersRole(Relation table) {
        if (table.owned() && !session.holds(Roles.mayBecome(Sql.literal(table.owner()) + "::regrole::oid"))) {
            throw KeyswapException.refused("Refused: all that keyswap makes has to belong to " + table.owner()
                    + ", and this login may not SET ROLE to it.\nNothing was changed. Have this run: GRANT "
                    + table.owner()
                    + " TO " + session.value("SELECT quote_ident(session_user)").orElseThrow() + " WITH SET TRUE.");
        }
    }

    /** Fails on a column that the table does not have, before any change. */
    private static void requireHookColumns(Spec spec, Relation table) {
        spec.rowHook().stream()
                .flatMap(hook -> hook.columns().stream())
                .filter(name -> table.findColumn(name).isEmpty())
                .findFirst()
                .ifPresent(name -> {
                    throw KeyswapException.usage("The row hook asks for " + name + ", and " + table.sql()
                            + " has no such column. Give each name exactly, without quotes.");
                });
    }
}
