package io.keyswap.strategy.copy;

import static io.keyswap.step.Steps.join;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.helper.Helper;
import io.keyswap.scope.Job;
import io.keyswap.scope.Scope;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.HelperSchema;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The names of what one migration's copies share, and the steps that make it. */
record CopyHelpers(HelperSchema schema, DurableId id) {
    /** A transaction may write this many rows straight to the copies, and stay clear of PostgreSQL's 64 subtransactions. */
    private static final int DIRECT_ROWS = 32;

    /** How far a copy has come. The table of copies stores the names. */
    enum Phase {
        /** Its rows are being copied, and writes are logged. */
        COPYING,
        /** It lacks only what is in the log. */
        LOGGING,
        /** Writes reach it at once, but an older snapshot may still see it behind. */
        DIRECT,
        /** Every snapshot sees the same rows in it as in its table, but for what is in the log. */
        SETTLED
    }

    static CopyHelpers of(Scope scope) {
        // A migration that only widens a sequence has no twin.
        return new CopyHelpers(
                scope.helpers(),
                scope.twins().stream()
                        .min(Comparator.comparing(twin -> !twin.column().equals(scope.key())))
                        .map(Twin::routineId)
                        .orElseGet(() -> DurableId.of("none")));
    }

    /** The keys of the rows that were written and have yet to reach a copy. */
    String log() {
        return name("log");
    }

    /** One row for each table that has a copy. */
    String copies() {
        return name("copies");
    }

    String ranges() {
        return name("ranges");
    }

    /** The old keys that are not spelled as a rollback would spell them. */
    String spellings() {
        return name("spellings");
    }

    String name(String word) {
        return schema.qualify(id + "_" + word);
    }

    String schemaPrefix() {
        return id + "_";
    }

    /** Where one side of the tables of a schema stands while it is not live. There they and their indexes keep their names. */
    String schemaFor(String real, Side side) {
        return id.helper(side) + "_"
                + DurableId.of(real + real.hashCode()).text().substring("id$".length());
    }

    static String shape(String relation) {
        return "(" + Sql.fill("copy/shape.sql", Map.of("relation", relation)) + ")";
    }

    /** The shape, and all else that must stay as it is, given SQL for a table's OID and for the name of its copy. */
    String seal(String relation, String copy) {
        return name("seal") + "(" + relation + ", " + copy + ")";
    }

    /** Holds for a row {@code c} of the table of copies whose copy can be relied on. */
    String isCurrent() {
        return "c.seal = " + seal("c.source", "c.standby") + " AND NOT EXISTS (SELECT FROM " + log()
                + " l WHERE l.copy = c.copy AND l.key IS NULL)";
    }

    /** @param bounded false around a swap, where even a bulk write must not fall back on the log */
    Ddl limitDirectWrites(boolean bounded) {
        Helper function = Helper.innerFunction(
                name("limit"), "", "bigint", "BEGIN RETURN " + (bounded ? DIRECT_ROWS : Long.MAX_VALUE) + "; END");
        return schema.create(
                        bounded
                                ? "Log the writes of large transactions"
                                : "Write large transactions straight to the copies too",
                        null,
                        List.of(),
                        List.of(function.statement()))
                .unless(function.done());
    }

    List<Step> install(Job job) {
        List<String> statements = new ArrayList<>(List.of(
                "CREATE TABLE " + log() + " (copy text NOT NULL, key jsonb)",
                "CREATE INDEX ON " + log() + " (copy)",
                "CREATE INDEX ON " + log() + " (copy) WHERE key IS NULL",
                "CREATE TABLE " + copies()
                        + " (source regclass PRIMARY KEY, copy text NOT NULL, standby text NOT NULL, seal text NOT NULL,"
                        + " locator text NOT NULL, phase text NOT NULL, verified boolean NOT NULL DEFAULT false)",
                "CREATE TABLE " + ranges()
                        + " (relation regclass NOT NULL, first bigint NOT NULL, last bigint NOT NULL)",
                "CREATE TABLE " + spellings()
                        + " (new_key uuid NOT NULL, old_key text NOT NULL, of_key boolean NOT NULL)",
                "CREATE INDEX ON " + spellings() + " (new_key)"));
        return join(
                List.of(schema.create("Create the log of writes", id, List.of(), statements)
                        .unless(Statements.exists(log()))),
                Helper.step(
                        job,
                        "Create the functions that the copies share",
                        id,
                        List.of(
                                Helper.innerFunction(
                                        name("seal"),
                                        "oid, text",
                                        "text",
                                        "BEGIN RETURN " + shape("$1") + "\n|| ("
                                                + Sql.fill("copy/seal.sql", Map.of("relation", "$1", "copy", "$2"))
                                                + "); END"),
                                Helper.innerFunction(name("misfit"), "text, text", "text", """
                                BEGIN
                                  IF $1 IS NULL THEN RETURN NULL; END IF;
                                  RAISE data_exception USING MESSAGE = format('the value %s of %s does not convert', $1, $2);
                                END"""))),
                Helper.step(
                        job,
                        "Create the functions that keep the spelling of keys in arrays",
                        id,
                        KeyValues.of(job).respellings()));
    }

    /** Only backup roles get in. A copy has the grants of its table. */
    Ddl createSchema(Job job, String name) {
        String owner = Sql.literal(job.keyTable().owner()) + "::regrole::oid";
        List<String> statements = new ArrayList<>(List.of(
                Statements.block(Sql.fill(
                        "steps/create-schema.sql",
                        Map.of("schema", Sql.literal(name), "owner", "pg_get_userbyid(" + owner + ")"))),
                Statements.block(Sql.fill(
                        "copy/open-to-backups.sql",
                        Map.of(
                                "schema", Sql.literal(name),
                                "helpers", Sql.literal(schema.name()),
                                "backups", Sql.fill("catalog/backup-roles.sql", Map.of("owner", owner)))))));
        job.tables().stream()
                .map(Relation::owner)
                .distinct()
                .forEach(role -> statements.add("GRANT USAGE, CREATE ON SCHEMA " + Sql.name(name) + " TO " + role));
        return Ddl.transaction(
                        "Create the schema " + name + ", for tables while they are not live", id, List.of(), statements)
                .unless("to_regnamespace(" + Sql.literal(Sql.name(name)) + ") IS NOT NULL");
    }
}
