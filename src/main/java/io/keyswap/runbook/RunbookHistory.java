package io.keyswap.runbook;

import io.keyswap.Keyswap;
import io.keyswap.model.Event;
import io.keyswap.runbook.file.Phase;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** What a runbook remembers about one migration. It is all in the history, so any machine can take over. */
final class RunbookHistory {
    static final String GATE = "gate";
    static final String WAIT = "gate-wait";
    static final String LEFT = "gate-left";
    static final String APPROVE = "approve";
    static final String HOOK = "hook";
    static final String HEALTHY = "health-passed";
    static final String UNHEALTHY = "health-failed";

    private static final String CUTOVER = "cutover";
    private static final String ROLLBACK = "rollback";

    private final List<Event> events;

    private RunbookHistory(List<Event> events) {
        this.events = events;
    }

    static RunbookHistory read(TargetConnection connection, String table) {
        return connection.call(keyswap -> read(keyswap, table));
    }

    static RunbookHistory read(Keyswap keyswap, String table) {
        return new RunbookHistory(keyswap.history(table));
    }

    static void write(TargetConnection connection, String table, String action, String detail) {
        connection.call(keyswap -> {
            keyswap.note(table, action, detail);
            return table;
        });
    }

    /** A rollback withdraws every approval that came before it. */
    boolean isApproved(Phase phase) {
        return since(ROLLBACK).last(is(APPROVE, phase.toString())).isPresent();
    }

    boolean hasReached(Phase phase) {
        return since(ROLLBACK).last(is(GATE, phase.toString())).isPresent();
    }

    /** The latest line about a process's wait at a gate, unless it has left since. */
    Optional<String> waitOf(String runner) {
        return since(ROLLBACK)
                .last(is(WAIT).or(is(LEFT)).and(event -> event.detail().endsWith("(runner " + runner + ")")))
                .filter(is(WAIT))
                .map(Event::detail);
    }

    /** The hook of a cutover is due again after each cutover. */
    boolean hasRun(String hook) {
        return (hook.endsWith(CUTOVER) ? since(CUTOVER) : this)
                .last(is(HOOK, hook))
                .isPresent();
    }

    Optional<Event> cutover() {
        return last(is(CUTOVER));
    }

    Optional<Event> rollback() {
        return since(CUTOVER).last(is(ROLLBACK));
    }

    /** How the watch on the latest cutover ended. */
    Optional<Event> verdict() {
        return since(CUTOVER).last(is(HEALTHY).or(is(UNHEALTHY)));
    }

    boolean isRollbackDue() {
        return verdict().filter(is(UNHEALTHY)).isPresent();
    }

    private RunbookHistory since(String action) {
        int start = events.size();
        while (start > 0 && !events.get(start - 1).action().equals(action)) {
            start--;
        }
        return new RunbookHistory(events.subList(start, events.size()));
    }

    private Optional<Event> last(Predicate<Event> wanted) {
        return events.stream().filter(wanted).reduce((earlier, later) -> later);
    }

    private static Predicate<Event> is(String action) {
        return event -> event.action().equals(action);
    }

    private static Predicate<Event> is(String action, String detail) {
        return is(action).and(event -> event.detail().equals(detail));
    }
}
