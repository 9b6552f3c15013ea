package io.keyswap.routine;

import io.keyswap.routine.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Works out what an expression is, as far as it is a row, a key or a string. Other syntax is passed over. */
final class ExpressionReader {
    private final Scope scope;
    private final Phrase phrase;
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
                    && !item.is(last, "end")
                    && (item.at(last - 1).kind() != Kind.SYMBOL || item.is(last - 2, "."));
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

    private Value expression() {
        List<Value> operands = new ArrayList<>();
        Value branch = Value.PLAIN;
        boolean arithmetic = true;
        while (position < phrase.size()) {
            if (phrase.at(position).kind() == Kind.SYMBOL || phrase.is(position, "in", "then", "else")) {
                arithmetic &= phrase.is(position++, "+", "-", "*", "/", "%", "&", "|", "#");
                continue;
            }
            int start = position;
            Value operand = postfix(primary());
            arithmetic &= operand.key() != null || phrase.at(start).kind() == Kind.NUMBER;
            if (operand.isAffected()
                    && phrase.is(start - 1, "then", "else")
                    && phrase.is(position, "when", "else", "end")) {
                branch = operand;
            }
            // SET (a, b) = (SELECT * ...), and comparisons of that form.
            if (operand.row() != null
                    && phrase.is(start - 1, "=", "in")
                    && phrase.is(start - 2, "(")
                    && phrase.at(start - 2).inner().has(",")
                    && !operands.isEmpty()) {
                scope.fill(operand.row(), operands.get(operands.size() - 1).rowOr(Row.UNKNOWN), true);
            }
            operands.add(operand);
        }
        if (phrase.is(0, "case") && phrase.is(phrase.size() - 1, "end")) {
            return branch;
        }
        if (phrase.has("||") && operands.stream().anyMatch(operand -> operand.text() != null)) {
            operands.forEach(scope::serialize);
            return Value.of(operands.stream().map(Value::textOrHole).collect(Collectors.joining()));
        }
        return operands.size() == 1 ? operands.get(0) : arithmetic ? firstAffected(operands) : Value.PLAIN;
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
        while (phrase.is(position, ".", "[", "::")) {
            Phrase rest = phrase.from(position + 1);
            if (phrase.is(position, "::")) {
                value = scope.convert(value, scope.type(rest), true);
                position += rest.name().size();
            } else if (phrase.is(position, "[")) {
                value(phrase.at(position).inner(), scope);
            } else if (!phrase.is(++position, "*")) {
                value = value.rowOr(Row.UNKNOWN).field(rest.at(0).text()).orElse(Value.PLAIN);
            }
            position++;
        }
        return value;
    }

    private Value bracketed(Phrase inner) {
        if (inner.isQuery()) {
            Row row = QueryReader.read(inner, scope);
            // SELECT * from a table that does not change may be one value.
            return row.only().orElse(row.fields().isEmpty() ? Value.PLAIN : Value.of(row));
        }
        return inner.has(",") ? Value.of(list(inner, scope)) : value(inner, scope);
    }

    private Value call(Phrase name, Phrase arguments) {
        String keyword = name.size() == 1 ? name.at(0).syntax() : "";
        if (keyword.equals("exists") || (arguments.isQuery() && !keyword.equals("array"))) {
            QueryReader.read(arguments, scope);
            return Value.PLAIN;
        }
        return switch (keyword) {
            case "row" -> Value.of(list(arguments, scope));
            case "cast" -> scope.convert(value(arguments.before("as"), scope), scope.type(arguments.after("as")), true);
            case "array", "coalesce", "nullif", "greatest", "least" ->
                arguments.isQuery()
                        ? bracketed(arguments)
                        : firstAffected(arguments.split(",").stream()
                                .map(item -> value(item, scope))
                                .toList());
            default -> {
                boolean oneField = phrase.is(position, "->")
                        && phrase.from(position + 1).skip(">").at(0).kind() == Kind.STRING;
                yield new CallReader(name, arguments, phrase.is(0, "call"), scope).result(oneField);
            }
        };
    }

    static Value firstAffected(List<Value> values) {
        return values.stream().filter(Value::isAffected).findFirst().orElse(Value.PLAIN);
    }
}
