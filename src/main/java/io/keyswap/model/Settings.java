package io.keyswap.model;

import java.time.Duration;
import java.util.function.Consumer;

/** How commands go about their work. Immutable: each method with an argument returns a changed copy. */
public final class Settings {
    public static final int MAX_WORKERS = 32;

    private Duration lockTimeout = Duration.ofMillis(100);
    private Duration lockWait = Duration.ofMinutes(2);
    private int workers = 1;
    private Throttle throttle = Throttle.UNCHANGED;
    private Listener listener = new Listener() {};

    private Settings() {}

    public static Settings defaults() {
        return new Settings();
    }

    /** The time that one attempt may spend on all locks of a transaction, while the application queues behind it. */
    public Settings lockTimeout(Duration value) {
        if (value.compareTo(Duration.ofMillis(1)) < 0 || value.compareTo(Duration.ofHours(1)) > 0) {
            throw KeyswapException.usage("The lock timeout must be from 1ms to 1h. The default is 100ms.");
        }
        return with(copy -> copy.lockTimeout = value);
    }

    public Duration lockTimeout() {
        return lockTimeout;
    }

    /** How long a step keeps trying before the command ends as busy. */
    public Settings lockWait(Duration value) {
        if (value.isNegative() || value.compareTo(Duration.ofDays(365)) > 0) {
            throw KeyswapException.usage("The lock wait must be from 0s to 365 days. The default is 2m.");
        }
        return with(copy -> copy.lockWait = value);
    }

    public Duration lockWait() {
        return lockWait;
    }

    /** The number of connections that backfill at once. A command uses two more than this. */
    public Settings workers(int value) {
        if (value < 1 || value > MAX_WORKERS) {
            throw KeyswapException.usage("The number of workers must be from 1 to " + MAX_WORKERS + ".");
        }
        return with(copy -> copy.workers = value);
    }

    public int workers() {
        return workers;
    }

    /** Limits to store with the migration when a run starts. */
    public Settings throttle(Throttle value) {
        return with(copy -> copy.throttle = value);
    }

    public Throttle throttle() {
        return throttle;
    }

    public Settings listener(Listener value) {
        return with(copy -> copy.listener = value);
    }

    public Listener listener() {
        return listener;
    }

    private Settings with(Consumer<Settings> change) {
        Settings copy = new Settings();
        copy.lockTimeout = lockTimeout;
        copy.lockWait = lockWait;
        copy.workers = workers;
        copy.throttle = throttle;
        copy.listener = listener;
        change.accept(copy);
        return copy;
    }
}
