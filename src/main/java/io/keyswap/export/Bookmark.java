package io.keyswap.export;

import io.keyswap.db.Sql;
import io.keyswap.step.Script;
import io.keyswap.step.Side;
import java.util.Map;

/** The one-row table in which exported files note how far they have come, in place of the ledger. */
record Bookmark(Script script) {
    /** Makes the table, unless the database is not the one that the files are for. */
    String create(String facts) {
        String noted =
                "CREATE TABLE %s (live text PRIMARY KEY, done text[], left_by_swap text[], old_facts jsonb, new_facts jsonb);"
                        .formatted(table());
        return StepText.comment("Check that the schema is the one that was exported, and start the record of progress")
                + StepText.block("""
                        BEGIN
                          IF current_setting('server_version_num')::int / 10000 <> %1$d THEN
                            RAISE EXCEPTION 'these files are for PostgreSQL %1$d' USING HINT = 'Export them from a server of this version.';
                          END IF;
                          IF %2$s THEN RETURN; END IF;
                          %10$s;
                  EXECUTE %11$s;
                          %3$s
                          CREATE FUNCTION %4$s() RETURNS jsonb LANGUAGE sql SET search_path = pg_catalog, pg_temp SET timezone = 'UTC' AS %5$s;
                          CREATE FUNCTION %6$s(expected jsonb) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS %7$s;
                          INSERT INTO %8$s VALUES ('old', '{}', '{}', %9$s);
                          PERFORM %6$s(old_facts) FROM %8$s;
                  %12$s;
                        END""".formatted(
                        script.serverVersion(),
                        exists(),
                        noted,
                        function("facts"),
                        Sql.body("\n" + script.facts() + "\n"),
                        function("unchanged"),
                        Sql.body("\n" + Sql.fill("export/unchanged.sql", Map.of("facts", function("facts"))) + "\n"),
                        table(),
                        Sql.literal(facts),
                        "DO "
                                + Sql.body("\n"
                                        + Sql.fill(
                                                "steps/create-schema.sql",
                                                Map.of(
                                                        "schema",
                                                        Sql.literal(
                                                                script.helpers().name()),
                                                        "owner",
                                                        "(SELECT pg_get_userbyid(relowner) FROM pg_class WHERE oid = "
                                                                + Sql.regclass(script.keyTable()) + ")"))
                                        + "\n"),
                        Sql.literal(script.helpers().actAsOwner()),
                        script.helpers().restrict()));
    }

    String drop() {
        return StepText.comment("Drop the record of progress, and keyswap's schema if that leaves it empty")
                + StepText.block("""
                        BEGIN
                          DROP FUNCTION %s, %s;
                          DROP TABLE %s;
                          BEGIN
                            DROP SCHEMA %s;
                          EXCEPTION WHEN dependent_objects_still_exist OR insufficient_privilege THEN
                            NULL;
                          END;
                        END""".formatted(
                                function("facts"),
                                function("unchanged"),
                                table(),
                                Sql.name(script.helpers().name())));
    }

    String exists() {
        return "to_regclass(" + Sql.literal(table()) + ") IS NOT NULL";
    }

    /** Holds when a condition on the table's columns does. */
    String says(String condition) {
        return "(SELECT " + condition + " FROM " + table() + ")";
    }

    String set(String assignments) {
        return "UPDATE " + table() + " SET " + assignments;
    }

    /** Fails unless the definitions are as they were when this side was last seen live. */
    String requireUnchanged(Side live) {
        return "SELECT " + function("unchanged") + "(" + live.word() + "_facts) FROM " + table();
    }

    String facts() {
        return function("facts") + "()";
    }

    private String table() {
        return Sql.name(script.helpers().name(), script.bookmark());
    }

    private String function(String word) {
        return Sql.name(script.helpers().name(), script.bookmark() + "_" + word);
    }
}
