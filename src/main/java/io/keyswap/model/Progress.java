package io.keyswap.model;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How far the current step is.
 *
 * @param fraction from 0 to 1, or null where the step cannot be measured
 * @param waitingFor why the step is not advancing, or null while it is
 */
public record Progress(
        String step,
        @Nullable Double fraction,
        @Nullable Long rowsPerSecond,
        @Nullable Duration timeLeft,
        @Nullable String waitingFor) {}
