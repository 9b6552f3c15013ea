package io.keyswap.strategy.column.carrier;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Swap;
import io.keyswap.carrier.Swap.Phase;
import io.keyswap.carrier.ViewWrappers;
import io.keyswap.carrier.Views;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.helper.Row;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import io.keyswap.strategy.column.sync.GeneratedKeys;
import io.keyswap.strategy.column.sync.Links;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Two schemas of views, one for each side. A view is bound to columns by number, so a swap, which only trades names,
 * changes nothing for it. Where a view cannot be bound to a shadow, a wrapper converts what the real view returns.
 */
public final class ViewSchemas implements Carrier, ViewWrappers {
    private final Job job;
    private final Links links;
    private final Views views;

    ViewSchemas(Job job, Links links, Views views) {
        this.job = job;
        this.links = links;
        this.views = views;
    }

    /** The schema for one side, made while the original key is live. It gains what was taken in since. */
    public List<Step> create(Side side) {
        if (!job.hasViewSchemas()) {
            return List.of();
        }
        List<Step> steps = new ArrayList<>();
        String schemas = Sql.literal(
                Sql.array(shown().stream().map(Relation::schema).distinct().toList()));
        steps.add(Ddl.transaction(
                        "Create the schema " + schema(side),
                        null,
                        List.of(),
                        List.of(
                                Statements.block(Sql.fill(
                                        "steps/create-schema.sql",
                                        Map.of(
                                                "schema",
                                                Sql.literal(schema(side)),
                                                "owner",
                                                "pg_get_userbyid("
                                                        + Sql.literal(
                                                                job.keyTable().owner()) + "::regrole)"))),
                                Statements.block(Sql.fill(
                                        "steps/share-schema.sql",
                                        Map.of("schema", Sql.literal(schema(side)), "schemas", schemas)))))
                .unless("to_regnamespace(" + Sql.literal(Sql.name(schema(side))) + ") IS NOT NULL"));
        // One transaction, so that a client never joins a view of one side to a table of the other.
        List<String> statements = new ArrayList<>(List.of(
                job.definitionPath(),
                // An earlier release left the schema with the login.
                "ALTER SCHEMA " + Sql.name(schema(side)) + " OWNER TO "
                        + job.keyTable().owner()));
        tables().forEach(table -> statements.add(unlessPresent(table, side, tableView(table, side))));
        boolean rebinds = side != job.live() && !views.all().isEmpty();
        if (rebinds) {
            statements.addAll(Columns.exchangeNames(job, side));
        }
        views.all().forEach(view -> statements.add(unlessPresent(view, side, viewCopy(view, side))));
        if (rebinds) {
            statements.addAll(Columns.exchangeNames(job, side.other()));
        }
        steps.add(Ddl.transaction(
                        "Create the views in " + schema(side),
                        null,
                        rebinds ? Lock.exclusive(job.tables()) : Lock.on(tables(), Lock.Mode.ACCESS_SHARE),
                        statements)
                .unless(shown().stream()
                        .map(relation -> Statements.exists(name(relation, side)))
                        .collect(Collectors.joining(" AND "))));
        return steps;
    }

    /** A client that has the schema first on its search path creates its own objects there. */
    public void inspectDrop(Side side, Findings findings) {
        job.catalog().viewSchemaObjects().stream()
                .filter(object -> job.hasViewSchemas() && object.schema().equals(schema(side)))
                .forEach(object -> findings.refuse(
                        Code.VIEW_SCHEMA,
                        object.sql(),
                        "The schema " + schema(side) + " is to be dropped, but holds the " + object.type() + " "
                                + object.sql() + ", which keyswap did not make.",
                        "Drop it, or move it: ALTER " + object.type().toUpperCase(Locale.ROOT) + " " + object.sql()
                                + " SET SCHEMA " + Sql.name(job.keyTable().schema()) + ";"));
    }

    public List<Step> drop(Side side) {
        if (!job.hasViewSchemas()) {
            return List.of();
        }
        String schema = Sql.name(schema(side));
        String found = "to_regnamespace(" + Sql.literal(schema) + ")";
        return List.of(Ddl.transaction(
                        "Drop the schema " + schema(side),
                        null,
                        shown().stream()
                                .map(relation -> new Lock(
                                        name(relation, side), Lock.Target.IMPLICIT, Lock.Mode.ACCESS_EXCLUSIVE))
                                .toList(),
                        List.of(
                                Statements.block(
                                        "BEGIN EXECUTE coalesce((SELECT 'DROP VIEW ' || string_agg(oid::regclass::text, ', ')"
                                                + " FROM pg_class WHERE relkind = 'v' AND relnamespace = " + found
                                                + "), 'SELECT'); END"),
                                "DROP SCHEMA " + schema))
                .unless(found + " IS NULL"));
    }

    @Override
    public void inspect(Side to, Findings findings) {
        if (job.hasViewSchemas() && to == Side.NEW) {
            new ViewSchemaRules(job).inspect(tables(), shown(), wrapped(views.all()), findings);
        }
    }

    @Override
    public void swap(Swap swap) {
        swap.lockFirst(locks(views.all()));
        swap.add(Phase.DROP_ATTACHMENTS, detach(views.all()));
        swap.add(Phase.CREATE_ATTACHMENTS, attach(views.all(), swap.to()));
    }

    /** Frees these views of their wrappers, which stay as they are for the clients that use them. */
    @Override
    public List<String> detach(List<Relation> some) {
        return replaceWrappers(some, (view, side) -> views.columns(view, side).stream()
                .map(column -> "NULL::" + column.declaration() + " AS " + Sql.name(column.name()))
                .collect(Collectors.joining(", ", "SELECT ", "")));
    }

