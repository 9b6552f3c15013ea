package io.keyswap.strategy.copy.sync;

import static io.keyswap.step.Statements.alter;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The trigger that takes a table's writes to its copy. It logs the row's key, or first tries the copy itself. Whatever goes
 * wrong there, the key is logged instead, so no write of the application fails for it.
 *
 * @param indexName gives the name that an index has on the copy
 */
public record WriteTrigger(TableCopy copy, Function<Index, String> indexName) {
    /** Makes the log anew, with the functions that use it. They only log. */
    public List<String> startLogging() {
        return withNewLog(logging());
    }

    /** The same for a copy that is in step. */
    public List<String> startWriting() {
        return withNewLog(writing());
    }

    /** Has it send every write to the log. */
    public List<String> logging() {
        return functions("false");
    }

    /** Has it try the copy first. */
    public List<String> writing() {
        return functions("true");
    }

    public List<String> create() {
        return copy.to() == Side.OLD ? createInSwap() : create("");
    }

    /** With an argument, it stops SERIALIZABLE transactions that are older than it is. */
    public List<String> createInSwap() {
        return create("'swapped'");
    }

    public static String drop(Job job, Relation leaf) {
        return "DROP TRIGGER IF EXISTS " + name(job, leaf) + " ON " + leaf.sql();
    }

    private List<String> create(String argument) {
        return copy.leaves().stream()
                .flatMap(leaf -> Stream.of(
                        "CREATE OR REPLACE TRIGGER " + name(copy.job(), leaf) + " AFTER INSERT OR UPDATE OR DELETE ON "
                                + leaf.sql() + " FOR EACH ROW EXECUTE FUNCTION " + copy.helper("write") + "("
                                + argument + ")",
                        // Logical replication and bulk loaders write in the replica role, which skips ordinary
                        // triggers.
                        alter(leaf) + "ENABLE ALWAYS TRIGGER " + name(copy.job(), leaf)))
                .toList();
    }

    private List<String> withNewLog(List<String> functions) {
        String log = copy.log().name();
        List<String> statements = new ArrayList<>(copy.log().create());
        statements.addAll(functions);
        // Its name is unique, so that no SET CONSTRAINTS of the application means it.
        String name = Sql.name(copy.job().idOf(copy.table()).helper(copy.to()));
        statements.add("CREATE CONSTRAINT TRIGGER " + name + " AFTER INSERT ON " + log
                + " INITIALLY DEFERRED FOR EACH ROW WHEN (NEW.wakes) EXECUTE FUNCTION " + copy.helper("catch_up")
                + "()");
        statements.add("ALTER TABLE " + log + " ENABLE ALWAYS TRIGGER " + name);
        return statements;
    }

    private static String name(Job job, Relation leaf) {
        return Sql.name(job.idOf(leaf).part("write").helper(Side.NEW));
    }

    private List<String> functions(String direct) {
        return List.of(
                function("write", Sql.fill("copy/write-trigger.sql", writeParts(direct))),
                function("catch_up", Sql.fill("copy/catch-up-trigger.sql", catchUpParts())));
    }

    /** The user's functions in the copy's checks and indexes need the user's path. */
    private String function(String word, String body) {
        return "CREATE OR REPLACE FUNCTION " + copy.helper(word)
                + "() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = "
                + copy.job().catalog().server().workingPath() + " AS " + Sql.body("\n" + body + "\n")
                + ";\nREVOKE ALL ON FUNCTION " + copy.helper(word) + "() FROM PUBLIC";
    }

    private Map<String, String> sharedParts() {
        return new HashMap<>(Map.of(
                "log", copy.log().name(),
                "window", copy.helpers().name("window"),
                "turn",
                        Sql.literal(
                                "keyswap.turn_" + copy.job().idOf(copy.table()).number()),
                "immediate", immediate()));
    }

