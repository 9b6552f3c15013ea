package io.keyswap.cli.option;

import io.keyswap.model.Settings;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The mixin of commands that take locks. */
public final class LockOptions {
    @Option(
            names = "--lock-timeout",
            paramLabel = "TIME",
            order = 200,
            description = "The longest that one attempt at locks makes the application wait. Default: 100ms.")
    private @Nullable Duration timeout;

    @Option(
            names = "--lock-wait",
            paramLabel = "TIME",
            order = 201,
            description = "How long to keep trying before exit code 4. Default: 2m.")
    private @Nullable Duration wait;

    public Settings applyTo(Settings settings) {
        Settings changed = timeout == null ? settings : settings.lockTimeout(timeout);
        return wait == null ? changed : changed.lockWait(wait);
    }
}
