package io.keyswap.runbook;

import java.time.Duration;
import java.util.Optional;

/** What a command does for one key on one target. */
interface Task<T> {
    /** Goes as far as it can. Empty means that it waits, and wants another attempt after {@link #pause}. */
    Optional<T> attempt();

    default Duration pause() {
        return Duration.ZERO;
    }
}
