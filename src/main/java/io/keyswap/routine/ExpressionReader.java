package io.keyswap.routine;

import io.keyswap.routine.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Works out what an expression is, as far as it is a row, a key or a string. Other syntax is passed over. */
final class ExpressionReader {
    /** Words that stand between operands, so that a bracket after one is no call. */
    private static final Set<String> KEYWORDS = Set.of(
            "and or not is in between distinct from any all some case when then else where having by on set limit offset over variadic"
                    .split(" "));

    private static final String[] ARITHMETIC = {"+", "-", "*", "/", "%", "&", "|", "#", "<<", ">>"};

    private final Scope scope;
    private final Phrase phrase;
    private Operand previous = Operand.NONE;
    private int position;

    private ExpressionReader(Phrase phrase, Scope scope) {
        this.phrase = phrase;
        this.scope = scope;
    }

    static Value value(Phrase expression, Scope scope) {
        return new ExpressionReader(expression, scope).expression();
    }

    /** A select list or a row's values, with each {@code *} expanded. */
    static Row list(Phrase list, Scope scope) {
        List<Row> parts = new ArrayList<>();
        for (Phrase item : list.split(",")) {
            int last = item.size() - 1;
            boolean aliased = last > 0
                    && item.at(last).isName()
                    && !item.is(last, "end", "notnull")
                    && (!isOperator(item.at(last - 1)) || item.is(last - 2, "."));
            Phrase bare = aliased ? item.to(item.is(last - 1, "as") ? last - 1 : last) : item;
            while (bare.size() == 1
                    && bare.is(0, "(")
                    && !bare.isQuery()
                    && !bare.at(0).inner().has(",")) {
                bare = bare.at(0).inner();
            }
            Value value = value(bare, scope);
            if (bare.is(bare.size() - 1, "*")) {
                parts.add(
                        bare.size() == 1 ? Row.joining(List.copyOf(scope.ranges.values())) : value.rowOr(Row.UNKNOWN));
            } else if (bare.part(0).equals(Value.HOLE)) {
                parts.add(Row.UNKNOWN);
            } else {
                parts.add(Row.of(List.of(value.named(
                        item.at(last).isName()
                                ? item.part(0)
                                : item.part(0).equals("(") ? item.at(0).text() : ""))));
            }
        }
        return Row.joining(parts);
    }

    private static boolean isOperator(Token token) {
        return token.kind() == Kind.SYMBOL || KEYWORDS.contains(token.syntax());
    }

    private Value expression() {
        List<Operand> operands = new ArrayList<>();
        for (int end = 0; position < phrase.size(); ) {
            if (isOperator(phrase.at(position))) {
                position++;
                continue;
            }
            int start = position;
            Value value = postfix(primary());
            Operand operand = new Operand(phrase.to(start).from(end), phrase.from(start), position - start, value);
            operand.inspectNullTest(scope);
            operand.inspectComparison(previous, scope);
            operands.add(operand);
            previous = operand;
            end = position;
        }
        return combined(operands);
    }

    private Value combined(List<Operand> operands) {
        List<Value> values = operands.stream().map(Operand::value).toList();
        if (phrase.is(0, "case") && phrase.is(phrase.size() - 1, "end")) {
            return firstAffected(operands.stream()
                    .filter(ExpressionReader::startsBranch)
                    .map(Operand::value)
                    .toList());
        }
        if (values.size() == 1) {
            return values.get(0);
        }
        if (phrase.has("||")) {
            return concatenated(values);
        }
        boolean arithmetic =
                operands.stream().skip(1).allMatch(operand -> operand.operator().is(0, ARITHMETIC));
        return arithmetic ? firstKey(values) : Value.PLAIN;
    }

    private static boolean startsBranch(Operand operand) {
        return operand.operator().is(0, "then", "else")
                && (operand.isFollowedBy("when", "else", "end") || operand.isFollowedBy(ARITHMETIC));
    }

    /** With no string in sight it is taken for an array. If it is text after all, no parameter for arrays takes it. */
    private Value concatenated(List<Value> values) {
        if (values.stream().allMatch(value -> value.text() == null)
                || values.get(0).array()) {
            return firstKey(values).asArray();
        }
        values.forEach(scope::serialize);
        return Value.of(values.stream().map(Value::textOrHole).collect(Collectors.joining()));
    }

