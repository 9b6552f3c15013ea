package io.keyswap.catalog.trial;

import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.RoutineDefinition;
import io.keyswap.catalog.RoutineDefinition.Form;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.routine.DefinitionFile;
import io.keyswap.routine.WrittenDefinition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Has PostgreSQL read the definitions that a user wrote, on empty copies of the tables with their new types, and print
 * them. Only that print is ever installed, so no name depends on the search path of whoever cuts over.
 */
public final class DefinitionTrial {
    /** A policy, default or view, and the relation that it is on. */
    public record Placed(WrittenDefinition written, Relation relation) {}

    /** A function or procedure, and those of its name. */
    public record Named(WrittenDefinition written, List<RoutineDefinition> namesakes) {}

    /**
     * @param columns a view's columns
     * @param usesKey whether a view or policy depends on a column that changes
     */
    public record Printed(String text, List<Column> columns, boolean usesKey) {}

    public record Replacement(RoutineDefinition original, Form fresh) {}

    /** Each definition is in one of the maps. */
    public record Result(
            Map<WrittenDefinition, String> errors,
            Map<WrittenDefinition, Printed> printed,
            Map<WrittenDefinition, Replacement> routines) {}

    /** A table as it is after the migration, and the names of its columns that change. */
    public record Shape(List<String> columns, List<String> changed) {}

    private record Made(
            long oid,
            String signature,
            String definition,
            String language,
            String source,
            @Nullable String path) {}

    private static final String MADE = Sql.file("catalog/made-routine.sql");

    private final Session session;
    private final List<String> path;
    private final Predicate<String> holdsOldKey;
    private final Copies copies;
    private final Map<List<String>, String> redirects = new HashMap<>();
    private final Map<String, String> trialSchemas = new HashMap<>();
    private final Map<WrittenDefinition, Made> made = new LinkedHashMap<>();
    private final Result result = new Result(new LinkedHashMap<>(), new LinkedHashMap<>(), new LinkedHashMap<>());

    /**
     * @param path the schemas in which the definitions find a name that has none
     * @param holdsOldKey tells the types of parameters that may be for the old key
     */
    public DefinitionTrial(Session session, List<String> path, Predicate<String> holdsOldKey) {
        this.session = session;
        this.path = path;
        this.holdsOldKey = holdsOldKey;
        copies = new Copies(session);
    }

    /** @param views the printed query of each view that is made again, after those that it reads */
    public Result run(
            Map<Relation, Shape> tables, Map<Relation, String> views, List<Placed> placed, List<Named> routines) {
        for (Relation relation :
                Stream.concat(tables.keySet().stream(), views.keySet().stream()).toList()) {
            String schema = copies.add(relation);
            trialSchemas.put(relation.schema(), schema);
            redirects.put(List.of(relation.schema(), relation.name()), schema);
        }
        return session.discarding(() -> {
            session.execute(copies.createSchemas());
            tables.forEach((table, shape) -> session.execute(copies.createTable(table, shape.columns())));
            session.execute(List.of(searching(path), "SET LOCAL check_function_bodies = off"));
            routines.forEach(this::create);
            views.forEach((view, query) -> createView(view, query, placed));
            placed.stream()
                    .filter(one -> !one.relation().isView())
                    .forEach(one -> attempt(one.written(), statement(one)));
            session.execute("SET LOCAL check_function_bodies = on");
            made.forEach(this::checkBody);
            print(tables, placed);
            result.routines().keySet().removeAll(result.errors().keySet());
            return result;
        });
    }

    private void createView(Relation view, String query, List<Placed> placed) {
        placed.stream()
                .filter(one -> one.relation().equals(view))
                .findFirst()
                .ifPresentOrElse(
                        one -> attempt(one.written(), statement(one)),
                        // The trial of all views reports its failure.
                        () -> copies.attempt(
                                List.of("CREATE VIEW " + copies.of(view) + " AS " + copies.redirected(query))));
    }

    private String statement(Placed one) {
        String copy = copies.of(one.relation());
        String member = Sql.name(one.written().member());
        String text = DefinitionFile.redirected(one.written().text(), redirects);
        return switch (one.written().kind()) {
            case POLICY -> "CREATE POLICY " + member + " ON " + copy + " " + text;
            case DEFAULT ->
                "ALTER TABLE " + copy + " ALTER " + member + (text.isEmpty() ? " DROP" : " SET") + " DEFAULT " + text;
            default -> "CREATE VIEW " + copy + " AS " + text;
        };
    }

    /** A temporary one tells its types, and so which it replaces. Then it takes that one's place. */
    private void create(Named routine) {
        WrittenDefinition written = routine.written();
        String start = "CREATE " + written.kind() + " ";
        String text = DefinitionFile.redirected(written.text(), redirects);
        String temporary = "pg_temp." + Sql.name(written.name());
        session.execute("SAVEPOINT typed");
        Optional<Form> typed =
                attempt(written, start + temporary + text) ? Optional.of(form(read(temporary))) : Optional.empty();
        session.execute("ROLLBACK TO typed");
        typed.flatMap(form -> replacedBy(routine, form.argumentTypes())).ifPresent(original -> {
            if (attempt(
                    written,
                    original.setAside() + ";\n" + start + original.form().name() + text)) {
                Made fresh = read(original.form().name());
                made.put(written, fresh);
                result.routines().put(written, new Replacement(original, form(fresh)));
            }
        });
    }

