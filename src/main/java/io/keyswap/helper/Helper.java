package io.keyswap.helper;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.Lock;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * A function that serves one migration.
 *
 * @param done holds when it exists as the statement would make it
 */
public record Helper(String statement, String done) {
    private static final String DEFINER = "SECURITY DEFINER SET search_path = pg_catalog, pg_temp";

    /** A PL/pgSQL function that works the same for every writer, also one who may not read the tables. */
    public static Helper function(String name, String parameters, String result, String body) {
        return plpgsql(name, parameters, result, DEFINER, body, false);
    }

    /** The same, for writers to call themselves, from a default. */
    public static Helper publicFunction(String name, String result, String body) {
        return publicFunction(name, "", result, body);
    }

    public static Helper publicFunction(String name, String parameters, String result, String body) {
        return plpgsql(name, parameters, result, DEFINER, body, true);
    }

    /** A function that only other helpers call, and that so has their rights and path at no cost. */
    public static Helper innerFunction(String name, String parameters, String result, String body) {
        return plpgsql(name, parameters, result, "SECURITY INVOKER", body, false);
    }

    /** A function that never changes. Writers call it themselves, from a constraint, a default or a WHEN clause. */
    public static Helper openFunction(String name, String definition) {
        return new Helper(
                "CREATE OR REPLACE FUNCTION " + name + definition + ";\nGRANT EXECUTE ON FUNCTION " + name
                        + " TO PUBLIC",
                "to_regproc(" + Sql.literal(name) + ") IS NOT NULL");
    }

    public static List<Step> step(Job job, String description, DurableId table, List<Helper> helpers) {
        if (helpers.isEmpty()) {
            return List.of();
        }
        return List.of(job.helpers()
                .create(
                        description,
                        table,
                        List.of(),
                        helpers.stream().map(Helper::statement).toList())
                .unless(helpers.stream().map(Helper::done).collect(Collectors.joining(" AND "))));
    }

    /** Creates the functions that a conversion calls, if it has any. */
    public static List<Step> conversionFunctions(Job job, UnaryOperator<String> functionName) {
        List<String> functions = ChangingColumns.conversionFunctions(job, functionName);
        return functions.isEmpty()
                ? List.of()
                : List.of(job.helpers()
                        .create("Create the conversion's functions", job.idOf(job.keyTable()), List.of(), functions));
    }

    /** A view is bound to columns by number, so a trigger that reads through it outlives renames and swaps. */
    public static Step view(Job job, String name, DurableId id, Relation table, List<String> columns) {
        String create = "CREATE VIEW " + name + " AS SELECT " + String.join(", ", columns) + " FROM " + table.sql();
        boolean plain = table.owner().equals(job.keyTable().owner()) && !table.rowSecurity();
        return Ddl.transaction(
                        "Create a lookup on " + table.sql(),
                        id,
                        List.of(Lock.on(table, Lock.Mode.ACCESS_SHARE)),
                        plain
                                ? List.of(job.helpers().actAsOwner(), create)
                                : List.of(create, job.helpers().restrict()))
                .unless(Statements.exists(name));
    }

    private static Helper plpgsql(
            String name, String parameters, String result, String options, String body, boolean open) {
        String source = "\n" + body.strip() + "\n";
        String signature = name + "(" + parameters + ")";
        return new Helper(
                "CREATE OR REPLACE FUNCTION " + signature + " RETURNS " + result + " LANGUAGE plpgsql " + options
                        + " AS "
                        + Sql.body(source) + ";\n"
                        + (open
                                ? "GRANT EXECUTE ON FUNCTION " + signature + " TO"
                                : "REVOKE ALL ON FUNCTION " + signature + " FROM")
                        + " PUBLIC",
                "EXISTS (SELECT FROM pg_proc WHERE oid = to_regprocedure(" + Sql.literal(signature) + ") AND prosrc = "
                        + Sql.literal(source) + " AND " + (open ? "" : "NOT ")
                        + "has_function_privilege('public', oid, 'EXECUTE'))");
    }
}
