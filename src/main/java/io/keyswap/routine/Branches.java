package io.keyswap.routine;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;

/** Follows IF and CASE in a trigger function that serves several tables, to leave out what is meant for the others. */
final class Branches {
    /** @param settled whether this branch or an earlier one is certain to be taken */
    private record Branch(Phrase subject, boolean dead, boolean settled) {}

    private final Deque<Branch> open = new ArrayDeque<>();
    private final Scope scope;

    Branches(Scope scope) {
        this.scope = scope;
    }

    /** @param subject what a CASE compares, if anything */
    void begin(Phrase subject) {
        open.push(new Branch(subject, false, false));
    }

    /** @param condition empty for ELSE */
    void next(Phrase condition) {
        Branch last = open.poll();
        if (last != null) {
            Phrase first = condition.size() == 1 && condition.is(0, "(")
                    ? condition.at(0).inner()
                    : condition;
            Phrase test = first.before("and");
            Optional<Boolean> holds = last.subject.size() > 0
                    ? isAmong(last.subject, condition)
                    : first.has("or") || !test.is(1, "=", "in")
                            ? Optional.empty()
                            : isAmong(test.to(1), test.is(2, "(") ? test.at(2).inner() : test.from(2));
            open.push(new Branch(
                    last.subject,
                    last.settled || !holds.orElse(true),
                    last.settled || (holds.orElse(false) && !first.has("and"))));
        }
    }

    void end() {
        open.poll();
    }

    boolean isDead() {
        return open.stream().anyMatch(Branch::dead);
    }

    private Optional<Boolean> isAmong(Phrase subject, Phrase list) {
        boolean constants = list.size() > 0
                && list.split(",").stream()
                        .allMatch(item -> item.size() == 1 && item.at(0).kind() == Token.Kind.STRING);
        return Optional.ofNullable(scope.variables.get(subject.part(0)))
                .filter(value -> constants && subject.size() == 1 && subject.is(0, "tg_table_name", "tg_relname"))
                .map(value ->
                        list.tokens().stream().anyMatch(token -> token.text().equals(value.text())));
    }
}
