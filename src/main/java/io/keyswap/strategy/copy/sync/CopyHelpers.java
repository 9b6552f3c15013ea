package io.keyswap.strategy.copy.sync;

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
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The names of what one migration's copies share, and the steps that make it. */
public record CopyHelpers(HelperSchema schema, DurableId id) {
    /** Lets the rest of a transaction past the trigger that guards a copy. */
    public static final String AS_WRITER = "SET LOCAL keyswap.writer = 'on'";

    /** How far a copy has come. The table of copies stores the names. */
    public enum Phase {
        /** Its rows are being copied, and writes are logged. */
        COPYING,
        /** It lacks only what is in the log. */
        LOGGING,
        /** Writes reach it at once, but an older snapshot may still see it behind. */
        DIRECT,
        /** Every snapshot sees the same rows in it as in its table, but for what is in the log. */
        SETTLED
    }

    public static CopyHelpers of(Scope scope) {
        // A migration that only widens a sequence has no twin.
        return new CopyHelpers(
                scope.helpers(),
                scope.routineIds().stream()
                        .findFirst()
                        .map(DurableId::new)
                        .or(() -> scope.twins().stream()
                                .min(Comparator.comparing(twin -> !twin.column().equals(scope.key())))
                                .map(Twin::routineId))
                        .orElseGet(() -> DurableId.of("none")));
    }

    /** One row for each table that has a copy. */
    public String copies() {
        return name("tables");
    }

    /** The copies that a write could neither reach nor be logged for. */
    public String missed() {
        return name("missed");
    }

    public String ranges() {
        return name("ranges");
    }

    /** The old keys that are not spelled as a rollback would spell them. */
    String spellings() {
        return name("spellings");
    }

    /** The ledger's table of rows that only a copy had. */
    public String keptRows() {
        return schema.qualify("kept_row");
    }

    public String name(String word) {
        return schema.qualify(id + "_" + word);
    }

    public String schemaPrefix() {
        return id + "_";
    }

    /** Where one side of the tables of a schema stands while it is not live. */
    public String schemaFor(String real, Side side) {
        return id.helper(side) + "_"
                + DurableId.of(real + real.hashCode()).text().substring("id$".length());
    }

    /** The qualified name that one side of a table has while it is not live. */
    public String copyOf(Job job, Relation table, Side side) {
        return Sql.name(schemaFor(table.schema(), side), job.idOf(table).helper(side));
    }

    public String isInstalled() {
        return "to_regproc(" + Sql.literal(name("backlog")) + ") IS NOT NULL";
    }

    public static String shape(String relation) {
        return "(" + Sql.fill("copy/shape.sql", Map.of("relation", relation)) + ")";
    }

    /** The shape, and all else that must stay as it is, given SQL for a table's OID and for the name of its copy. */
    public String seal(String relation, String copy) {
        return name("shape") + "(" + relation + ", " + copy + ")";
    }

    /** What must stay as it is, or the table is compared with its copy again. */
    public String history(String relation) {
        return name("history") + "(" + relation + ")";
    }

    /** The same for the copy. While it stays, the copy holds no row that the table never had. */
    public String guard(String copy) {
        return name("guard") + "(" + copy + ")";
    }

    /** Holds for a row {@code c} of the table of copies whose copy has missed nothing that is not in its log. */
    public String isCurrent() {
        return "c.seal = " + seal("c.source", "c.standby") + " AND NOT EXISTS (SELECT FROM " + missed()
                + " m WHERE m.copy = c.copy)";
    }

    /** Counts the entries in the log of such a row, up to a limit. */
    public String backlog(String limit) {
        return name("backlog") + "(c.log, " + limit + ")";
    }

    /** Has transactions apply their own log entries as they commit, for a time. */
    public String openWindow(Duration time) {
        return window(time, "false");
    }

    /** The same, and a transaction fails to serialize if its snapshot is too old for that. */
    public String openStrictWindow(Duration time) {
        return window(time, "true");
    }

    public Ddl opening(String window) {
        return schema.create(
                "Have large transactions write to the copies as they commit", null, List.of(), List.of(window));
    }

    public Ddl closeWindow() {
        Helper closed = closedWindow();
        return schema.create(
                        "Leave the writes of large transactions in the log",
                        null,
                        List.of(),
                        List.of(closed.statement()))
                .unless("NOT " + isInstalled() + " OR " + closed.done());
    }

    /** Has a table reject some kinds of statement, unless they are keyswap's. Such a trigger fires only on the table itself. */
    List<String> guardAgainst(String events, String table, String trigger) {
        return List.of(
                "CREATE OR REPLACE TRIGGER " + trigger + " BEFORE " + events + " ON " + table
                        + " WHEN (pg_catalog.current_setting('keyswap.writer', true) IS DISTINCT FROM 'on') EXECUTE FUNCTION "
                        + name("refuse") + "()",
                "ALTER TABLE ONLY " + table + " ENABLE ALWAYS TRIGGER " + trigger);
    }

