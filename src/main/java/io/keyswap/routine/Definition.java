package io.keyswap.routine;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A function or procedure, as pg_proc has it.
 *
 * @param path the schemas in which its body most likely finds a name
 * @param defaults how many of its last inputs may be left out
 * @param result the type of one result row or value
 * @param source empty for one that is built in or written in C
 */
public record Definition(
        String schema,
        String name,
        String signature,
        String language,
        List<String> path,
        List<Parameter> parameters,
        int defaults,
        String result,
        String source) {
    /** The types that stand for whichever row they are given. */
    public static final Set<String> ANY_ROW = Set.of(
            "record",
            "anyelement",
            "anyarray",
            "anynonarray",
            "anycompatible",
            "anycompatiblearray",
            "anycompatiblenonarray");

    static final Set<String> ANY_ARRAY = Set.of("anyarray", "anycompatiblearray");

    /** @param mode a letter of {@code pg_proc.proargmodes} */
    public record Parameter(String name, String type, char mode) {}

    public boolean isPlpgsql() {
        return language.equals("plpgsql");
    }

    boolean isReadable() {
        return !source.isEmpty() && (isPlpgsql() || language.equals("sql"));
    }

    List<Parameter> having(String modes) {
        List<Parameter> chosen = new ArrayList<>(parameters);
        chosen.removeIf(parameter -> modes.indexOf(parameter.mode()) < 0);
        return chosen;
    }

    /** The parameter that takes an argument of a call, if a call with so many arguments can mean this routine. */
    Optional<Parameter> parameterFor(int position, String argumentName, int arguments, boolean withOutputs) {
        List<Parameter> inputs = having(withOutputs ? "ibvo" : "ibv");
        boolean variadic = !inputs.isEmpty() && inputs.get(inputs.size() - 1).mode() == 'v';
        if (arguments < inputs.size() - defaults || (arguments > inputs.size() && !variadic)) {
            return Optional.empty();
        }
        return argumentName.isEmpty()
                ? Optional.of(inputs.get(Math.min(position, inputs.size() - 1)))
                : inputs.stream()
                        .filter(input -> input.name().equals(argumentName))
                        .findFirst();
    }
}