    @Override
    public List<String> attach(List<Relation> some, Side live) {
        return replaceWrappers(some, (view, side) -> wrapper(view, side, live));
    }

    @Override
    public List<Lock> locks(List<Relation> some) {
        return wrapped(some).stream()
                .flatMap(view -> Stream.of(Side.values()).map(side -> name(view, side)))
                .map(name -> new Lock(name, Lock.Target.IMPLICIT, Lock.Mode.ACCESS_EXCLUSIVE))
                .toList();
    }

    private List<String> replaceWrappers(List<Relation> some, BiFunction<Relation, Side, String> query) {
        List<String> statements = new ArrayList<>();
        for (Relation view : wrapped(some)) {
            for (Side side : Side.values()) {
                // A view that was made after cutover has no wrappers.
                statements.add(conditional(
                        Statements.exists(name(view, side)),
                        List.of("CREATE OR REPLACE VIEW " + name(view, side) + " AS " + query.apply(view, side))));
            }
        }
        return statements;
    }

    private List<String> tableView(Relation table, Side side) {
        Row row = Row.bare(job.live().other());
        Set<String> shadows = job.twinsOn(table).stream()
                .map(twin -> twin.fresh().shadowName())
                .collect(Collectors.toSet());
        List<Column> columns = table.columns().stream()
                .filter(column ->
                        !shadows.contains(column.name()) && !column.name().equals(Twin.ROW_MARK))
                .toList();
        String list = columns.stream()
                .map(column -> job.twin(table.oid(), column.name())
                        .map(twin -> row.of(twin, side) + " AS " + twin.live())
                        .orElse(Sql.name(column.name())))
                .collect(Collectors.joining(", "));
        String options = job.catalog().server().version() >= 15 ? " WITH (security_invoker)" : "";
        List<String> statements =
                withAccess(table, columns, side, options + " AS SELECT " + list + " FROM " + table.sql());
        for (Twin twin : job.twinsOn(table)) {
            Column column = job.columnOf(twin);
            if (side == Side.NEW && column.defaultExpression() == null && !column.isIdentity()) {
                // Until cutover the table has no default for the view to fall back on.
                links.generated()
                        .filter(generated -> job.isKey(twin))
                        .flatMap(GeneratedKeys::lastingDefault)
                        .or(() -> links.sync().defaultFor(twin, side, Optional.empty()))
                        .ifPresent(text -> statements.add(
                                "ALTER VIEW " + name(table, side) + " ALTER " + twin.live() + " SET DEFAULT " + text));
            }
        }
        return statements;
    }

    private List<String> viewCopy(Relation view, Side side) {
        if (needsWrapper(view)) {
            return withAccess(view, view.columns(), side, " AS " + wrapper(view, side, job.live()));
        }
        Map<String, String> copies = new HashMap<>();
        views.all().forEach(other -> copies.put(other.sql(), name(other, side)));
        List<String> statements = new ArrayList<>(views.create(
                view, name(view, side), Tokens.of(views.text(view, side)).redirected(copies)));
        job.userAttachmentsOn(view)
                .forEach(attachment ->
                        statements.add(Tokens.of(attachment.definition()).redirected(copies)));
        return statements;
    }

    private List<String> withAccess(Relation original, List<Column> columns, Side side, String definition) {
        String name = name(original, side);
        List<String> statements = new ArrayList<>(List.of("CREATE VIEW " + name + definition));
        statements.addAll(Statements.access(name, original, job.catalog().server()));
        for (Column column : columns) {
            column.grants()
                    .forEach(grant ->
                            statements.add(Statements.grant(grant, " (" + Sql.name(column.name()) + ")", name)));
        }
        return statements;
    }

    private String wrapper(Relation view, Side side, Side live) {
        List<Column> real = views.columns(view, live);
        List<Column> shown = views.columns(view, side);
        return IntStream.range(0, shown.size())
                .mapToObj(position -> {
                    Column column = shown.get(position);
                    String name = Sql.name(column.name());
                    String value = links.convert(job, "source." + name, real.get(position), column, side);
                    return (column.collation() == null ? value : "(" + value + ") COLLATE " + column.collation())
                            + " AS " + name;
                })
                .collect(Collectors.joining(", ", "SELECT ", " FROM " + view.sql() + " source"));
    }

    private List<Relation> wrapped(List<Relation> some) {
        return some.stream()
                .filter(view -> job.hasViewSchemas() && needsWrapper(view))
                .toList();
    }

    /** Stored rows have one type, and GROUP BY may rely only on the live primary key. */
    private boolean needsWrapper(Relation view) {
        return view.isMaterialized()
                || job.catalog().dependents().stream()
                        .anyMatch(dependent -> dependent.via() == Dependent.Via.KEY
                                && Objects.equals(dependent.relation(), view.oid()));
    }

    private String unlessPresent(Relation relation, Side side, List<String> statements) {
        return conditional("NOT " + Statements.exists(name(relation, side)), statements);
    }

    private static String conditional(String condition, List<String> statements) {
        return Statements.block(statements.stream()
                .collect(Collectors.joining(";\n  ", "BEGIN IF " + condition + " THEN\n  ", ";\nEND IF; END")));
    }

    private List<Relation> tables() {
        return job.scope().closure().stream()
                .map(column -> job.catalog().relation(column.table()))
                .filter(table -> !table.partition())
                .distinct()
                .toList();
    }

    private List<Relation> shown() {
        return Stream.concat(tables().stream(), views.all().stream()).toList();
    }

    private String name(Relation relation, Side side) {
        return Sql.name(schema(side), relation.name());
    }

    private String schema(Side side) {
        return job.scope().viewSchemas().get(side.ordinal());
    }
}
