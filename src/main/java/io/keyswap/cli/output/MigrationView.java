package io.keyswap.cli.output;

import io.keyswap.db.ShellWord;
import io.keyswap.model.Status;
import io.keyswap.runbook.WaitingGate;
import io.keyswap.runbook.shell.SuggestedCommands;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A migration's status, with what only the command line knows.
 *
 * @param rowHookFlags as they were given to this command, or empty
 */
public record MigrationView(
        Status status, @Nullable WaitingGate gate, SuggestedCommands commands, String rowHookFlags) {
    private static final String SOME_ROW_HOOK = " --row-hook COMMAND";

    public MigrationView withRowHook(String flags) {
        return new MigrationView(status, gate, commands, flags);
    }

    /** Without the program's name and the connection. A runbook that waits needs at most an approval. */
    public Optional<String> nextCommand() {
        if (gate != null) {
            return Optional.of("approve " + ShellWord.of(status.table()) + " --stage " + gate.stage())
                    .filter(command -> gate.needsApproval());
        }
        return Optional.ofNullable(status.nextCommand());
    }

    /** The status as JSON has it. */
    public Object document() {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        members.put("nextCommand", nextCommand().orElse(null));
        members.put("gate", gate);
        return JsonFormat.with(status, members);
    }

    /** The whole command, unless it would only find the running one in its way. */
    Optional<String> next() {
        return nextCommand()
                .filter(command -> status.paused() || !status.running())
                .map(command -> commands.adapt("keyswap " + command))
                .map(command -> rowHookFlags.isEmpty()
                        ? command
                        : command.replace(SOME_ROW_HOOK, Text.withoutPasswords(rowHookFlags)));
    }

    /** The next command, after what there is to know about it. */
    List<String> nextLines() {
        List<String> lines = new ArrayList<>();
        if (gate != null) {
            lines.add(gate.sentence());
        }
        next().ifPresent(command -> {
            status.summary().lines().skip(1).filter(note -> gate == null).forEach(lines::add);
            lines.add((command.endsWith(SOME_ROW_HOOK)
                            ? "Repeat the run with its row hook and that hook's columns, which keyswap does not store: "
                            : "Next: ")
                    + command);
        });
        return lines;
    }
}
