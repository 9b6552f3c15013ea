package io.keyswap.strategy.column.sync;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.helper.Helper;
import io.keyswap.helper.Row;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** A text column that holds this key in some rows and other things in the rest. It keeps its type. */
public final class Polymorphic implements Link {
    private final Job job;
    private final Link inner;
    private final Twin top;

    Polymorphic(Job job, Link inner) {
        this.job = job;
        this.inner = inner;
        top = job.topOf(inner.twin());
    }

    public static TableTrial.Probe probe(Job job, Twin twin) {
        return new TableTrial.Probe(TableTrial.Kind.CHECK, job.condition(twin).orElse("true"), "", false);
    }

    List<Helper> functions() {
        Relation table = job.tableOf(top);
        String parameters = conditionColumns().stream()
                .map(name -> Sql.name(name) + " " + table.column(name).type())
                .collect(Collectors.joining(", "));
        List<Helper> functions = new ArrayList<>();
        functions.add(Helper.openFunction(
                function("when"),
                "(" + parameters + ") RETURNS boolean IMMUTABLE RETURN (" + condition() + ") IS TRUE"));
        for (Side side : Side.values()) {
            String type = TextToUuid.isText(job.keyType(side)) ? "text" : job.keyType(side);
            functions.add(Helper.openFunction(
                    function("as_" + side.word()),
                    "(text) RETURNS " + type
                            + " LANGUAGE plpgsql IMMUTABLE STRICT SET search_path = pg_catalog, pg_temp AS "
                            + Sql.body("BEGIN RETURN $1::" + type
                                    + "; EXCEPTION WHEN data_exception THEN RETURN NULL; END")));
        }
        return functions;
    }

    /** As PostgreSQL prints it, so that it means the same on any search path. */
    public String condition() {
        return job.replays()
                .probe(top.table(), job.live().other(), probe(job, top))
                .spelling();
    }

    public List<String> conditionColumns() {
        Tokens tokens = Tokens.of(condition());
        return job.tableOf(top).columns().stream()
                .map(Column::name)
                .filter(tokens::mentions)
                .toList();
    }

    @Override
    public Twin twin() {
        return inner.twin();
    }

    @Override
    public String agrees(Row row) {
        return "(CASE WHEN %s THEN %s AND %s ELSE %s IS NOT DISTINCT FROM %s END)"
                .formatted(
                        applies(row),
                        row.bothOrNeither(twin()),
                        inner.agrees(typed(row)),
                        row.shadowOf(twin()),
                        row.liveOf(twin()));
    }

    @Override
    public String value(Row row, Side side) {
        return "(CASE WHEN %s THEN (%s)::text ELSE %s END)"
                .formatted(applies(row), inner.value(typed(row), side), row.of(twin(), side.other()));
    }

    @Override
    public Optional<String> problem(Side shadow) {
        return Optional.of("are not keys of " + job.keyTable().sql() + " though their rows refer to it");
    }

    @Override
    public Optional<Probe> probe(Row row) {
        return inner.probe(typed(row))
                .map(probe -> new Probe(probe.joins(), applies(row) + " AND (" + probe.wrong() + ")"));
    }

    @Override
    public String stale(Row now, Row before) {
        return "NOT %s OR %s AND (NOT %s OR %s)"
                .formatted(agrees(now), applies(now), applies(before), inner.stale(typed(now), typed(before)));
    }

    private String applies(Row row) {
        return conditionColumns().stream()
                .map(row.column())
                .collect(Collectors.joining(", ", function("when") + "(", ")"));
    }

    /** The same row with this twin's text read as keys. */
    private Row typed(Row row) {
        String shadowName = twin().half(row.shadow()).shadowName();
        return new Row(row.shadow(), name -> {
            String column = row.column().apply(name);
            if (!name.equals(twin().name()) && !name.equals(shadowName)) {
                return column;
            }
            return function("as_" + (name.equals(shadowName) ? row.shadow() : row.live()).word()) + "(" + column + ")";
        });
    }

    private String function(String word) {
        return top.routine(word + "_" + top.id());
    }
}
