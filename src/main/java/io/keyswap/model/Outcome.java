package io.keyswap.model;

import org.jspecify.annotations.Nullable;

/**
 * How a command ended, when it did not throw.
 *
 * @param message what happened, in a sentence or two
 * @param changed false when all was done already
 * @param status null when the table has no migration
 * @param lockHeldMillis how long this command's swap blocked the application, or null if it made none
 */
public record Outcome(
        String message,
        boolean changed,
        @Nullable Status status,
        @Nullable Double lockHeldMillis) {}
