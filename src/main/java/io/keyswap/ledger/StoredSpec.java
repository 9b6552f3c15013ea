package io.keyswap.ledger;

import io.keyswap.model.Spec;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The part of a spec that a migration keeps. It is stored as JSON, so the components are a format. */
record StoredSpec(
        @Nullable String to,
        @Nullable String stripPrefix,
        @Nullable String using,
        @Nullable String reverse,
        @Nullable String defaultExpression,
        @Nullable String generate,
        @Nullable String timeFrom,
        @Nullable String addColumn,
        @Nullable String oldSchema,
        @Nullable String newSchema,
        @Nullable String strategy,
        @Nullable String definitions,
        List<String> allowed,
        boolean adopt) {
    static StoredSpec of(Spec spec) {
        return new StoredSpec(
                spec.to().orElse(null),
                spec.stripPrefix().orElse(null),
                spec.using().orElse(null),
                spec.reverse().orElse(null),
                spec.defaultExpression().orElse(null),
                spec.generate().orElse(null),
                spec.timeFrom().orElse(null),
                spec.addColumn().orElse(null),
                spec.oldSchema().orElse(null),
                spec.newSchema().orElse(null),
                spec.strategy().orElse(null),
                spec.definitions().orElse(null),
                spec.allowed().stream().sorted().toList(),
                spec.adopt());
    }

    Spec on(String table) {
        Spec spec = Spec.table(table).adopt(adopt);
        spec = set(spec, to, Spec::to);
        spec = set(spec, stripPrefix, Spec::stripPrefix);
        spec = set(spec, using, Spec::using);
        spec = set(spec, reverse, Spec::reverse);
        spec = set(spec, defaultExpression, Spec::defaultExpression);
        spec = set(spec, generate, Spec::generate);
        spec = set(spec, timeFrom, Spec::timeFrom);
        spec = set(spec, addColumn, Spec::addColumn);
        spec = set(spec, oldSchema, Spec::oldSchema);
        spec = set(spec, newSchema, Spec::newSchema);
        spec = set(spec, strategy, Spec::strategy);
        spec = set(spec, definitions, Spec::definitions);
        for (String hazard : allowed) {
            spec = spec.allow(hazard);
        }
        return spec;
    }

    private static Spec set(Spec spec, @Nullable String value, BiFunction<Spec, String, Spec> setter) {
        return value == null ? spec : setter.apply(spec, value);
    }
}
