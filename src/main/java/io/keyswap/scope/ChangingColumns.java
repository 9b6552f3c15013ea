package io.keyswap.scope;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.conversion.ArrayConversion;
import io.keyswap.conversion.Conversion;
import io.keyswap.conversion.Conversions;
import io.keyswap.conversion.Expressions;
import io.keyswap.conversion.Format;
import io.keyswap.conversion.IntegerType;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import io.keyswap.routine.DefinitionFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Decides which columns of a closure change, and to which type. */
public final class ChangingColumns {
    private ChangingColumns() {}

    /** Fails on options that do not belong together. */
    public static void validate(Spec spec) {
        Conversions.validate(spec);
        spec.generate().ifPresent(Format::parse);
        if (spec.timeFrom().isPresent()
                && spec.generate()
                        .map(Format::parse)
                        .filter(Format::timeOrdered)
                        .isEmpty()) {
            throw KeyswapException.usage("--time-from needs a time-ordered format: --generate uuid7, ulid or ksuid.");
        }

        if (spec.definitions().isPresent() && spec.addColumn().isPresent()) {
            throw KeyswapException.usage(
                    "--add-column changes no type, so it has no use for --definitions. Leave that out.");
        }
        spec.definitions().ifPresent(DefinitionFile::parse);
        if (spec.oldSchema().isPresent() != spec.newSchema().isPresent()) {
            throw KeyswapException.usage("Give --old-schema and --new-schema together.");
        }
    }

    /** The type of generated values, where the user names none. */
    public static String usualType(Spec spec) {
        return spec.generate().map(Format::parse).map(Format::type).orElse("text");
    }

    /** Queries that fail, with PostgreSQL's explanation, unless the user's expressions make sense. */
    public static List<String> typeChecks(Scope scope) {
        return scope.spec().using().isPresent() && conversion(scope, word -> word) instanceof Expressions expressions
                ? expressions.typeChecks()
                : List.of();
    }

    public static Map<ColumnName, String> changing(Scope scope, Map<Long, Relation> tables) {
        Map<ColumnName, String> changing = new LinkedHashMap<>();
        for (ColumnName name : scope.closure()) {
            Column column = Objects.requireNonNull(tables.get(name.table())).column(name.name());
            if (keepsType(scope, top(name, tables), column.baseType())) {
                changing.put(name, column.type());
            } else if (scope.spec().generate().isPresent()
                    || conversion(scope, column.baseType(), word -> word).changes(column.baseType())) {
                changing.put(name, scope.newType() + (holdsArrays(scope, column.baseType()) ? "[]" : ""));
            }
        }
        return changing;
    }

    /** The columns that have a shadow already because their parent has, as in a new partition. */
    public static Map<ColumnName, String> inheriting(Scope scope, Map<Long, Relation> tables) {
        Map<ColumnName, String> types = new HashMap<>();
        scope.twins().forEach(twin -> types.put(twin.column(), twin.fresh().type()));
        Map<ColumnName, String> inheriting = new LinkedHashMap<>();
        for (ColumnName name : scope.closure()) {
            Optional.ofNullable(types.get(top(name, tables))).ifPresent(type -> inheriting.put(name, type));
        }
        return inheriting;
    }

    /** The same column in the topmost table that has it. */
    public static ColumnName top(ColumnName column, Map<Long, Relation> tables) {
        return Objects.requireNonNull(tables.get(column.table())).parents().stream()
                .map(tables::get)
                .filter(parent ->
                        parent != null && parent.findColumn(column.name()).isPresent())
                .findFirst()
                .map(parent -> top(new ColumnName(parent.oid(), column.name()), tables))
                .orElse(column);
    }

    /** Whether a declared reference holds keys as text, beside other things or because the key is no text. */
    static boolean keepsType(Scope scope, ColumnName top, String baseType) {
        Optional<String> condition = scope.references().get(top);
        return condition != null
                && !widens(scope)
                && TextToUuid.isText(baseType)
                && (condition.isPresent() || !TextToUuid.isText(scope.oldBaseType()));
    }

    public static boolean widens(Scope scope) {
        return scope.spec().generate().isEmpty()
                && scope.spec().using().isEmpty()
                && IntegerType.of(scope.newType()).isPresent();
    }

    /** Whether a column of this type holds arrays of keys, and not keys. */
    public static boolean holdsArrays(Scope scope, String oldBaseType) {
        return ArrayConversion.isArray(oldBaseType) && !ArrayConversion.isArray(scope.oldBaseType());
    }

    /** The conversion of a column of this type, which may be an array of keys. */
    public static Conversion conversion(Scope scope, String oldBaseType, UnaryOperator<String> functionName) {
        Conversion key = conversion(scope, functionName);
        return holdsArrays(scope, oldBaseType) ? new ArrayConversion(key, scope.newType(), functionName) : key;
    }

    /** Statements that create the functions that the conversions of all changing columns call. */
    public static List<String> conversionFunctions(Job job, UnaryOperator<String> functionName) {
        Scope scope = job.scope();
        List<String> types = Stream.concat(
                        Stream.of(scope.oldBaseType()),
                        job.twins().stream().map(twin -> twin.old().baseType()))
                .distinct()
                .toList();
        List<String> arrays =
                types.stream().filter(type -> holdsArrays(scope, type)).toList();
        List<String> keys = types.stream()
                .map(type -> arrays.contains(type) ? ArrayConversion.elementOf(type) : type)
                .distinct()
                .toList();
        Conversion key = conversion(scope, functionName);
        List<String> statements = new ArrayList<>(key.functions(keys, job.userSettings()));
        statements.addAll(
                new ArrayConversion(key, scope.newType(), functionName).functions(arrays, job.userSettings()));
        return statements;
    }

    /** The conversion of the key itself. */
    public static Conversion conversion(Scope scope, UnaryOperator<String> functionName) {
        return Conversions.of(
                scope.spec(),
                new Conversions.Key(
                        scope.origin().table(), scope.origin().column(), scope.oldBaseType(), scope.newType()),
                scope.origin().searchPath(),
                functionName);
    }
}