    /** The one with the same arguments, else the only one, else the one that differs just where it takes the old key. */
    private Optional<RoutineDefinition> replacedBy(Named routine, List<String> types) {
        Optional<RoutineDefinition> chosen = Stream.<Predicate<List<String>>>of(
                        types::equals,
                        any -> true,
                        old -> old.size() == types.size()
                                && IntStream.range(0, old.size())
                                        .allMatch(at ->
                                                old.get(at).equals(types.get(at)) || holdsOldKey.test(old.get(at))))
                .map(fits -> routine.namesakes().stream()
                        .filter(one -> fits.test(one.form().argumentTypes()))
                        .toList())
                .filter(fitting -> fitting.size() == 1)
                .map(fitting -> fitting.get(0))
                .findFirst();
        if (chosen.isEmpty()) {
            result.errors()
                    .put(
                            routine.written(),
                            "it is not clear whether it replaces "
                                    + routine.namesakes().stream()
                                            .map(RoutineDefinition::signature)
                                            .collect(Collectors.joining(" or ")));
        } else if (result.routines().values().stream()
                .anyMatch(earlier -> earlier.original().equals(chosen.get()))) {
            result.errors()
                    .put(
                            routine.written(),
                            "an earlier statement replaces " + chosen.get().signature() + " already");
            return Optional.empty();
        }
        return chosen;
    }

    /** A body that is a string finds its tables only when it is checked, so a twin of it is pointed to the copies. */
    private void checkBody(WrittenDefinition written, Made routine) {
        if (routine.source().isEmpty() || !List.of("sql", "plpgsql").contains(routine.language())) {
            return;
        }
        session.execute("SAVEPOINT body");
        if (routine.path() != null) {
            session.value("SELECT set_config('search_path', ?, true)", routine.path());
            session.execute(searching(session.column("SELECT unnest(current_schemas(false))")));
        }
        Form form = new Form(routine.signature(), routine.definition());
        Tokens header = Tokens.of(form.header());
        attempt(
                written,
                "CREATE " + written.kind() + " pg_temp." + Sql.name(written.name())
                        + header.textFrom(header.list().indexOf("(")) + " LANGUAGE " + routine.language() + " AS "
                        + Sql.literal(DefinitionFile.redirected(routine.source(), redirects)));
        session.execute("ROLLBACK TO body");
    }

    private void print(Map<Relation, Shape> tables, List<Placed> placed) {
        session.execute(CatalogReader.PRINT_PLAINLY);
        CatalogReader reader = new CatalogReader(session);
        String oids = copies.oids();
        Map<String, Relation> byName = reader.read(Relation.class, "relations", oids).stream()
                .collect(Collectors.toMap(Relation::sql, copy -> copy));
        Function<Relation, Relation> copyOf = real -> Objects.requireNonNull(byName.get(copies.of(real)));
        List<Attachment> policies = reader.read(Attachment.class, "attachments", oids);
        List<ColumnName> changed = new ArrayList<>();
        tables.forEach((table, shape) -> shape.changed()
                .forEach(name -> changed.add(new ColumnName(copyOf.apply(table).oid(), name))));
        List<Dependent> users = reader.dependents(changed, List.of()).stream()
                .filter(one -> one.via() != Dependent.Via.TABLE_ROW)
                .toList();
        for (Placed one : placed) {
            WrittenDefinition written = one.written();
            if (result.errors().containsKey(written)) {
                continue;
            }
            Relation copy = copyOf.apply(one.relation());
            Printed printed =
                    switch (written.kind()) {
                        case POLICY ->
                            policies.stream()
                                    .filter(policy -> policy.relation() == copy.oid()
                                            && policy.name().equals(written.member()))
                                    .map(policy -> new Printed(
                                            policy.definition(),
                                            List.of(),
                                            users.stream()
                                                    .anyMatch(user ->
                                                            user.catalog().equals("pg_policy")
                                                                    && user.oid() == policy.oid())))
                                    .findFirst()
                                    .orElseThrow();
                        case DEFAULT ->
                            new Printed(
                                    Objects.requireNonNullElse(
                                            copy.column(written.member()).defaultExpression(), ""),
                                    List.of(),
                                    true);
                        default ->
                            new Printed(
                                    Objects.requireNonNull(copy.definition()),
                                    copy.columns(),
                                    users.stream()
                                            .anyMatch(user -> "view".equals(user.kind())
                                                    && Objects.equals(user.relation(), copy.oid())));
                    };
            result.printed()
                    .put(written, new Printed(copies.original(printed.text()), printed.columns(), printed.usesKey()));
        }
    }

    private Made read(String name) {
        session.execute("SET LOCAL search_path = pg_catalog");
        Made routine = session.row(Made.class, MADE, name);
        session.execute(searching(path));
        return routine;
    }

    private Form form(Made routine) {
        return new Form(copies.original(routine.signature()), copies.original(routine.definition()));
    }

    /** Each schema's copies come right before it. */
    private String searching(List<String> schemas) {
        return "SET LOCAL search_path = "
                + Stream.concat(
                                schemas.stream()
                                        .flatMap(schema -> Stream.concat(
                                                Stream.ofNullable(trialSchemas.get(schema)),
                                                Stream.of(Sql.name(schema)))),
                                Stream.of("pg_temp"))
                        .collect(Collectors.joining(", "));
    }

    private boolean attempt(WrittenDefinition written, String statement) {
        Optional<String> error = copies.attempt(List.of(statement));
        error.ifPresent(reason -> result.errors().put(written, reason));
        return error.isEmpty();
    }
}
