package io.keyswap.conversion;

import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Picks the conversion that a spec asks for. */
public final class Conversions {
    /** The key before and after. */
    public record Key(String table, String column, String oldBaseType, String newType) {}

    private Conversions() {}

    /** Fails on options that do not belong together. */
    public static void validate(Spec spec) {
        if (spec.to().isEmpty() && spec.generate().isEmpty() && spec.addColumn().isEmpty()) {
            throw KeyswapException.usage("Say which type the key should have, for example --to bigint.");
        }
        if (spec.using().isPresent() != spec.reverse().isPresent()) {
            throw KeyswapException.usage("Give --using and --reverse together: rollback needs the way back.");
        }
        if (List.of(spec.using(), spec.stripPrefix(), spec.generate()).stream()
                        .filter(Optional::isPresent)
                        .count()
                > 1) {
            throw KeyswapException.usage("Give only one of --using, --strip-prefix and --generate.");
        }
    }

    public static Conversion of(Spec spec, Key key, List<String> searchPath, UnaryOperator<String> functionName) {
        if (spec.using().isPresent()) {
            return new Expressions(
                    spec.using().get(),
                    spec.reverse().orElseThrow(),
                    key.table(),
                    key.column(),
                    key.oldBaseType(),
                    key.newType(),
                    searchPath,
                    functionName);
        }
        boolean uuidAlready = key.oldBaseType().equals("uuid");
        if (key.newType().equals("uuid") && (TextToUuid.isText(key.oldBaseType()) || uuidAlready)) {
            return new TextToUuid(spec.stripPrefix().orElse(""));
        }
        if (spec.stripPrefix().isPresent()) {
            throw KeyswapException.usage("--strip-prefix is for a text key and --to uuid, but this is "
                    + key.oldBaseType() + " to " + key.newType() + ". Leave it out, or use --using and --reverse.");
        }
        Optional<IntegerType> from = IntegerType.of(key.oldBaseType());
        Optional<IntegerType> to = IntegerType.of(key.newType());
        if (from.isPresent() && to.isPresent() && !to.get().isNarrowerThan(from.get())) {
            return new Widening(to.get());
        }
        throw KeyswapException.usage("There is no built-in conversion from " + key.oldBaseType() + " to "
                + key.newType() + ". Give your own with --using and --reverse, or make new keys with --generate.");
    }
}
