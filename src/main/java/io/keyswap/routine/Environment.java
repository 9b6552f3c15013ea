package io.keyswap.routine;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What the catalog says of the names in some statements.
 *
 * @param functions every overload of each function that they may call
 * @param implicitCasts for each type, those that it becomes with no explicit cast
 * @param domains for each domain, the type below it
 * @param namesakes for each name in them, the schemas that have a relation or composite type of that name
 */
public record Environment(
        List<Definition> functions,
        Map<String, List<String>> implicitCasts,
        Map<String, String> domains,
        Map<String, List<String>> namesakes) {
    public Environment with(List<Definition> more) {
        List<Definition> all = Stream.concat(functions.stream(), more.stream()).toList();
        return new Environment(all, implicitCasts, domains, namesakes);
    }

    public Environment without(Set<String> signatures) {
        return new Environment(
                functions.stream()
                        .filter(function -> !signatures.contains(function.signature()))
                        .toList(),
                implicitCasts,
                domains,
                namesakes);
    }
}
