package io.keyswap.lifecycle;

import io.keyswap.model.Spec;
import io.keyswap.strategy.Strategy;
import io.keyswap.strategy.column.ShadowColumns;
import io.keyswap.strategy.publicid.PublicId;

/** The one place that knows the strategies. */
final class Strategies {
    private Strategies() {}

    static Strategy<?> of(Spec spec) {
        return spec.addColumn().isPresent() ? new PublicId() : new ShadowColumns();
    }
}
