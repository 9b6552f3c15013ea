package io.keyswap.routine;

import io.keyswap.db.Sql;
import io.keyswap.routine.Definition.Parameter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Holds one call against the routines that it can mean, and works out its result. */
final class CallReader {
    private static final Pattern FORMAT_SPECIFIER = Pattern.compile("%(?:(\\d{1,4})\\$)?-?\\d*([sIL%])");

    /** Results too small to hold a row, as those of count and pg_typeof. */
    private static final Set<String> SUMMARIES = Set.of("boolean", "integer", "bigint", "regtype", "void");

    private final Phrase name;
    private final boolean procedure;
    private final Scope scope;
    private final Schema schema;

    /** Each is named as in the call, if at all. */
    private final List<Value> arguments = new ArrayList<>();

    CallReader(Phrase name, Phrase list, boolean procedure, Scope scope) {
        this.name = name;
        this.procedure = procedure;
        this.scope = scope;
        schema = scope.inspector.schema;
        for (Phrase item : list.skip("distinct", "all").before("order").split(",")) {
            boolean named = item.is(1, "=>", ":=");
            arguments.add(ExpressionReader.value(item.from(named ? 2 : 0), scope)
                    .named(named ? item.at(0).text() : ""));
        }
        ExpressionReader.value(list.after("order"), scope);
        if (list.is(0, "distinct")) {
            arguments.forEach(argument -> scope.deduplicate(List.of(argument.rowOr(Row.OTHER))));
        }
    }

    /** @param oneField whether only one field of the result is read, by its name */
    Value result(boolean oneField) {
        List<Definition> named = schema.overloads(name, scope.path);
        // Most calls are of built-in functions, with nothing that changes.
        boolean matters = arguments.stream().anyMatch(Value::isAffected)
                || named.stream().anyMatch(routine -> !routine.schema().equals("pg_catalog"));
        List<Definition> overloads = !matters
                ? List.of()
                : named.stream()
                        .filter(routine -> arguments.isEmpty()
                                ? routine.having("ibv").size() == routine.defaults()
                                : IntStream.range(0, arguments.size()).allMatch(index -> mayTake(routine, index)))
                        .toList();
        for (int index = 0; index < arguments.size(); index++) {
            requireAccepted(overloads, index);
        }
        List<Definition> today = overloads.stream()
                .filter(routine -> IntStream.range(0, arguments.size())
                        .allMatch(index -> takesKey(routine, index, Table.Change::oldType)))
                .toList();
        List<Value> results = (today.isEmpty() ? overloads : today)
                .stream()
                        .map(routine -> result(routine, overloads.size() == 1, oneField))
                        .toList();
        Value agreed = results.stream().distinct().count() == 1 ? results.get(0) : Value.PLAIN;
        String first = arguments.isEmpty() ? Value.HOLE : arguments.get(0).textOrHole();
        return switch (name.part(0)) {
            case "format" -> Value.of(format(first));
            case "concat" -> Value.of(arguments.stream().map(Value::textOrHole).collect(Collectors.joining()));
            case "quote_ident" -> Value.of(Sql.name(first));
            case "quote_literal", "quote_nullable" -> Value.of("NULL");
            case "min", "max" -> ExpressionReader.firstAffected(arguments);
            default -> agreed.isAffected() ? agreed : keyReturnedBy(overloads);
        };
    }

    /** The key, if the result changes its type along with it, as that of abs or generate_series does. */
    private Value keyReturnedBy(List<Definition> overloads) {
        Value argument = ExpressionReader.firstAffected(arguments);
        Table.Change key = argument.key();
        boolean follows = key != null
                && Stream.of(key.oldType(), key.newType())
                        .map(argument::typeFor)
                        .allMatch(type -> overloads.stream()
                                .anyMatch(routine -> routine.result().equals(type)
                                        && parameter(routine, arguments.indexOf(argument))
                                                .filter(parameter ->
                                                        parameter.type().equals(type))
                                                .isPresent()));
        return follows ? argument : Value.PLAIN;
    }

    /** True too for an argument that is no key. */
    private boolean takesKey(Definition routine, int index, Function<Table.Change, String> type) {
        Value argument = arguments.get(index);
        Table.Change key = argument.key();
        return key == null
                || parameter(routine, index)
                        .filter(parameter -> schema.accepts(parameter, argument.typeFor(type.apply(key))))
                        .isPresent();
    }

