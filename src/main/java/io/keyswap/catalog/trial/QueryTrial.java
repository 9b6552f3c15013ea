package io.keyswap.catalog.trial;

import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Dependent;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Replays views, triggers, rules and policies on empty copies of their tables, laid out as they will be after the
 * swap, in schemas that never commit. What would fail inside the swap fails here, before anything is changed.
 */
public final class QueryTrial {
    /**
     * A view's query, or the statement that makes a trigger, rule or policy.
     *
     * @param settings the statements that give a view of some name the options, grants and comments of this one
     */
    public record Query(
            String key,
            Relation relation,
            Optional<Attachment> attachment,
            String text,
            Function<String, List<String>> settings) {
        /** Whether its text is a whole statement. That of a function is only tried, and its replay has no spelling. */
        boolean isStatement() {
            return text.startsWith("CREATE ");
        }

        public Query saying(String otherText) {
            return new Query(key, relation, attachment, otherText, settings);
        }
    }

    private final Session session;
    private final Copies standIns;
    private final Map<String, Replay> replays = new HashMap<>();

    private QueryTrial(Session session) {
        this.session = session;
        standIns = new Copies(session);
    }

    /**
     * Gives a replay for each query's key, but none for one that failed only because a view below it did.
     *
     * @param setUp statements that run first, and are undone with the rest
     * @param queries each view after the views that it reads, and before its own triggers and rules
     */
    public static Map<String, Replay> run(
            Session session,
            String path,
            List<String> setUp,
            Map<Relation, List<Retype>> retypes,
            List<Query> queries) {
        if (queries.isEmpty()) {
            return Map.of();
        }
        QueryTrial trial = new QueryTrial(session);
        return session.discarding(() -> {
            // On the search path that the swap will have.
            session.execute("SET LOCAL search_path = " + path);
            session.execute(setUp);
            return trial.replay(retypes, queries);
        });
    }

    private Map<String, Replay> replay(Map<Relation, List<Retype>> retypes, List<Query> queries) {
        Map<Relation, List<Retype>> tables = new LinkedHashMap<>(retypes);
        queries.stream()
                .map(Query::relation)
                .filter(relation -> !relation.isView())
                .forEach(table -> tables.putIfAbsent(table, List.of()));
        tables.keySet().removeIf(table -> queries.stream()
                .noneMatch(query -> query.text().contains(table.sql())));
        tables.keySet().forEach(standIns::add);
        queries.stream().map(Query::relation).filter(Relation::isView).forEach(standIns::add);

        List<String> setup = new ArrayList<>(standIns.createSchemas());
        tables.forEach((table, changes) -> setup.addAll(copy(table, changes)));
        // A view that stays as it is can still have a rule that names the key.
        Set<Long> remade = queries.stream()
                .filter(query -> query.attachment().isEmpty())
                .map(query -> query.relation().oid())
                .collect(Collectors.toSet());
        queries.stream()
                .map(Query::relation)
                .filter(view -> view.isView() && !remade.contains(view.oid()))
                .distinct()
                .forEach(view -> setup.add("CREATE VIEW " + standIns.of(view) + " AS TABLE " + view.sql()));
        session.execute(setup);

        List<String> failedViews = new ArrayList<>();
        for (Query query : queries) {
            boolean made = failedViews.stream().noneMatch(query.text()::contains) && create(query);
            if (!made && !query.isStatement()) {
                failedViews.add(query.relation().sql());
            }
        }
        session.execute(CatalogReader.PRINT_PLAINLY);
        print(queries, tables);
        return Map.copyOf(replays);
    }

