package io.keyswap.strategy.column.sync;

import io.keyswap.carrier.KeyConverter;
import io.keyswap.catalog.Relation;
import io.keyswap.conversion.Conversion;
import io.keyswap.helper.ColumnList;
import io.keyswap.helper.Helper;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The link of every twin. */
public final class Links implements KeyConverter {
    private final Job job;
    private final KeySource sync;

    public Links(Job job) {
        this.job = job;
        sync = job.spec().generate().isPresent()
                ? new GeneratedKeys(job)
                : new ComputedKeys(job, ChangingColumns.conversion(job.scope(), job::routine));
    }

    public KeySource sync() {
        return sync;
    }

    public Optional<GeneratedKeys> generated() {
        return sync instanceof GeneratedKeys generated ? Optional.of(generated) : Optional.empty();
    }

    public Optional<Conversion> conversion() {
        return sync instanceof ComputedKeys computed ? Optional.of(computed.conversion()) : Optional.empty();
    }

    public Link of(Twin twin) {
        return job.isPolymorphic(twin)
                ? polymorphic(twin)
                : sync.link(twin, twin.old().baseType());
    }

    public Polymorphic polymorphic(Twin twin) {
        return new Polymorphic(job, sync.link(twin, job.scope().oldBaseType()));
    }

    /** The key first, because a row may refer to itself. */
    public List<Link> on(Relation table) {
        return job.twinsOn(table).stream()
                .sorted(Comparator.comparing(twin -> !job.isKey(twin)))
                .map(this::of)
                .toList();
    }

    public List<Step> install() {
        List<Step> steps = new ArrayList<>(conversionFunctions());
        steps.addAll(sync.install());
        return steps;
    }

    /** The functions that need no shadow column. */
    public List<Step> conversionFunctions() {
        List<Step> steps = new ArrayList<>();
        conversion().ifPresent(conversion -> steps.addAll(Helper.conversionFunctions(job, job::routine)));
        for (Twin twin : job.twins()) {
            if (job.isPolymorphic(twin) && job.parentOf(twin).isEmpty()) {
                steps.addAll(Helper.step(
                        job,
                        "Create the condition for " + job.describe(twin),
                        twin.tableId(),
                        polymorphic(twin).functions()));
            }
        }
        return steps;
    }

    /** The function of a trigger that notes deleted keys, for the table that needs one. */
    public Optional<Helper> keyDeletion(ColumnList columns, Side shadow, String name) {
        return generated()
                .filter(generated -> columns.table().oid() == job.scope().key().table())
                .map(generated -> generated.reservations().keepDeleted(columns, shadow, name));
    }

    @Override
    public String convertKey(String value, Side to, String oldBaseType) {
        return sync.convert(value, to, oldBaseType);
    }

    public ColumnList columnList(Relation table) {
        Set<String> others = new LinkedHashSet<>();
        if (table.equals(job.keyTable())) {
            job.timeColumn().ifPresent(others::add);
            others.addAll(job.scope().origin().hooked() ? table.primaryKey() : List.of());
        }
        job.twinsOn(table).stream()
                .filter(job::isPolymorphic)
                .sorted(Comparator.comparing(twin -> twin.id().text()))
                .forEach(twin -> others.addAll(polymorphic(twin).conditionColumns()));
        job.twinsOn(table).forEach(twin -> others.remove(twin.name()));
        return new ColumnList(
                job,
                table,
                job.twinsOn(table).get(0).routineId().part(job.idOfTwins(table).text()),
                List.copyOf(others));
    }
}
