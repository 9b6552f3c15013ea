package io.keyswap.strategy.column.sync;

import io.keyswap.conversion.IntegerType;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Sql;
import io.keyswap.helper.ColumnList;
import io.keyswap.helper.Helper;
import io.keyswap.helper.Row;
import io.keyswap.helper.TriggerFunction;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Pairs of keys whose row is not there: not yet, because a child came first, or no longer. The row that arrives takes
 * the pair, so that its children are right. The table has no unique index, so it makes no writer wait for another.
 */
record Reservations(Job job, GeneratedKeys generated) {
    List<Step> install() {
        Twin key = generated.key();
        List<Helper> functions = new ArrayList<>(List.of(relinkFunction()));
        for (Side side : Side.values()) {
            functions.add(resolveFunction(side));
            functions.add(claimFunction(side));
        }
        List<Step> steps = new ArrayList<>(Helper.step(job, "Create the key lookups", key.tableId(), functions));
        steps.add(job.helpers()
                .create(
                        "Create the table of reserved keys",
                        key.tableId(),
                        List.of(),
                        List.of(
                                "CREATE TABLE %s (old_key %s, new_key %s, relink text)"
                                        .formatted(
                                                table(),
                                                generated.lookupType(Side.OLD),
                                                generated.lookupType(Side.NEW)),
                                "CREATE INDEX ON " + table() + " (old_key)",
                                "CREATE INDEX ON " + table() + " (new_key)",
                                // A publication of all tables refuses deletes from a table with no identity.
                                "ALTER TABLE " + table() + " REPLICA IDENTITY FULL",
                                "CREATE CONSTRAINT TRIGGER relink AFTER INSERT ON " + table()
                                        + " DEFERRABLE INITIALLY DEFERRED FOR EACH ROW WHEN (NEW.relink IS NOT NULL)"
                                        + " EXECUTE FUNCTION " + key.routine("relink") + "()",
                                "ALTER TABLE " + table() + " ENABLE ALWAYS TRIGGER relink"))
                .unless(Statements.exists(table())));
        return steps;
    }

    /** One side of the key that has this other side. It is reserved if there is no such row. */
    String resolve(Side side, String otherValue) {
        return generated.key().routine("resolve_" + side.word()) + "(" + otherValue + ")";
    }

    /** For a row that is being inserted: the value that was reserved for it, or else the one that it has. */
    String claim(Side side, String otherValue, String value) {
        return generated.key().routine("claim_" + side.word()) + "(" + otherValue + ", " + value + ")";
    }

    String promised(Side side, String otherValue) {
        return "(SELECT r.%1$s FROM %2$s r WHERE %3$s AND r.%1$s IS NOT NULL ORDER BY 1 LIMIT 1)"
                .formatted(GeneratedKeys.column(side), table(), generated.matches("r", side.other(), otherValue));
    }

    /** A statement that has one side of a key's children looked up again when the transaction commits. */
    String relinkAtCommit(Side side, String otherValue) {
        return "INSERT INTO %s (%s, relink) VALUES (%s, '%s');"
                .formatted(table(), GeneratedKeys.column(side.other()), otherValue, side.word());
    }

    /** A row that is deleted and inserted again, under children that stay, gets its pair back. */
    Helper keepDeleted(ColumnList columns, Side shadow, String name) {
        TriggerFunction function = new TriggerFunction(columns, shadow);
        Row before = function.before();
        Twin key = generated.key();
        return function.around(
                name,
                "IF %s IS NOT NULL THEN INSERT INTO %s VALUES (%s, %s); END IF;\n  RETURN OLD;"
                        .formatted(before.shadowOf(key), table(), before.of(key, Side.OLD), before.of(key, Side.NEW)));
    }

    private Helper resolveFunction(Side side) {
        return Helper.function(
                generated.key().routine("resolve_" + side.word()), type(side.other()), type(side), """
                DECLARE result %1$s;
                BEGIN
                  IF $1 IS NULL THEN RETURN NULL; END IF;
                  SELECT pair.%2$s INTO result FROM %4$s pair WHERE %9$s;
                  IF FOUND THEN RETURN result; END IF;
                  result := %5$s;
                  IF result IS NULL THEN
                    result := %6$s;
                    INSERT INTO %7$s (%2$s, %3$s, relink) VALUES (result, $1, '%8$s');
                  END IF;
                  RETURN result;
                END""".formatted(
                                type(side),
                                GeneratedKeys.column(side),
                                GeneratedKeys.column(side.other()),
                                GeneratedKeys.pairs(generated.key()),
                                promised(side, "$1"),
                                generated.fresh(side, "$1", "clock_timestamp()"),
                                table(),
                                side.word(),
                                generated.matches("pair", side.other(), "$1")));
    }

