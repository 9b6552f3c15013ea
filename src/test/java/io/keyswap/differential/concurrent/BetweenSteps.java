package io.keyswap.differential.concurrent;

import io.keyswap.model.Listener;
import org.jspecify.annotations.Nullable;

/** Notes each step of a command, and acts before it. What the action throws never reaches keyswap. */
final class BetweenSteps implements Listener {
    private final Script script;
    private final Runnable action;
    private volatile @Nullable RuntimeException thrown;

    BetweenSteps(Script script, Runnable action) {
        this.script = script;
        this.action = action;
    }

    @Override
    public void stepStarted(String step) {
        if (thrown == null) {
            try {
                action.run();
                script.comment("keyswap: " + step);
            } catch (RuntimeException e) {
                thrown = e;
            }
        }
    }

    @Override
    public void notice(String message) {
        script.comment("keyswap: " + message);
    }

    void rethrow() {
        RuntimeException first = thrown;
        if (first != null) {
            throw first;
        }
    }
}
