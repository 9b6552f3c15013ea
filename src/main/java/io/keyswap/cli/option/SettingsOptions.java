package io.keyswap.cli.option;

import io.keyswap.model.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The mixin that says how to go about a run: locks, workers and pace. */
public final class SettingsOptions {
    @Mixin
    private final LockOptions locks = new LockOptions();

    @Option(
            names = "--workers",
            paramLabel = "N",
            order = 250,
            description = "Connections that backfill at once. Default: 1.")
    private @Nullable Integer workers;

    @Mixin
    private final ThrottleOptions throttle = new ThrottleOptions();

    public Settings settings() {
        return applyTo(Settings.defaults());
    }

    /** Changes only what a flag was given for. */
    public Settings applyTo(Settings settings) {
        Settings changed = locks.applyTo(settings).throttle(throttle.applyTo(settings.throttle()));
        return workers == null ? changed : changed.workers(workers);
    }
}