    private Helper claimFunction(Side side) {
        return Helper.function(
                generated.key().routine("claim_" + side.word()),
                type(side.other()) + ", " + type(side),
                type(side),
                """
                DECLARE promised %1$s[];
                BEGIN
                  WITH taken AS (DELETE FROM %4$s r WHERE %3$s OR %6$s RETURNING r.*)
                  SELECT array_agg(DISTINCT %2$s) INTO promised FROM taken r WHERE %3$s AND %2$s IS NOT NULL;
                  IF cardinality(promised) > 1 THEN %5$s END IF;
                  RETURN coalesce(promised[1], $2);
                END""".formatted(
                                type(side),
                                GeneratedKeys.column(side),
                                generated.matches("r", side.other(), "$1"),
                                table(),
                                relinkAtCommit(side, "$1"),
                                generated.matches("r", side, "$2")));
    }

    /** Another transaction may have inserted the row meanwhile, unable to see what was reserved for it. */
    private Helper relinkFunction() {
        StringBuilder body = new StringBuilder("DECLARE child regclass; names text[];\nBEGIN\n");
        for (Side side : Side.values()) {
            String wanted = GeneratedKeys.column(side);
            String known = GeneratedKeys.column(side.other());
            String updates = generated.enforced().stream()
                    .map(twin -> relink(twin, side))
                    .collect(Collectors.joining());
            body.append("""
                      IF NEW.relink = '%1$s' THEN
                        DECLARE actual %2$s := %3$s; BEGIN
                          IF actual IS NOT NULL OR NEW.%4$s IS NULL THEN DELETE FROM %6$s r WHERE r.%5$s = NEW.%5$s; END IF;
                          IF actual IS NOT NULL AND actual IS DISTINCT FROM NEW.%4$s THEN
                    %7$s      END IF;
                        END;
                      END IF;
                    """.formatted(
                            side.word(),
                            type(side),
                            generated.convert("NEW." + known, side, ""),
                            wanted,
                            known,
                            table(),
                            updates));
        }
        return Helper.function(generated.key().routine("relink"), "", "trigger", body + "  RETURN NULL;\nEND");
    }

    /** Finds the table and its columns as they are now, so that nothing keeps it from being dropped. */
    private String relink(Twin twin, Side side) {
        ColumnList columns = new Links(job).columnList(job.tableOf(twin));
        String known = generated.matches("t", side.other(), "$2").replace(GeneratedKeys.column(side.other()), "%3$I");
        return """
                    child := (SELECT tgrelid FROM pg_trigger WHERE tgname = %1$s LIMIT 1);
                    IF child IS NOT NULL THEN
                      names := %2$s;
                      BEGIN
                        EXECUTE format(%3$s, child, names[%4$d], names[%5$d]) USING actual, NEW.%6$s;
                        IF row_security_active(child) THEN RAISE insufficient_privilege; END IF;
                      EXCEPTION WHEN insufficient_privilege THEN INSERT INTO %7$s VALUES (child);
                      END;
                    END IF;
            """.formatted(
                        Sql.literal(columns.name()),
                        columns.names("child"),
                        Sql.literal("UPDATE %1$s t SET %2$I = $1 WHERE " + known + " AND t.%2$I IS DISTINCT FROM $1"),
                        columns.position(twin, side),
                        columns.position(twin, side.other()),
                        GeneratedKeys.column(side.other()),
                        job.outOfStep());
    }

    /** Of the functions' parameters, which take a value of any referring column. */
    private String type(Side side) {
        String type = generated.key().half(side).baseType();
        return IntegerType.of(type).isPresent() ? "bigint" : TextToUuid.isText(type) ? "text" : type;
    }

    private String table() {
        return generated.key().routine("reserved");
    }
}
