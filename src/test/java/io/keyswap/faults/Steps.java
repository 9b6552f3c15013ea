package io.keyswap.faults;

import io.keyswap.model.Listener;
import io.keyswap.model.Progress;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Calls a test before and after each step, as "before NAME" and "after NAME", and keeps what else a command says. */
final class Steps implements Listener {
    final Queue<Progress> reports = new ConcurrentLinkedQueue<>();
    final Queue<String> notices = new ConcurrentLinkedQueue<>();

    private final Consumer<String> atPoint;

    Steps(Consumer<String> atPoint) {
        this.atPoint = atPoint;
    }

    static Steps heard() {
        return new Steps(point -> {});
    }

    /** Acts at the first point that starts with this pattern. */
    static Steps once(String point, Runnable action) {
        AtomicBoolean done = new AtomicBoolean();
        return new Steps(reached -> {
            if (Pattern.compile(point).matcher(reached).lookingAt() && !done.getAndSet(true)) {
                action.run();
            }
        });
    }

    @Override
    public void stepStarted(String step) {
        atPoint.accept("before " + step);
    }

    @Override
    public void stepFinished(String step) {
        atPoint.accept("after " + step);
    }

    @Override
    public void progress(Progress progress) {
        reports.add(progress);
    }

    @Override
    public void notice(String message) {
        notices.add(message);
    }
}
