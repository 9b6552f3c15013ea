package io.keyswap.strategy.column.sync;

import io.keyswap.carrier.DefaultSource;
import io.keyswap.carrier.IndexSql;
import io.keyswap.conversion.Conversion;
import io.keyswap.conversion.IntegerType;
import io.keyswap.conversion.OneSpelling;
import io.keyswap.helper.Row;
import io.keyswap.layout.Layout;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** New keys that are computed from the old ones. */
final class ComputedKeys implements KeySource {
    private final Job job;
    private final Conversion conversion;

    /** A trigger on a shard cannot look up how the referenced row spells its key. */
    private final boolean oneSpelling;

    ComputedKeys(Job job, Conversion conversion) {
        this.job = job;
        this.conversion = conversion;
        oneSpelling = conversion.mergesSpellings()
                && Layout.of(job).isSharded()
                && job.twins().stream()
                        .anyMatch(twin -> ParentSpelling.of(job, twin).isPresent());
    }

    @Override
    public List<Step> install() {
        List<Step> steps = new ArrayList<>();
        job.twins().stream().filter(twin -> job.parentOf(twin).isEmpty()).forEach(twin -> spelling(twin)
                .ifPresent(spelling -> steps.add(spelling.create())));
        return steps;
    }

    @Override
    public Link link(Twin twin, String oldBaseType) {
        return new ComputedLink(twin, oldBaseType, spelling(job.topOf(twin)));
    }

    @Override
    public String convert(String value, Side to, String oldBaseType) {
        Conversion own = conversionOf(oldBaseType);
        return to == Side.NEW ? own.forward(value) : Statements.fitted(own.backward(value, oldBaseType), oldBaseType);
    }

    @Override
    public Optional<String> defaultFor(Twin twin, Side to, Optional<String> current) {
        return DefaultSource.converted(job, job::routine).defaultFor(twin, to, current);
    }

    @Override
    public boolean readsOtherTables() {
        return job.twins().stream().anyMatch(twin -> spelling(job.topOf(twin)).isPresent());
    }

    Conversion conversion() {
        return conversion;
    }

    private Conversion conversionOf(String oldBaseType) {
        Conversion own = ChangingColumns.conversion(job.scope(), oldBaseType, job::routine);
        return oneSpelling ? new OneSpelling(own, oldBaseType) : own;
    }

    private Optional<ParentSpelling> spelling(Twin twin) {
        return conversion.mergesSpellings() && !oneSpelling ? ParentSpelling.of(job, twin) : Optional.empty();
    }

    private final class ComputedLink implements Link {
        private final Twin twin;
        private final String oldBaseType;
        private final Optional<ParentSpelling> spelling;

        ComputedLink(Twin twin, String oldBaseType, Optional<ParentSpelling> spelling) {
            this.twin = twin;
            this.oldBaseType = oldBaseType;
            this.spelling = spelling;
        }

        @Override
        public Twin twin() {
            return twin;
        }

        @Override
        public String agrees(Row row) {
            String equal = row.of(twin, Side.NEW) + " IS NOT DISTINCT FROM " + value(row, Side.NEW);
            String agree = conversion.isTotal() ? equal : row.bothOrNeither(twin) + " AND " + equal;
            return conversionOf(oldBaseType)
                    .surelyAgree(row.of(twin, Side.OLD), row.of(twin, Side.NEW))
                    .map(quick -> "((" + quick + ") IS TRUE OR " + agree + ")")
                    .orElse("(" + agree + ")");
        }

        @Override
        public String value(Row row, Side side) {
            String computed = convert(row.of(twin, side.other()), side, oldBaseType);
            return side == Side.OLD && spelling.isPresent()
                    ? "coalesce(" + spelling.get().lookUp(row) + ", " + computed + ")"
                    : computed;
        }

        @Override
        public Optional<String> problem(Side shadow) {
            if (shadow == Side.OLD) {
                return Optional.of("do not fit the old type, " + twin.old().type());
            }
            return conversion.isTotal()
                    ? Optional.empty()
                    : Optional.of(conversionOf(oldBaseType).problem());
        }

        /** A unique index that takes nulls for equal would reject two keys that are merely too large. */
        @Override
        public String copy(Row now, Row before) {
            return placeholder(now)
                    .map(value -> now.shadowOf(twin) + " := coalesce(" + value(now, Side.OLD) + ", " + value + ");")
                    .orElseGet(() -> Link.super.copy(now, before));
        }

        @Override
        public String misfit(Row row) {
            return placeholder(row).isPresent()
                    ? row.liveOf(twin) + " IS NOT NULL AND " + value(row, Side.OLD) + " IS NULL"
                    : Link.super.misfit(row);
        }

        private Optional<String> placeholder(Row row) {
            boolean needed = row.shadow() == Side.OLD
                    && conversion.isTotal()
                    && job.catalog().family(job.tableOf(twin)).stream()
                            .flatMap(table -> job.catalog().indexesOn(table).stream())
                            .anyMatch(index ->
                                    IndexSql.tellsNullsApart(job, index).contains(twin.name()));
            return IntegerType.of(oldBaseType)
                    .filter(type -> needed)
                    .map(type -> "(" + type.minimum() + " + (" + row.liveOf(twin) + " & " + type.maximum() / 2 + "))");
        }

        @Override
        public Optional<Probe> probe(Row row) {
            return spelling.filter(parent -> row.shadow() == Side.OLD).map(parent -> parent.probe(row));
        }
    }
}