    private boolean mayTake(Definition routine, int index) {
        return parameter(routine, index)
                .filter(parameter -> routine.isReadable()
                        || !arguments.get(index).gains()
                        || parameter.type().equals("\"any\"")
                        || Scope.takesAnyRow(scope.type(Lexer.read(parameter.type()))))
                .isPresent();
    }

    private void requireAccepted(List<Definition> overloads, int index) {
        Value argument = arguments.get(index);
        Table.Change key = argument.key();
        if (key != null
                && overloads.stream().noneMatch(routine -> takesKey(routine, index, Table.Change::newType))
                && overloads.stream().anyMatch(routine -> takesKey(routine, index, Table.Change::oldType))) {
            scope.report(
                    Disturbance.Kind.NARROW_ARGUMENT,
                    "%s as argument %d of %s, which takes no %s"
                            .formatted(key.description(), index + 1, name.part(0), argument.typeFor(key.newType())));
        }
    }

    private Value result(Definition routine, boolean certain, boolean oneField) {
        Value type = scope.type(Lexer.read(routine.result()));
        Map<Parameter, Value> passed = new HashMap<>();
        for (int index = 0; index < arguments.size(); index++) {
            Value argument = arguments.get(index);
            parameter(routine, index).ifPresent(parameter -> passed.put(parameter, argument));
        }
        if (routine.isReadable()) {
            passed.replaceAll((parameter, argument) -> {
                Value wanted = scope.type(Lexer.read(parameter.type()));
                return certain || Scope.takesAnyRow(wanted) ? scope.convert(argument, wanted, true) : wanted;
            });
            if (arguments.stream().anyMatch(this::isWorthFollowing)
                    || passed.values().stream().anyMatch(Value::holdsKey)) {
                scope.inspector.follow(routine, passed);
            } else if (certain && scope.inspector.inTrigger) {
                scope.inspector.follow(routine, Map.of());
            }
        } else if (!oneField && !Scope.takesAnyRow(type) && !SUMMARIES.contains(routine.result())) {
            arguments.forEach(scope::serialize);
        }
        if (routine.result().equals("record")) {
            return routine.having("obt").isEmpty() ? Value.PLAIN : Value.of(Row.OTHER);
        }
        return Scope.takesAnyRow(type) ? polymorphicResult(routine) : type.named("");
    }

    /** The result of jsonb_populate_record, array_agg or unnest is made of the row or key that went in. */
    private Value polymorphicResult(Definition routine) {
        for (int index = 0; index < arguments.size(); index++) {
            Value argument = arguments.get(index).named("");
            String wanted = parameter(routine, index).map(Parameter::type).orElse("");
            if (argument.isAffected() && Definition.ANY_ROW.contains(wanted)) {
                Value one = Definition.ANY_ARRAY.contains(wanted) ? argument.element() : argument;
                return Definition.ANY_ARRAY.contains(routine.result()) ? one.asArray() : one;
            }
        }
        return Value.PLAIN;
    }

    private boolean isWorthFollowing(Value argument) {
        return argument.gains()
                || (argument.text() != null
                        && scope.table(Lexer.read(argument.text()).name()).gains());
    }

    private Optional<Parameter> parameter(Definition routine, int index) {
        return routine.parameterFor(index, arguments.get(index).name(), arguments.size(), procedure);
    }

    private String format(String template) {
        StringBuilder text = new StringBuilder();
        Matcher specifier = FORMAT_SPECIFIER.matcher(template);
        for (int index = 0; specifier.find(); ) {
            String style = specifier.group(2);
            index = specifier.group(1) != null
                    ? Integer.parseInt(specifier.group(1))
                    : style.equals("%") ? index : index + 1;
            String argument = index < arguments.size() ? arguments.get(index).textOrHole() : Value.HOLE;
            specifier.appendReplacement(
                    text,
                    Matcher.quoteReplacement(
                            switch (style) {
                                case "I" -> Sql.name(argument);
                                case "L" -> "NULL";
                                case "s" -> argument;
                                default -> style;
                            }));
        }
        return specifier.appendTail(text).toString();
    }
}