    private List<String> copy(Relation table, List<Retype> changes) {
        List<String> columns = new ArrayList<>();
        List<String> atTheEnd = new ArrayList<>();
        for (Column column : table.columns()) {
            Optional<Retype> change = changes.stream()
                    .filter(retype ->
                            column.name().equals(retype.name()) || column.name().equals(retype.shadowName()))
                    .findFirst();
            if (change.isEmpty()) {
                // PostgreSQL rejects some triggers on a table with a generated column, whatever its expression.
                columns.add(Sql.name(column.name()) + " " + column.declaration()
                        + (column.generated() ? " GENERATED ALWAYS AS (NULL) STORED" : ""));
                continue;
            }
            String incoming = Sql.name(change.get().name()) + " " + change.get().type();
            String outgoing =
                    Sql.name(change.get().retiredName()) + " " + change.get().retiredType();
            if (change.get().inPlace()) {
                columns.add(incoming);
            } else if (!columns.contains(incoming) && !columns.contains(outgoing)) {
                columns.add(change.get().incomingFirst() ? incoming : outgoing);
                atTheEnd.add(change.get().incomingFirst() ? outgoing : incoming);
            }
        }
        columns.addAll(atTheEnd);
        return standIns.createTable(table, columns);
    }

    private boolean create(Query query) {
        String text = standIns.redirected(query.text());
        String copy = standIns.of(query.relation());
        List<String> statements = new ArrayList<>(List.of(
                query.isStatement()
                        ? text
                        : query.relation().isMaterialized()
                                ? "CREATE MATERIALIZED VIEW " + copy + " AS " + text + " WITH NO DATA"
                                : "CREATE VIEW " + copy + " AS " + text));
        statements.addAll(query.settings().apply(copy));
        Optional<String> error = standIns.attempt(statements);
        error.ifPresent(reason -> replays.put(query.key(), Replay.failed(reason)));
        return error.isEmpty();
    }

    private void print(List<Query> queries, Map<Relation, List<Retype>> tables) {
        String oids = standIns.oids();
        CatalogReader reader = new CatalogReader(session);
        Map<String, Relation> copies = new HashMap<>();
        reader.read(Relation.class, "relations", oids).forEach(copy -> copies.put(copy.sql(), copy));
        List<Attachment> attachments = reader.read(Attachment.class, "attachments", oids);
        for (Query query : queries) {
            Relation copy = copies.get(standIns.of(query.relation()));
            if (copy == null || replays.containsKey(query.key())) {
                continue;
            }
            Optional<String> spelling = query.attachment().isEmpty()
                    ? Optional.ofNullable(copy.definition())
                    : attachments.stream()
                            .filter(made -> made.relation() == copy.oid()
                                    && made.kind() == query.attachment().get().kind()
                                    && made.name()
                                            .equals(query.attachment().get().name()))
                            .map(Attachment::definition)
                            .findFirst();
            spelling.map(standIns::original)
                    .ifPresent(text -> replays.put(
                            query.key(), new Replay(null, text, text, copy.columns()).calling(query.text())));
        }
        failByPosition(queries, tables, copies, reader);
    }

    /** A list of column aliases goes by position, so it would name the retired column. */
    private void failByPosition(
            List<Query> queries,
            Map<Relation, List<Retype>> tables,
            Map<String, Relation> copies,
            CatalogReader reader) {
        List<ColumnName> retired = new ArrayList<>();
        tables.forEach((table, changes) -> changes.stream()
                .filter(change -> !change.inPlace())
                .forEach(change -> retired.add(new ColumnName(
                        Objects.requireNonNull(copies.get(standIns.of(table))).oid(), change.retiredName()))));
        for (Dependent dependent : reader.dependents(retired, List.of())) {
            for (Query query : queries) {
                Relation copy = copies.get(standIns.of(query.relation()));
                boolean same = copy != null
                        && (query.attachment().isPresent() || !query.isStatement())
                        && dependent.via() == Dependent.Via.COLUMN
                        && Objects.equals(dependent.relation(), copy.oid())
                        && "view".equals(dependent.kind()) == query.attachment().isEmpty();
                if (same) {
                    replays.put(query.key(), Replay.failed("it names the table's columns by position"));
                }
            }
        }
    }
}