    /** A job that empties every table must not take away what a copy still lacks. */
    List<String> guardEntries(String table) {
        return guardAgainst("UPDATE OR DELETE OR TRUNCATE", table, Sql.name(id.helper(Side.NEW) + "_guard"));
    }

    /** A table of the helpers has no primary key, and a publication of all tables forbids deletes without this. */
    static List<String> createTable(String name, String columns) {
        return List.of("CREATE TABLE " + name + " (" + columns + ")", "ALTER TABLE " + name + " REPLICA IDENTITY FULL");
    }

    public List<Step> install(Job job) {
        return join(
                List.of(
                        table(
                                "the copies",
                                copies(),
                                "source regclass PRIMARY KEY, name text NOT NULL, copy text NOT NULL, standby text NOT NULL,"
                                        + " log text, seal text NOT NULL, history text NOT NULL, guard text NOT NULL,"
                                        + " locator text NOT NULL, phase text NOT NULL, verified boolean NOT NULL"),
                        table("the copies that have missed a write", missed(), "copy text NOT NULL", "copy"),
                        table(
                                "the pages that are copied",
                                ranges(),
                                "relation regclass NOT NULL, first bigint NOT NULL, last bigint NOT NULL"),
                        table(
                                "the unusual spellings of keys",
                                spellings(),
                                "new_key uuid NOT NULL, old_key text NOT NULL, of_key boolean NOT NULL",
                                "new_key")),
                Helper.step(job, "Create the functions that the copies share", id, functions()),
                List.of(schema.create("Guard the table of missed writes", id, List.of(), guardEntries(missed()))
                        .unless("EXISTS (SELECT FROM pg_trigger WHERE tgrelid = to_regclass(" + Sql.literal(missed())
                                + "))")),
                Helper.step(
                        job,
                        "Create the functions that keep the spelling of keys in arrays",
                        id,
                        KeyValues.of(job).respellings()));
    }

    /** Drops the tables that are not live with their schemas, and keyswap's index from tables that were made with LIKE. */
    public String dropCopies() {
        return Statements.block(Sql.fill(
                "copy/drop-copies.sql",
                Map.of("prefix", Sql.literal(schemaPrefix()), "hash", Sql.literal(name("hash")))));
    }

    /** Only backup roles get in. */
    public Ddl createSchema(Job job, String name) {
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
        // A table may have got another owner since the schema was made.
        List<String> owners =
                job.tables().stream().map(Relation::owner).distinct().toList();
        statements.add("GRANT USAGE, CREATE ON SCHEMA " + Sql.name(name) + " TO " + String.join(", ", owners));
        return Ddl.transaction(
                        "Create the schema " + name + ", for tables while they are not live", id, List.of(), statements)
                .unless(
                        "(SELECT bool_and(has_schema_privilege(owner, to_regnamespace(%s), 'CREATE')) FROM unnest(%s::regrole[]) owner)"
                                .formatted(Sql.literal(Sql.name(name)), Sql.literal(Sql.array(owners))));
    }

    private Ddl table(String what, String name, String columns, String... indexed) {
        List<String> statements = new ArrayList<>(createTable(name, columns));
        Stream.of(indexed).forEach(column -> statements.add("CREATE INDEX ON " + name + " (" + column + ")"));
        return schema.create("Create the table of " + what, id, List.of(), statements)
                .unless(Statements.exists(name));
    }

    private List<Helper> functions() {
        Map<String, String> both = Map.of("relation", "$1", "copy", "$2");
        return List.of(
                returning("shape", "oid, text", shape("$1") + "\n|| (" + Sql.fill("copy/seal.sql", both) + ")"),
                returning("history", "oid", "(" + Sql.fill("copy/history.sql", both) + ")"),
                returning("guard", "text", "(" + Sql.fill("copy/guard.sql", Map.of("copy", "$1")) + ")"),
                Helper.innerFunction(name("misfit"), "text, text", "text", Sql.file("copy/misfit.sql")),
                Helper.innerFunction(name("refuse"), "", "trigger", Sql.file("copy/guard-trigger.sql")),
                // Writers call it, through the index on a table that has no key.
                Helper.openFunction(
                        name("hash"),
                        "(record, bigint) RETURNS bigint LANGUAGE plpgsql IMMUTABLE AS "
                                + Sql.body(Sql.file("copy/hash.sql"))),
                closedWindow(),
                Helper.innerFunction(name("backlog"), "text, bigint", "bigint", Sql.file("copy/backlog.sql")));
    }

    private Helper returning(String word, String parameters, String value) {
        return Helper.innerFunction(name(word), parameters, "text", "BEGIN RETURN " + value + "; END");
    }

    private Helper closedWindow() {
        return returning("window", "", "'closed'");
    }

    private String window(Duration time, String insists) {
        return Statements.block(Sql.fill(
                "copy/window.sql",
                Map.of(
                        "function", Sql.literal(name("window")),
                        "insists", insists,
                        "seconds", String.valueOf(time.toSeconds()))));
    }
}
