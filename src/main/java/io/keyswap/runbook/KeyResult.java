package io.keyswap.runbook;

import io.keyswap.model.KeyswapException;
import io.keyswap.runbook.shell.SuggestedCommands;
import org.jspecify.annotations.Nullable;

/**
 * How a command ended for one key on one target. Exactly one of the last three is set.
 *
 * @param target empty when the runbook lists neither databases nor schemas
 * @param commands reach this key on this target
 * @param skipped why it was not started
 */
public record KeyResult<T>(
        String target,
        String table,
        SuggestedCommands commands,
        @Nullable T result,
        @Nullable KeyswapException error,
        @Nullable String skipped) {}
