package io.keyswap.routine;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds what a name in a statement means. */
final class Schema {
    private static final Set<String> TAKE_ANY =
            Set.of("\"any\"", "anyelement", "anynonarray", "anycompatible", "anycompatiblenonarray");

    private final Environment environment;
    private final Map<String, Map<String, Row>> rowsByNameAndSchema = new HashMap<>();
    private final Map<String, Table.Uniqueness> uniqueness = new HashMap<>();
    private final Map<String, List<Definition>> functions;

    Schema(List<Table> tables, Environment environment) {
        this.environment = environment;
        functions = environment.functions().stream().collect(Collectors.groupingBy(Definition::name));
        tables.forEach(table -> rowsByNameAndSchema
                .computeIfAbsent(table.name(), name -> new LinkedHashMap<>())
                .put(table.schema(), Row.of(table)));
        tables.forEach(table -> uniqueness.put(table.sql(), table.uniqueness()));
    }

    Table.Uniqueness uniqueness(String table) {
        return uniqueness.getOrDefault(table, Table.Uniqueness.NONE);
    }

    /** The row of a changing table or view, unless the path leads to another relation of that name first. */
    Optional<Row> table(Phrase name, List<String> path) {
        Map<String, Row> rows = rowsByNameAndSchema.get(name.part(0));
        if (rows == null) {
            return Optional.empty();
        }
        if (name.size() > 1 && !name.part(1).contains(Value.HOLE)) {
            return Optional.ofNullable(rows.get(name.part(1)));
        }
        List<String> homes = environment.namesakes().getOrDefault(name.part(0), List.of());
        String schema = path.stream()
                .filter(homes::contains)
                .findFirst()
                .orElse(rows.keySet().iterator().next());
        return Optional.ofNullable(rows.get(schema));
    }

    /** Whether a type's name is that of a relation or composite type. Built-in types come first on every path. */
    boolean hasRelation(Phrase name) {
        return !environment.namesakes().getOrDefault(name.part(0), List.of()).isEmpty()
                && !environment.implicitCasts().containsKey(name.part(0));
    }

    /** The rows of all that a name with holes in it may turn out to be. */
    List<Row> candidates(String name) {
        Pattern pattern = Pattern.compile(Arrays.stream(name.split(Value.HOLE + "+", -1))
                .map(Pattern::quote)
                .collect(Collectors.joining(".*")));
        return rowsByNameAndSchema.entrySet().stream()
                .filter(entry -> pattern.matcher(entry.getKey()).matches())
                .flatMap(entry -> entry.getValue().values().stream())
                .toList();
    }

    List<Definition> overloads(Phrase name, List<String> path) {
        List<Definition> all = functions.getOrDefault(name.part(0), List.of());
        List<String> schemas = name.size() > 1 ? List.of(name.part(1)) : path;
        // The caller's own search_path is not known, so only a routine on this path rules the others out.
        return name.size() == 1 && all.stream().noneMatch(function -> schemas.contains(function.schema()))
                ? all
                : all.stream()
                        .filter(function -> schemas.contains(function.schema())
                                || (name.size() == 1
                                        && List.of("pg_catalog", "public").contains(function.schema())))
                        .toList();
    }

    /** Whether a parameter takes a value of this type with no explicit cast. */
    boolean accepts(Definition.Parameter parameter, String type) {
        boolean array = type.endsWith("[]");
        String wanted = base(parameter.mode() == 'v' && !array ? element(parameter.type()) : parameter.type());
        if (TAKE_ANY.contains(wanted)) {
            return !(array && wanted.endsWith("nonarray"));
        }
        if (array) {
            return Definition.ANY_ARRAY.contains(wanted)
                    || (wanted.endsWith("[]") && becomes(element(type), base(element(wanted))));
        }
        return becomes(type, wanted);
    }

    private boolean becomes(String type, String wanted) {
        return wanted.equals(base(type))
                || environment
                        .implicitCasts()
                        .getOrDefault(base(type), List.of())
                        .contains(wanted);
    }

    private static String element(String type) {
        return type.replace("[]", "");
    }

    private String base(String type) {
        String below = environment.domains().get(type);
        return below == null ? type : base(below);
    }
}
