package io.keyswap.plan;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A function or relation in the schema keyswap that serves one migration.
 *
 * @param done holds when it exists as the statement would make it
 */
record Helper(String statement, String done) {
    /** A PL/pgSQL function that works the same for every writer, also one who may not read the tables. */
    static Helper function(String name, String parameters, String result, String body) {
        String source = "\n" + body.strip() + "\n";
        return new Helper(
                "CREATE OR REPLACE FUNCTION " + name + "(" + parameters + ") RETURNS " + result
                        + " LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS "
                        + Sql.body(source),
                "EXISTS (SELECT FROM pg_proc WHERE oid = to_regproc(" + Sql.literal(name) + ") AND prosrc = "
                        + Sql.literal(source) + ")");
    }

    /** A function that never changes. Writers call it themselves, from a constraint, a default or a WHEN clause. */
    static Helper openFunction(String name, String definition) {
        return new Helper(
                "CREATE OR REPLACE FUNCTION " + name + definition + ";\nGRANT EXECUTE ON FUNCTION " + name
                        + " TO PUBLIC",
                "to_regproc(" + Sql.literal(name) + ") IS NOT NULL");
    }

    static List<Step> step(String description, DurableId table, List<Helper> helpers) {
        if (helpers.isEmpty()) {
            return List.of();
        }
        return List.of(Ddl.transaction(
                        description,
                        table,
                        List.of(),
                        helpers.stream().map(Helper::statement).toList())
                .unless(helpers.stream().map(Helper::done).collect(Collectors.joining(" AND "))));
    }

    /** A view is bound to columns by number, so a trigger that reads through it outlives renames and swaps. */
    static Step view(String name, DurableId id, Relation table, List<String> columns) {
        return Ddl.transaction(
                        "Create a lookup on " + table.sql(),
                        id,
                        List.of(Lock.on(table, Lock.Mode.ACCESS_SHARE)),
                        List.of("CREATE VIEW " + name + " AS SELECT " + String.join(", ", columns) + " FROM "
                                + table.sql()))
                .unless(Statements.exists(name));
    }
}
