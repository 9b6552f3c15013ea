package io.keyswap.carrier;

import io.keyswap.conversion.Conversion;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Where a changing column's default for the other side comes from. */
public interface DefaultSource {
    /** The default for the side that becomes live, given that of the other. */
    Optional<String> defaultFor(Twin twin, Side to, Optional<String> current);

    /** The default that stands in for the key's plain one until finalize. It cannot be tried out before it exists. */
    default Optional<String> retryingDefault() {
        return Optional.empty();
    }

    /** For keys that are computed from the old ones. */
    static DefaultSource converted(Job job, UnaryOperator<String> functionName) {
        return (twin, to, current) -> {
            if (job.isPolymorphic(twin)) {
                return current;
            }
            Conversion own = ChangingColumns.conversion(job.scope(), twin.old().baseType(), functionName);
            if (to == Side.OLD) {
                return current.map(text -> own.oldDefault(text, twin.old().baseType()));
            }
            return job.spec()
                    .defaultExpression()
                    .filter(given -> job.isKey(twin))
                    .or(() -> current.flatMap(own::newDefault));
        };
    }
}
