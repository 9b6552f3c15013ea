package io.keyswap.conversion;

import io.keyswap.db.PinnedSettings;
import io.keyswap.db.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * The user's own pair of expressions. They run inside functions, which give null for a value that fails or does
 * not come back the same.
 *
 * @param table the key's table, unqualified, by which the expressions may qualify the column
 * @param column the name by which both expressions refer to their input
 * @param functionName turns a word into the qualified name of a function
 */
public record Expressions(
        String using,
        String reverse,
        String table,
        String column,
        String oldType,
        String newType,
        List<String> searchPath,
        UnaryOperator<String> functionName)
        implements Conversion {
    @Override
    public boolean changes(String baseType) {
        return true;
    }

    @Override
    public String forward(String oldValue) {
        return functionName.apply("using") + "(" + oldValue + "::" + unlimited(oldType) + ")";
    }

    @Override
    public String backward(String newValue, String oldBaseType) {
        return functionName.apply("reverse") + "(" + newValue + ", NULL::" + oldBaseType + ")";
    }

    @Override
    public String problem() {
        return "fail in --using, or do not come back the same through --reverse";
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
    public List<String> functions(List<String> oldBaseTypes, Map<String, String> userSettings) {
        Map<String, String> pinned = new TreeMap<>(PinnedSettings.LANGUAGE);
        pinned.putAll(userSettings);
        // The body is read anew in each writer's session.
        String settings = pinned.entrySet().stream()
                .map(one -> " SET " + one.getKey() + " = " + Sql.literal(one.getValue()))
                .collect(Collectors.joining());
        List<String> statements = new ArrayList<>();
        statements.add(function(settings, "using", unlimited(oldType), newType, using, reverse, oldType));
        oldBaseTypes.stream()
                .map(Expressions::unlimited)
                .distinct()
                .forEach(type -> statements.add(
                        function(settings, "reverse", newType + ", " + type, type, reverse, using, newType)));
        return statements;
    }

    /** Queries that fail, with PostgreSQL's own explanation, unless each expression makes sense for its input. */
    public List<String> typeChecks() {
        return List.of(typeCheck(using, oldType, newType), typeCheck(reverse, newType, oldType));
    }

    private String typeCheck(String expression, String from, String to) {
        return "SELECT CAST((%s\n) AS %s) FROM (SELECT NULL::%s AS %s, NULL::%3$s AS %s LIMIT 0) %s"
                .formatted(expression, to, from, Sql.name(column), alias(), Sql.name(table));
    }

    private String function(
            String settings, String word, String parameters, String result, String there, String back, String input) {
        String body = """

                DECLARE keyswap_result %1$s; keyswap_back %2$s;
                BEGIN
                  IF $1 IS NULL THEN RETURN NULL; END IF;
                  <<%3$s>> DECLARE %4$s %2$s := $1; %5$s ALIAS FOR %4$s;
                  BEGIN keyswap_result := (%6$s
                  ); END;
                  <<%3$s>> DECLARE %4$s %8$s := keyswap_result; %5$s ALIAS FOR %4$s;
                  BEGIN keyswap_back := (%7$s
                  ); END;
                  RETURN CASE WHEN keyswap_back = $1 THEN keyswap_result END;
                EXCEPTION WHEN OTHERS THEN
                  RETURN NULL;
                END
                """.formatted(
                        result,
                        input,
                        Sql.name(table),
                        Sql.name(column),
                        alias(),
                        there,
                        back,
                        word.equals("using") ? newType : oldType);
        List<String> path = new ArrayList<>(searchPath);
        path.add("pg_temp");
        String signature = functionName.apply(word) + "(" + parameters + ")";
        // The definer's rights and path make the result the same for every writer.
        return "CREATE OR REPLACE FUNCTION " + signature + " RETURNS " + result
                + " LANGUAGE plpgsql IMMUTABLE SECURITY DEFINER SET search_path = " + Sql.names(path) + settings
                + " AS "
                + Sql.body(body) + ";\nGRANT EXECUTE ON FUNCTION " + signature + " TO PUBLIC";
    }

    /** People also write the reverse in terms of the shadow column. */
    private String alias() {
        return Sql.name(Sql.fits("new" + column) ? "new" + column : "newid");
    }

    /** A cast to a type with a length would cut a longer value short. */
    private static String unlimited(String type) {
        return TextToUuid.isText(type) && type.endsWith(")") ? "text" : type;
    }
}