    private Map<String, String> writeParts(String direct) {
        Side to = copy.to();
        // Only a row that is exactly as the live one was: nested triggers can report a row's changes out of order.
        String found = copy.locator().like("c", to, "OLD");
        String same = sameImage(copy.columns(), "OLD");
        String assignments = copy.columns().stream()
                .map(column -> Sql.name(column.name()) + " = " + updated(column))
                .collect(Collectors.joining(", "));
        Map<String, String> parts = sharedParts();
        parts.putAll(spellingParts());
        parts.put("direct", direct);
        parts.put("copy", copy.id());
        parts.put("missed", copy.helpers().missed());
        parts.put("insert", copy.insert("NEW"));
        parts.put("update", "UPDATE " + copy.target() + " c SET " + assignments + " WHERE " + copy.oneRow(found, same));
        parts.put("delete", copy.deleteOne(found, same));
        parts.put("sameGenerated", copy.generated().isEmpty() ? "true" : sameImage(copy.generated(), "NEW"));
        parts.put("newKey", copy.locator().logged("NEW", to.other()));
        parts.put("oldKey", copy.locator().logged("OLD", to.other()));
        parts.put("newImage", image("NEW", to.other()));
        parts.put("oldImage", image("OLD", to.other()));
        return parts;
    }

    private Map<String, String> catchUpParts() {
        Side to = copy.to();
        Map<String, String> parts = sharedParts();
        parts.put("keys", copy.log().fields());
        parts.put("delete", copy.deleteOne(copy.locator().inCopy("c", to), image("c", to) + " = k.image"));
        parts.put("ownSpelling", copy.ownSpelling());
        parts.put(
                "insert",
                copy.insertAgain() + " FROM " + copy.source() + " t WHERE "
                        + copy.locator().inSource("t", to.other()) + " AND " + image("t", to.other())
                        + " = k.image LIMIT 1");
        parts.put("copyImage", image("c", to));
        return parts;
    }

    /** While the old key is live, it notes each unusual spelling, and forgets that of a key which is gone. */
    private Map<String, String> spellingParts() {
        KeyValues values = copy.values();
        String table = copy.helpers().spellings();
        if (copy.to() == Side.OLD || !values.keepsSpellings()) {
            return Map.of(
                    "spellings", table,
                    "notesSpellings", "false",
                    "isUnusual", "false",
                    "spelled", "SELECT NULL",
                    "unspelled", "NULL");
        }
        List<Twin> twins = copy.job().twinsOn(copy.table());
        Optional<Twin> key = twins.stream()
                .filter(twin ->
                        copy.job().isKey(twin) && copy.table().primaryKey().size() == 1)
                .findFirst();
        return Map.of(
                "spellings",
                table,
                "notesSpellings",
                "true",
                "isUnusual",
                Stream.concat(
                                twins.stream().map(twin -> values.isUnusual(twin, "NEW." + twin.live())),
                                key.stream().map(twin -> values.isUnusual(twin, "OLD." + twin.live())))
                        .collect(Collectors.joining(" OR ")),
                "spelled",
                twins.stream()
                        .map(twin -> "SELECT ROW(n.*)::" + table + " FROM ("
                                + values.spellings(twin, "NEW." + twin.live(), List.of()) + ") n")
                        .collect(Collectors.joining(" UNION ALL ")),
                "unspelled",
                key.map(twin ->
                                "CASE WHEN OLD.%1$s::text IS DISTINCT FROM NEW.%1$s::text THEN ROW(%2$s, OLD.%1$s::text, true)::%3$s END"
                                        .formatted(
                                                twin.live(), values.conversion().forward("OLD." + twin.live()), table))
                        .orElse("NULL"));
    }

    /** A key that did not change keeps the spelling that it has. */
    private String updated(Column column) {
        String value = copy.value("NEW", column);
        return copy.twin(column).isPresent()
                        && copy.to() == Side.OLD
                        && copy.values().keepsSpellings()
                ? "CASE WHEN NEW.%1$s = OLD.%1$s THEN c.%1$s ELSE %2$s END".formatted(Sql.name(column.name()), value)
                : value;
    }

    private String sameImage(List<Column> columns, String liveRow) {
        return "record_image_eq(" + copy.record("c", columns, copy.to()) + ", "
                + copy.record(liveRow, columns, copy.to().other()) + ")";
    }

    /** Of the binary form, in which no setting makes two values alike. */
    private String image(String row, Side side) {
        return "sha256(record_send(" + copy.record(row, copy.stored(), side) + "))";
    }

    /** A deferred check on the copy would fail the application's commit, where nothing can catch it. */
    private String immediate() {
        return copy.leaves().stream()
                .flatMap(leaf -> copy.job().catalog().indexesOn(leaf).stream()
                        .filter(index -> !index.deferral().isEmpty())
                        .map(index -> "SET CONSTRAINTS "
                                + Sql.name(copy.helpers().schemaFor(leaf.schema(), copy.to()), indexName.apply(index))
                                + " IMMEDIATE;"))
                .collect(Collectors.joining(" "));
    }
}
