package io.keyswap.runbook;

import io.keyswap.Keyswap;
import io.keyswap.model.Status;
import io.keyswap.runbook.file.Phase;
import io.keyswap.runbook.notation.Units;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import javax.sql.DataSource;

/**
 * A gate at which a runbook is waiting.
 *
 * @param stage the stage that it holds back
 * @param runbook the file's path, on the machine that runs it
 */
public record WaitingGate(String stage, String runbook, String waitingFor, boolean needsApproval) {
    static final String APPROVAL = "approval";

    private static final Pattern DETAIL = Pattern.compile("(?s)(\\w+) gate of (.*), for (.*) \\(runner (\\d+)\\)");

    /** As a line of the history says it. */
    static String detail(Phase stage, Path runbook, String waitingFor, String runner) {
        return stage + " gate of " + runbook.toAbsolutePath().normalize() + ", for " + waitingFor + " (runner " + runner
                + ")";
    }

    /** Whether a runbook may be waiting anywhere on this server. */
    public static boolean isPossible(DataSource source) {
        return !RunnerLock.alive(source).isEmpty();
    }

    /** Looks at the server once, and gives the way to find each migration's gate. */
    public static Function<Status, Optional<WaitingGate>> finder(Keyswap keyswap, DataSource source) {
        Set<String> alive = RunnerLock.alive(source);
        return status -> alive.isEmpty() || status.state().isEnded()
                ? Optional.empty()
                : find(status, RunbookHistory.read(keyswap, status.table()), alive);
    }

    private static Optional<WaitingGate> find(Status status, RunbookHistory history, Set<String> alive) {
        Phase next = Phase.after(status.state()).orElseThrow();
        return alive.stream()
                .flatMap(runner -> history.waitOf(runner).stream())
                .map(DETAIL::matcher)
                .filter(detail -> detail.matches() && detail.group(1).equals(next.toString()))
                .map(detail -> {
                    boolean approval = detail.group(3).equals(APPROVAL);
                    boolean given = approval && history.isApproved(next);
                    return new WaitingGate(
                            detail.group(1),
                            detail.group(2),
                            given ? "its next look, since it has been approved" : detail.group(3),
                            approval && !given);
                })
                .findFirst();
    }

    /** Whether a command that goes as far as this stage would pass the gate by. */
    public boolean holdsBack(Phase last) {
        return !Units.choice(Phase.class, stage).isAfter(last);
    }

    public String sentence() {
        return "The runbook " + runbook + " is at its " + stage + " gate, and waits for " + waitingFor + ".";
    }
}
