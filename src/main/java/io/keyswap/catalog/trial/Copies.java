package io.keyswap.catalog.trial;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.db.Tokens;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;

/** Schemas that never commit, in which empty tables and views stand in for the real ones under the same names. */
final class Copies {
    private final Session session;
    private final Map<String, String> toCopy = new HashMap<>();
    private final Map<String, String> schemas = new LinkedHashMap<>();

    Copies(Session session) {
        this.session = session;
    }

    /** Gives the schema of its copy. */
    String add(Relation relation) {
        Tokens name = Tokens.of(relation.sql());
        String schema = schemas.computeIfAbsent(
                name.text(0, 1),
                real -> "keyswap_trial_" + UUID.randomUUID().toString().replace("-", ""));
        toCopy.put(relation.sql(), schema + name.textFrom(1));
        return schema;
    }

    String of(Relation relation) {
        return Objects.requireNonNull(toCopy.get(relation.sql()));
    }

    List<String> createSchemas() {
        return schemas.values().stream()
                .map(schema -> "CREATE SCHEMA " + schema)
                .toList();
    }

    List<String> createTable(Relation table, List<String> columns) {
        String key = table.primaryKey().isEmpty() ? "" : ", PRIMARY KEY (" + Sql.names(table.primaryKey()) + ")";
        return List.of(
                "CREATE TABLE " + of(table) + " (" + String.join(", ", columns) + key + ")",
                "DO "
                        + Sql.body(Sql.fill(
                                "steps/strip-table.sql",
                                Map.of("table", Sql.regclass(of(table)), "columns", String.valueOf(columns.size())))),
                // A function that takes the real table's row must accept the copy's.
                "CREATE CAST (" + of(table) + " AS " + table.sql() + ") WITH INOUT AS IMPLICIT");
    }

    /** Gives PostgreSQL's reason if it does not accept the statements, and then leaves nothing of them. */
    Optional<String> attempt(List<String> statements) {
        try {
            session.execute(List.of("SAVEPOINT trial", Replay.attempt(statements), "RELEASE trial"));
            return Optional.empty();
        } catch (SqlFailure failure) {
            if (!failure.isAboutStatement()) {
                throw failure;
            }
            session.execute("ROLLBACK TO trial; RELEASE trial");
            return Optional.of(original(String.valueOf(failure.getMessage())));
        }
    }

    /** The OIDs of the copies, as an array. */
    String oids() {
        return Sql.array(session.column(
                "SELECT oid FROM pg_class WHERE relnamespace = ANY (?::regnamespace[]) AND relkind IN ('r', 'v', 'm')",
                Sql.array(schemas.values())));
    }

    /** Has text that PostgreSQL printed name the copies. */
    String redirected(String printed) {
        return Tokens.of(printed).redirected(toCopy);
    }

    /** Has any text name the real schemas again. */
    String original(String text) {
        String result = text;
        for (Map.Entry<String, String> schema : schemas.entrySet()) {
            result = result.replace(schema.getValue(), schema.getKey());
        }
        return result;
    }
}
