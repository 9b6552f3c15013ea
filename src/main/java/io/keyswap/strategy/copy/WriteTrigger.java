package io.keyswap.strategy.copy;

import static io.keyswap.step.Statements.alter;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.step.Side;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The trigger that takes a table's writes to its copy. It logs the row's key, or first tries the copy itself. Whatever goes
 * wrong there, the key is logged instead, so no write of the application fails for it.
 */
record WriteTrigger(TableCopy copy) {
    /** A write never waits long for the copy. The user's functions in its checks and indexes need the user's path. */
    String function(boolean direct) {
        CopyHelpers helpers = copy.helpers();
        Side from = copy.to().other();
        String body = Sql.fill(
                "copy/log-write.sql",
                Map.of(
                        "direct", spellings() + (direct ? direct() : ""),
                        "newKey", copy.locator().logged("NEW", from),
                        "oldKey", copy.locator().logged("OLD", from),
                        "log", helpers.log(),
                        "copy", copy.id()));
        return "CREATE OR REPLACE FUNCTION " + functionName()
                + "() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = "
                + copy.job().catalog().server().workingPath()
                + " SET lock_timeout = 50 SET extra_float_digits = 3 SET intervalstyle = postgres AS "
                + Sql.body("\n" + body + "\n") + ";\nREVOKE ALL ON FUNCTION " + functionName() + "() FROM PUBLIC";
    }

    List<String> create() {
        return copy.leaves().stream()
                .flatMap(leaf -> Stream.of(
                        "CREATE OR REPLACE TRIGGER " + name(copy.job(), leaf) + " AFTER INSERT OR UPDATE OR DELETE ON "
                                + leaf.sql() + " FOR EACH ROW EXECUTE FUNCTION " + functionName() + "()",
                        // Logical replication and bulk loaders write in the replica role, which skips ordinary
                        // triggers.
                        alter(leaf) + "ENABLE ALWAYS TRIGGER " + name(copy.job(), leaf)))
                .toList();
    }

    static String drop(Job job, Relation leaf) {
        return "DROP TRIGGER IF EXISTS " + name(job, leaf) + " ON " + leaf.sql();
    }

    private static String name(Job job, Relation leaf) {
        return Sql.name(job.idOf(leaf).part("write").helper(Side.NEW));
    }

    private String functionName() {
        return copy.helpers().name("write_" + copy.job().idOf(copy.table()).helper(copy.to()));
    }

    private String direct() {
        String assignments = copy.columns().stream()
                .map(column -> Sql.name(column.name()) + " = " + updated(column))
                .collect(Collectors.joining(", "));
        return Sql.fill(
                "copy/direct-write.sql",
                Map.of(
                        "limit", copy.helpers().name("limit"),
                        "immediate", immediate(),
                        "insert", copy.insert("NEW"),
                        "update", "UPDATE " + copy.target() + " c SET " + assignments + " WHERE " + oldRow(),
                        "delete", "DELETE FROM " + copy.target() + " c WHERE " + oldRow()));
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

    /** Only a row that is exactly as the live one was: nested triggers can report a row's changes out of order. */
    private String oldRow() {
        String found = copy.locator().like("c", copy.to(), "OLD");
        String same = found + " AND record_image_eq(" + image("c", copy.to()) + ", "
                + image("OLD", copy.to().other()) + ")";
        return copy.locator().unique()
                ? same
                : found + " AND (c.tableoid, c.ctid) = (SELECT c.tableoid, c.ctid FROM " + copy.target() + " c WHERE "
                        + same + " LIMIT 1 FOR UPDATE SKIP LOCKED)";
    }

    private String image(String row, Side side) {
        return copy.columns().stream()
                .map(column -> copy.comparable(row, column, side))
                .collect(Collectors.joining(", ", "ROW(", ")"));
    }

    /** A deferred check on the copy would fail the application's commit, where nothing can catch it. */
    private String immediate() {
        return copy.leaves().stream()
                .flatMap(leaf -> copy.job().catalog().indexesOn(leaf).stream()
                        .filter(index -> !index.deferral().isEmpty())
                        .map(index -> "SET CONSTRAINTS "
                                + Sql.name(copy.helpers().schemaFor(leaf.schema(), copy.to()), index.name())
                                + " IMMEDIATE;"))
                .collect(Collectors.joining(" "));
    }

    /** Outside a subtransaction, unless a value is unusual. */
    private String spellings() {
        if (copy.to() == Side.OLD || !copy.values().keepsSpellings()) {
            return "";
        }
        return copy.job().twinsOn(copy.table()).stream()
                .map(twin -> {
                    String unusual = "IF %s THEN %s; END IF;";
                    String gone = "DELETE FROM %s s WHERE s.new_key = %s AND s.of_key AND s.old_key = OLD.%s::text"
                            .formatted(
                                    copy.helpers().spellings(),
                                    copy.values().conversion().forward("OLD." + twin.live()),
                                    twin.live());
                    return (copy.job().isKey(twin) && copy.table().primaryKey().size() == 1
                                    ? unusual.formatted(
                                            "TG_OP <> 'INSERT' AND OLD.%1$s IS DISTINCT FROM NEW.%1$s AND "
                                                            .formatted(twin.live())
                                                    + copy.values().conversion().isUnusual("OLD." + twin.live()),
                                            gone)
                                    : "")
                            + unusual.formatted(
                                    copy.values().isUnusual(twin, "NEW." + twin.live()),
                                    copy.values().noteSpelling(twin, "NEW." + twin.live(), List.of()));
                })
                .collect(Collectors.joining(
                        "\n    ", "  BEGIN\n    ", "\n  EXCEPTION WHEN OTHERS THEN NULL;\n  END;\n"));
    }
}
