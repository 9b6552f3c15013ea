package io.keyswap.strategy.column.sync;

import io.keyswap.conversion.ArrayConversion;
import io.keyswap.helper.Helper;
import io.keyswap.helper.Row;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** An array of generated keys. Each element is looked up just as a referring column is. */
record GeneratedArray(Job job, GeneratedKeys generated, Twin twin) implements Link {
    /** They take the row's own key too, for an array that has it. */
    List<Helper> functions() {
        Twin key = generated.key();
        List<Helper> functions = new ArrayList<>();
        for (Side side : Side.values()) {
            String result = twin.half(side).baseType();
            functions.add(Helper.function(
                    function(side),
                    String.join(
                            ", ",
                            twin.half(side.other()).baseType(),
                            key.half(side.other()).baseType(),
                            key.half(side).baseType()),
                    result,
                    ArrayConversion.mapping(ArrayConversion.elementOf(result), value -> element()
                            .value(
                                    new Row(
                                            side,
                                            name -> name.equals(twin.name())
                                                    ? value
                                                    : name.equals(key.name()) ? "$2" : "$3"),
                                    side))));
        }
        return functions;
    }

    @Override
    public String agrees(Row row) {
        return element().agrees(row);
    }

    @Override
    public String value(Row row, Side side) {
        Twin key = generated.key();
        String own = twin.table() == key.table() ? row.of(key, side.other()) + ", " + row.of(key, side) : "NULL, NULL";
        return function(side) + "(" + row.of(twin, side.other()) + ", " + own + ")";
    }

    @Override
    public Optional<String> problem(Side shadow) {
        return element().problem(shadow);
    }

    @Override
    public String misfit(Row row) {
        return row.shadowOf(twin) + " IS NULL AND "
                + anyElement(row, "", element().misfit(elements(row)));
    }

    @Override
    public Optional<Probe> probe(Row row) {
        String reshaped = "array_dims(%s) IS DISTINCT FROM array_dims(%s) AND %2$s IS NOT NULL"
                .formatted(row.liveOf(twin), row.shadowOf(twin));
        return element()
                .probe(elements(row))
                .map(probe -> new Probe("", reshaped + " OR " + anyElement(row, probe.joins(), probe.wrong())));
    }

    @Override
    public String stale(Row now, Row before) {
        return element().stale(now, before);
    }

    @Override
    public String updatedInShadow(Row now, Row before) {
        return element().updatedInShadow(now, before);
    }

    private GeneratedReference element() {
        return new GeneratedReference(
                job, generated, twin, ArrayConversion.elementOf(twin.old().baseType()));
    }

    /** One pair of elements, as {@link #anyElement} calls them. */
    private Row elements(Row row) {
        return new Row(row.shadow(), name -> name.equals(twin.name()) ? "element.live" : "element.shadow");
    }

    private String anyElement(Row row, String joins, String condition) {
        return "EXISTS (SELECT FROM unnest(%s, %s) element (live, shadow)%s WHERE %s)"
                .formatted(row.liveOf(twin), row.shadowOf(twin), joins, condition);
    }

    private String function(Side side) {
        Twin top = job.topOf(twin);
        return top.routine("elements_" + side.word() + "_" + top.id());
    }
}
