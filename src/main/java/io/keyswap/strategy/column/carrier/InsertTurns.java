package io.keyswap.strategy.column.carrier;

import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.helper.Helper;
import io.keyswap.layout.Layout;
import io.keyswap.scope.Job;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Has sessions that insert the same unique value take turns. ON CONFLICT watches only the index that it names, so two
 * upserts that met in the other side's index would fail there.
 */
record InsertTurns(Job job, Indexes indexes) {
    List<Helper> functions() {
        String wait = job.routine("wait_turn");
        return List.of(
                Helper.innerFunction(wait, "bigint, text, record", "void", Sql.file("helpers/wait-turn.sql")),
                Helper.innerFunction(
                        job.routine("try_turn"),
                        "bigint, bigint",
                        "boolean",
                        Sql.fill("helpers/try-turn.sql", Map.of("wait", wait))));
    }

    /** PL/pgSQL for a row that is about to be inserted. If it fails, say on a renamed column, the row goes ahead. */
    String statements(Relation host) {
        return (host.isPartitioned() ? job.catalog().family(host) : List.of(host))
                .stream()
                        .flatMap(table -> indexes.carriedOn(table).stream())
                        .filter(index -> index.unique()
                                && index.parent() == null
                                && index.deferral().isEmpty())
                        .map(index -> turn(host, index))
                        .distinct()
                        .collect(Collectors.joining("\n  "));
    }

    private String turn(Relation host, Index index) {
        List<String> keys = index.keys().stream().map(Index.Key::expression).toList();
        String list = String.join(", ", keys);
        long seed = job.twinsOn(host).get(0).routineId().number();
        String present = index.nullsNotDistinct() ? "true" : "ROW(%s) IS NOT NULL";
        String draw;
        if (index.onExpressions() || index.partial()) {
            draw =
                    "SELECT hash_record_extended(ROW(%s), %d) INTO \"keyswap turn\" FROM (SELECT NEW.*) t WHERE %s AND (%s);"
                            .formatted(
                                    list,
                                    seed,
                                    present.formatted(list),
                                    Objects.requireNonNullElse(index.predicate(), "true"));
        } else {
            String values = keys.stream().map(key -> "NEW." + key).collect(Collectors.joining(", "));
            draw = "\"keyswap turn\" := CASE WHEN %s THEN hash_record_extended(ROW(%s), %d) END;"
                    .formatted(present.formatted(values), values, seed);
        }
        return """
                IF TG_OP = 'INSERT' THEN DECLARE "keyswap turn" bigint; BEGIN
                    %s
                    IF "keyswap turn" IS NOT NULL AND NOT %s("keyswap turn", %s) THEN
                      PERFORM %s("keyswap turn", 'SELECT true FROM ONLY ' || TG_RELID::regclass || %s, NEW);
                    END IF;
                  EXCEPTION WHEN OTHERS THEN NULL; END; END IF;""".formatted(
                draw,
                job.routine("try_turn"),
                // One statement writes a node's shards through several sessions, which must not wait for each other.
                (seed << 16) + (Layout.of(job).isSharded() ? " # TG_RELID::bigint" : ""),
                job.routine("wait_turn"),
                Sql.literal(" t WHERE " + sameKey(index)));
    }

    /** In the index's own terms, so that the index serves it. */
    private String sameKey(Index index) {
        Stream<String> parts = index.keys().stream().map(key -> {
            boolean changes = job.twinsOn(indexes.tableOf(index)).stream()
                    .anyMatch(twin -> Tokens.of(key.expression()).mentions(twin.name()));
            String value = "(SELECT " + key.expression() + " FROM (SELECT ($1).*) t)";
            return changes
                    ? "(" + key.expression() + ") = " + value
                    : "(" + key.expression() + ") " + key.equality() + " " + value;
        });
        return Stream.concat(parts, Stream.ofNullable(index.predicate())).collect(Collectors.joining(" AND "));
    }
}
