package io.keyswap.conversion;

import java.util.Optional;

/** An integer into a wider one. */
public record Widening(IntegerType target) implements Conversion {
    @Override
    public boolean changes(String baseType) {
        return IntegerType.of(baseType)
                .filter(type -> type.isNarrowerThan(target))
                .isPresent();
    }

    @Override
    public String forward(String oldValue) {
        return oldValue;
    }

    @Override
    public String backward(String newValue, String oldBaseType) {
        IntegerType old = IntegerType.of(oldBaseType).orElse(target);
        return "CASE WHEN %1$s BETWEEN %2$s AND %3$s THEN %1$s::%4$s END"
                .formatted(newValue, old.minimum(), old.maximum(), old.sql());
    }

    @Override
    public String problem() {
        return "do not fit " + target.sql();
    }

    @Override
    public Optional<String> newDefault(String oldDefault) {
        return Optional.of(oldDefault);
    }

    @Override
    public String oldDefault(String newDefault, String oldBaseType) {
        return newDefault;
    }

    @Override
    public boolean isTotal() {
        return true;
    }
}
