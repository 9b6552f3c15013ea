package io.keyswap.runbook;

import io.keyswap.runbook.file.Phase;
import io.keyswap.runbook.file.Runbook;
import io.keyswap.runbook.shell.CommandCheck;
import io.keyswap.runbook.shell.RowHookCommand;
import io.keyswap.runbook.shell.StopSignal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Finds a runbook's commands that cannot be run. Found later, one would stop a run half way or cause a rollback. */
final class CommandChecks {
    private final Runbook runbook;
    private final CommandCheck check;
    private final Phase first;
    private boolean passed;

    /** @param first the first stage that may be performed */
    CommandChecks(Runbook runbook, Map<String, String> environment, StopSignal stop, Phase first) {
        this.runbook = runbook;
        this.first = first;
        check = new CommandCheck(
                Objects.requireNonNull(runbook.file().toAbsolutePath().getParent()), environment, stop);
    }

    /** The answer is the same for every key and target, so it looks once. */
    synchronized void require() {
        if (passed) {
            return;
        }
        StringBuilder earlier = new StringBuilder();
        for (String hook : runbook.hooks().names()) {
            for (String command : runbook.hooks().commands().getOrDefault(hook, List.of())) {
                if (Arrays.stream(Phase.values()).noneMatch(past -> first.isAfter(past) && hook.endsWith("-" + past))) {
                    check.require("The " + hook + " hook", command, earlier.toString());
                }
                earlier.append(command).append('\n');
            }
        }
        Stream.ofNullable(first == Phase.FINALIZE ? null : runbook.health())
                .flatMap(health -> health.checks().stream())
                .filter(one -> !one.isSql())
                .forEach(one ->
                        check.require("The health check \"" + one.name() + "\"", one.text(), earlier.toString()));
        for (Runbook.Key key : runbook.keys()) {
            RowHookCommand.of(key.spec())
                    .ifPresent(hook ->
                            check.require("The row hook of " + key.table(), hook.command(), earlier.toString()));
        }
        passed = true;
    }
}