    private Value primary() {
        Phrase name = phrase.from(position).name();
        Token token = phrase.at(position++);
        if (token.kind() == Kind.STRING) {
            StringBuilder text = new StringBuilder(token.text());
            while (phrase.at(position).kind() == Kind.STRING) {
                text.append(phrase.at(position++).text());
            }
            return Value.of(text.toString());
        }
        if (!token.isName()) {
            return token.kind() == Kind.BRACKETS ? bracketed(token.inner()) : Value.PLAIN;
        }
        if (phrase.is(position + name.size() - 1, "(")
                || (token.syntax().equals("array") && phrase.is(position, "["))) {
            position += name.size();
            return call(name, phrase.at(position - 1).inner());
        }
        if (token.syntax().equals("tg_argv") && phrase.is(position, "[")) {
            return scope.find("tg_argv[" + phrase.at(position++).inner().part(0) + "]", false)
                    .orElse(Value.PLAIN);
        }
        // A first part that means nothing here is a schema, a block's label or the routine's name.
        return scope.find(token.text(), !phrase.is(position, ".")).orElseGet(() -> {
            position += name.size() > 1 ? 1 : 0;
            return name.size() > 1
                    ? scope.find(phrase.at(position++).text(), false).orElse(Value.PLAIN)
                    : Value.PLAIN;
        });
    }

    private Value postfix(Value primary) {
        Value value = primary;
        while (phrase.is(position, ".", "[", "::", "filter", "over")) {
            Phrase rest = phrase.from(position + 1);
            if (phrase.is(position, "::")) {
                value = scope.convert(value, scope.type(rest), true);
                position += rest.name().size() + (rest.is(rest.name().size(), "[") ? 1 : 0);
            } else if (phrase.is(position, "[")) {
                value(phrase.at(position).inner(), scope);
                value = phrase.at(position).inner().has(":") ? value : value.element();
            } else if (phrase.is(position, "filter", "over")) {
                value(phrase.at(++position).inner(), scope);
            } else if (!phrase.is(++position, "*")) {
                value = value.rowOr(Row.UNKNOWN).field(rest.at(0).text()).orElse(Value.PLAIN);
            }
            position++;
        }
        return value;
    }

    private Value bracketed(Phrase inner) {
        if (inner.isQuery()) {
            return subquery(inner);
        }
        return inner.has(",") ? Value.of(list(inner, scope)) : value(inner, scope);
    }

    /** A subquery must have just one column, unless it is compared with a list. */
    private Value subquery(Phrase query) {
        Row row = QueryReader.read(query, scope);
        if (previous.isList() && !previous.isFollowedBy("and", "or", ",")) {
            return Value.of(row);
        }
        scope.report(Disturbance.Kind.BY_POSITION, row);
        return row.only().orElse(Value.PLAIN);
    }

    private Value call(Phrase name, Phrase arguments) {
        String keyword = name.size() == 1 ? name.at(0).syntax() : "";
        // A function's argument that is a subquery has brackets of its own.
        if (keyword.equals("exists") || (arguments.isQuery() && !arguments.is(0, "(") && !keyword.equals("array"))) {
            QueryReader.read(arguments, scope);
            return Value.PLAIN;
        }
        return switch (keyword) {
            case "row" -> Value.of(list(arguments, scope));
            case "cast" -> scope.convert(value(arguments.before("as"), scope), scope.type(arguments.after("as")), true);
            case "array" -> (arguments.isQuery() ? subquery(arguments) : anyOf(arguments)).asArray();
            case "coalesce", "nullif", "greatest", "least" -> anyOf(arguments);
            default -> {
                boolean oneField = phrase.is(position, "->")
                        && phrase.from(position + 1).skip(">").at(0).kind() == Kind.STRING;
                yield new CallReader(name, arguments, phrase.is(0, "call"), scope).result(oneField);
            }
        };
    }

    private Value anyOf(Phrase list) {
        return firstAffected(
                list.split(",").stream().map(item -> value(item, scope)).toList());
    }

    private static Value firstKey(List<Value> values) {
        return values.stream().filter(value -> value.key() != null).findFirst().orElse(Value.PLAIN);
    }

    static Value firstAffected(List<Value> values) {
        return values.stream().filter(Value::isAffected).findFirst().orElse(Value.PLAIN);
    }
}
