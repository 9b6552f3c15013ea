package io.keyswap.carrier;

import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.QueryTrial;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.catalog.trial.Retype;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Redefinitions;
import io.keyswap.step.DurableId;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Views above the key. The swap drops them and makes them again, with all that they had. */
public final class Views implements Carrier {
    private final Job job;
    private final ImplicitCasts casts;
    private final List<Relation> ordered;

    public Views(Job job) {
        this.job = job;
        casts = new ImplicitCasts(job);
        Map<Long, Relation> affected = new LinkedHashMap<>();
        job.catalog().dependents().stream()
                .filter(dependent -> "view".equals(dependent.kind()) && dependent.via() != Dependent.Via.TABLE_ROW)
                .map(dependent -> job.catalog().relation(Objects.requireNonNull(dependent.relation())))
                .filter(view -> !job.isBound(view))
                .sorted(Comparator.comparing(Relation::sql))
                .forEach(view -> affected.put(view.oid(), view));
        Set<Relation> visited = new LinkedHashSet<>();
        affected.values().forEach(view -> visit(view, affected, new HashSet<>(), visited));
        ordered = List.copyOf(visited);
    }

    private static void visit(Relation view, Map<Long, Relation> affected, Set<Long> path, Set<Relation> visited) {
        if (!visited.contains(view) && path.add(view.oid())) {
            view.reads().stream()
                    .map(affected::get)
                    .filter(Objects::nonNull)
                    .forEach(below -> visit(below, affected, path, visited));
            visited.add(view);
        }
    }

    /** Each after those that it reads. */
    public List<Relation> all() {
        return ordered;
    }

    public String text(Relation view, Side side) {
        String current = Objects.requireNonNull(view.definition());
        return job.replays()
                .definitions()
                .text(side, key(view))
                .or(() -> job.original(side, redefined(view), current))
                .orElseGet(() -> job.textFor(side, "view", current));
    }

    /** Empty for a view that cannot be made on that side. */
    public List<Column> columns(Relation view, Side side) {
        return side == job.live()
                ? view.columns()
                : replay(view).map(Replay::columns).orElse(List.of());
    }

    List<Retype> retypes(Relation view, Side to) {
        DurableId id = job.idOf(view);
        return columns(view, to).stream()
                .map(column -> new Retype(
                        column.name(),
                        column.declaration(),
                        id.helper(column.name(), to),
                        id.helper(column.name(), to.other()),
                        column.type(),
                        false,
                        false))
                .toList();
    }

    @Override
    public List<QueryTrial.Query> queries(Side to) {
        return ordered.stream()
                .map(view -> new QueryTrial.Query(
                        key(view), view, Optional.empty(), text(view, to), copy -> trialSettings(view, copy)))
                .toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        for (Relation view : ordered) {
            String name = (view.isMaterialized() ? "materialized view " : "view ") + view.sql();
            findings.requireOwner(view);
            findings.requireOwnersGrants(view.sql(), view, view.grants());
            view.columns()
                    .forEach(column ->
                            findings.requireOwnersGrants(view.describe(column.name()), view, column.grants()));
            replay(view).map(Replay::error).ifPresent(error -> refuse(view, name, to, error, findings));
            if (view.inExtension() || view.labelled() || view.isTemporary()) {
                findings.refuse(
                        Code.VIEW,
                        name,
                        Findings.capitalized(name) + " cannot be made again as it is: it "
                                + (view.inExtension()
                                        ? "belongs to an extension."
                                        : view.labelled() ? "has a security label." : "is temporary."),
                        "Drop it, and create it again afterwards.");
            } else if (view.owned() && !view.schemaOpen()) {
                findings.refuseClosedSchema(view);
            }
            inspectColumns(view, name, to, findings);
        }
    }

    private void refuse(Relation view, String name, Side to, String error, Findings findings) {
        job.catalog().shadowDependents().stream()
                .filter(dependent ->
                        dependent.via() == Dependent.Via.COLUMN && Objects.equals(dependent.relation(), view.oid()))
                .findFirst()
                .ifPresentOrElse(
                        shadow -> findings.refuse(
                                Code.VIEW,
                                name,
                                Findings.capitalized(name) + " reads " + shadow.subject()
                                        + ", which loses its name in the swap."
                                        + " A view that is made with SELECT * during a migration does.",
                                "Make the view again without that column."),
                        () -> {
                            if (to == Side.NEW && !view.isMaterialized()) {
                                job.replays()
                                        .definitions()
                                        .ask(
                                                key(view),
                                                name,
                                                error,
                                                statement(view, String.valueOf(view.definition())),
                                                findings);
                            } else {
                                findings.refuseReplay(name, error);
                            }
                        });
    }

