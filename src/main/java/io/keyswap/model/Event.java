package io.keyswap.model;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One line of a migration's history.
 *
 * @param user the database login that did it
 * @param action a stage or command in lower case, or a note's own word
 * @param lockHeldMillis how long it held locks that block the application, or null if it held none
 */
public record Event(
        Instant at,
        String user,
        String action,
        String detail,
        @Nullable Double lockHeldMillis) {}
