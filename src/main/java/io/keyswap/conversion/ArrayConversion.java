package io.keyswap.conversion;

import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An array of keys, converted element by element. It keeps its order, nulls, dimensions and bounds, and is null as a
 * whole if one element does not convert.
 *
 * @param newType that of an element
 * @param functionName turns a word into the qualified name of a function
 */
public record ArrayConversion(Conversion element, String newType, UnaryOperator<String> functionName)
        implements Conversion {
    private static final String SUFFIX = "[]";
    private static final String CASTS = "(?:\\)*::[^']*)?";
    private static final Pattern EMPTY = Pattern.compile("\\(*(?:'\\{}'|ARRAY\\[])" + CASTS);
    private static final Pattern CONSTANT = Pattern.compile("\\(*'\\{([^'\"{}]+)}'" + CASTS);
    private static final Pattern CONSTRUCTOR = Pattern.compile("\\(*ARRAY\\[([^\\[\\]]+)]" + CASTS);

    public static boolean isArray(String type) {
        return type.endsWith(SUFFIX);
    }

    /** The type itself, for one that is no array. */
    public static String elementOf(String type) {
        return isArray(type) ? type.substring(0, type.length() - SUFFIX.length()) : type;
    }

    /** An empty array of another type, if the default that PostgreSQL printed is an empty array. */
    public static Optional<String> emptyDefault(String printed, String elementType) {
        return Optional.of("'{}'::" + elementType + SUFFIX)
                .filter(empty -> EMPTY.matcher(printed).matches());
    }

    /** The body of a PL/pgSQL function that converts each element of its first argument. */
    public static String mapping(String resultElement, UnaryOperator<String> convert) {
        // A cast to a type with a length would cut a longer value short.
        String fits = TextToUuid.isText(resultElement) ? "key::" + resultElement + "::text = key::text" : "true";
        return Sql.fill(
                "helpers/map-array.sql",
                Map.of("element", resultElement, "value", convert.apply("given.value"), "fits", fits));
    }

    @Override
    public boolean changes(String baseType) {
        return element.changes(elementOf(baseType));
    }

    @Override
    public String forward(String oldValue) {
        return isTotal() ? oldValue + "::" + newType + SUFFIX : forwardFunction() + "(" + oldValue + ")";
    }

    @Override
    public String backward(String newValue, String oldBaseType) {
        return IntegerType.of(elementOf(oldBaseType))
                .filter(old -> isTotal())
                .map(old -> "CASE WHEN (%2$s > ANY (%1$s) OR %3$s < ANY (%1$s)) IS NOT TRUE THEN %1$s::%4$s END"
                        .formatted(newValue, old.minimum(), old.maximum(), oldBaseType))
                .orElseGet(() -> backwardFunction(oldBaseType) + "(" + newValue + ")");
    }

    @Override
    public String problem() {
        return "have elements that " + element.problem();
    }

    /** A default outlives the helper functions, so any other stays as it is, for a trial to judge. */
    @Override
    public Optional<String> newDefault(String oldDefault) {
        return emptyDefault(oldDefault, newType)
                .or(() -> elementwise(
                        oldDefault, newType, one -> element.newDefault(one).orElse(one)))
                .or(() -> Optional.of(oldDefault));
    }

    @Override
    public String oldDefault(String newDefault, String oldBaseType) {
        String old = elementOf(oldBaseType);
        return emptyDefault(newDefault, old)
                .or(() -> elementwise(newDefault, old, one -> element.oldDefault(one, old)))
                .orElse(newDefault);
    }

    @Override
    public boolean isTotal() {
        return element.isTotal();
    }

    @Override
    public boolean mergesSpellings() {
        return element.mergesSpellings();
    }

    @Override
    public String isUnusual(String oldValue) {
        return "EXISTS (SELECT FROM unnest(" + oldValue + ") element WHERE " + element.isUnusual("element") + ")";
    }

    /** Those of the arrays alone, which call the element's. */
    @Override
    public List<String> functions(List<String> oldBaseTypes, Map<String, String> userSettings) {
        if (isTotal() || oldBaseTypes.isEmpty()) {
            return List.of();
        }
        List<String> statements =
                new ArrayList<>(List.of(function(forwardFunction() + "(anyarray)", newType, element::forward)));
        oldBaseTypes.forEach(type -> statements.add(function(
                backwardFunction(type) + "(" + newType + SUFFIX + ")",
                elementOf(type),
                value -> element.backward(value, elementOf(type)))));
        return statements;
    }

    /** Only text to uuid knows how to convert a constant. */
    private Optional<String> elementwise(String printed, String type, UnaryOperator<String> convert) {
        Matcher constant = CONSTANT.matcher(printed);
        Matcher constructor = CONSTRUCTOR.matcher(printed);
        if (!(element instanceof TextToUuid) || !(constant.matches() || constructor.matches())) {
            return Optional.empty();
        }
        List<String> elements = new ArrayList<>();
        if (constant.matches()) {
            Stream.of(constant.group(1).split(","))
                    .forEach(one -> elements.add(one.equals("NULL") ? one : Sql.literal(one)));
        } else {
            Tokens rest = Tokens.of(constructor.group(1) + ",");
            for (int comma = rest.find(","); comma >= 0; comma = rest.find(",")) {
                elements.add(rest.text(0, comma).strip());
                rest = Tokens.of(rest.textFrom(comma + 1));
            }
        }
        return Optional.of(elements.stream()
                .map(one -> one.startsWith("NULL") ? "NULL" : convert.apply(one))
                .collect(Collectors.joining(", ", "ARRAY[", "]::" + type + SUFFIX)));
    }

    private String forwardFunction() {
        return functionName.apply("as_new_array");
    }

    private String backwardFunction(String oldBaseType) {
        return functionName.apply("as_old_array_" + Integer.toHexString(oldBaseType.hashCode()));
    }

    /** With the definer's rights, since a writer may not look into the schema of the element's functions. */
    private static String function(String signature, String resultElement, UnaryOperator<String> convert) {
        return "CREATE OR REPLACE FUNCTION " + signature + " RETURNS " + resultElement + SUFFIX
                + " LANGUAGE plpgsql IMMUTABLE STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS "
                + Sql.body(mapping(resultElement, convert)) + ";\nGRANT EXECUTE ON FUNCTION " + signature
                + " TO PUBLIC";
    }
}