    private void inspectColumns(Relation view, String name, Side to, Findings findings) {
        for (Column other : columns(view, to)) {
            Column column = view.column(other.name());
            if (column.defaultExpression() != null
                    && !column.type().equals(other.type())
                    && !ChangingColumns.widens(job.scope())) {
                findings.refuseReplay(name, "column " + column.name() + " has a default of its present type");
            }
        }
        casts.warn(name, text(view, to), findings);
    }

    @Override
    public void swap(Swap swap) {
        swap.lock(ordered);
        List<Relation> temporary = job.catalog().relations().values().stream()
                .filter(view -> view.isView() && view.isTemporary())
                .toList();
        List<Relation> lost = temporary.stream()
                .filter(view -> ordered.stream().anyMatch(below -> view.reads().contains(below.oid())))
                .toList();
        // The views that stay can only be temporary ones, which must not stop a rollback.
        swap.add(
                Phase.DROP_VIEWS,
                drop(ordered).stream()
                        .map(drop -> lost.isEmpty() ? drop : drop + " CASCADE")
                        .toList());
        temporary.forEach(view -> swap.tell("The temporary view " + view.sql()
                + (lost.contains(view)
                        ? " read a view that was made again, and is gone."
                        : " still reads the side that is not live.")
                + " Have its session make it again."));
        ordered.forEach(view -> replay(view)
                .ifPresent(replay -> swap.remember(
                        job.replays().definitions().texts().containsKey(key(view)) ? redefined(view) : "view",
                        Objects.requireNonNull(view.definition()),
                        replay.spelling())));
    }

    /** As a file of definitions has it. */
    public static String statement(Relation view, String query) {
        return "CREATE VIEW " + view.sql() + " AS\n" + query;
    }

    static List<String> drop(List<Relation> views) {
        List<String> statements = views.stream()
                .map(view -> "DROP " + kind(view) + " " + view.sql())
                .collect(Collectors.toCollection(ArrayList::new));
        Collections.reverse(statements);
        return statements;
    }

    /** Makes a view like the given one under any name. A materialized one has no rows and no indexes yet. */
    public List<String> create(Relation view, String name, String text) {
        List<String> statements = new ArrayList<>();
        statements.add(
                view.isMaterialized()
                        ? "CREATE MATERIALIZED VIEW " + name + " USING "
                                + Sql.name(Objects.requireNonNull(view.accessMethod()))
                                + Statements.with(view.options())
                                + (view.tablespace() == null ? "" : " TABLESPACE " + Sql.name(view.tablespace()))
                                + " AS " + text
                                + " WITH NO DATA"
                        : "CREATE VIEW " + name + Statements.with(view.options()) + " AS " + text);
        statements.addAll(Statements.access(name, view, job.catalog().server()));
        statements.addAll(settings(view, name));
        for (Column column : view.columns()) {
            if (view.isMaterialized()) {
                statements.addAll(storage(column, name, view));
            }
            if (column.defaultExpression() != null) {
                statements.add("ALTER VIEW " + name + " ALTER " + Sql.name(column.name()) + " SET DEFAULT "
                        + column.defaultExpression());
            }
        }
        return statements;
    }

    private static List<String> settings(Relation view, String name) {
        List<String> statements = new ArrayList<>(Statements.comment(kind(view) + " " + name, view.comment()));
        view.columns()
                .forEach(column -> statements.addAll(Statements.mirror(column, Optional.empty(), name, column.name())));
        return statements;
    }

    /** All but the owner, who may create nothing in a trial's schema. */
    private static List<String> trialSettings(Relation view, String copy) {
        List<String> statements = settings(view, copy);
        if (!view.options().isEmpty()) {
            statements.add("ALTER " + kind(view) + " " + copy + " SET " + Statements.options(view.options()));
        }
        return statements;
    }

    /** These settings belong to a type, so a column that changes type starts afresh, as in ALTER TYPE. */
    private List<String> storage(Column column, String name, Relation view) {
        boolean keepsType = replay(view).stream()
                .flatMap(replay -> replay.columns().stream())
                .anyMatch(other ->
                        other.name().equals(column.name()) && other.type().equals(column.type()));
        String alter = "ALTER MATERIALIZED VIEW " + name + " ALTER " + Sql.name(column.name());
        List<String> statements = new ArrayList<>();
        if (keepsType && column.storage() != null) {
            statements.add(alter + " SET STORAGE " + column.storage());
        }
        if (keepsType && column.compression() != null) {
            statements.add(alter + " SET COMPRESSION " + column.compression());
        }
        return statements;
    }

    private static String kind(Relation view) {
        return view.isMaterialized() ? "MATERIALIZED VIEW" : "VIEW";
    }

    private Optional<Replay> replay(Relation view) {
        return job.replays().query(key(view));
    }

    private static String key(Relation view) {
        return Redefinitions.key(view);
    }

    /** Two views may be given the same query, so the original of each goes by its name. */
    private static String redefined(Relation view) {
        return "view " + view.sql();
    }
}
