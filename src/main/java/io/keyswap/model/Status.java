package io.keyswap.model;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where one migration stands.
 *
 * @param table the key's table, written as in SQL
 * @param summary the state in a line, and on a second line anything to know before the next command
 * @param nextCommand what to run next, quoted for a POSIX shell and without the program's name; null at the end,
 *     and where only the application's generator can go on. {@code --row-hook COMMAND} stands for the row hook.
 * @param running whether a command is working on it now
 * @param progress the running command's step
 * @param clientSettings how clients pick a schema of views, one line each; empty without such schemas
 * @param rollbackPossible while the new key is live, whether rollback would work; null if only reading the tables can tell
 * @param keys every key of the migration as TABLE.COLUMN; the other members describe the first
 */
public record Status(
        String table,
        String column,
        String fromType,
        String toType,
        State state,
        String summary,
        @Nullable String nextCommand,
        boolean running,
        boolean paused,
        Throttle throttle,
        @Nullable Progress progress,
        List<String> clientSettings,
        Instant updatedAt,
        @Nullable Boolean rollbackPossible,
        List<String> keys) {

    /** A status that says nothing about a rollback. */
    public Status(
            String table,
            String column,
            String fromType,
            String toType,
            State state,
            String summary,
            @Nullable String nextCommand,
            boolean running,
            boolean paused,
            Throttle throttle,
            @Nullable Progress progress,
            List<String> clientSettings,
            Instant updatedAt) {
        this(
                table,
                column,
                fromType,
                toType,
                state,
                summary,
                nextCommand,
                running,
                paused,
                throttle,
                progress,
                clientSettings,
                updatedAt,
                null,
                List.of(table + "." + column));
    }
}
