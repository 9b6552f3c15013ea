package io.keyswap.strategy.copy;

import io.keyswap.db.SqlFailure;
import io.keyswap.execute.Work;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.step.Step;
import io.keyswap.strategy.copy.sync.TableCopy;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** Applies a copy's log in rounds while the application writes, until the rest can be applied while it waits. */
record CatchUp(Work work, CopyWork steps, TableCopy copy) {
    /** A backlog up to this size is not worth another round. */
    private static final int FEW_ENTRIES = 100;

    private static final int WORTH_A_VACUUM = 10_000;

    /** How many rounds may leave too much for the lock, however short --lock-wait is. */
    private static final int MIN_ATTEMPTS = 5;

    /** Each round applies all that was logged before it. They end once one leaves little, or no less than the last. */
    void drain() {
        long before = Long.MAX_VALUE;
        for (long backlog = backlog(); backlog > 0 && backlog < before; backlog = backlog()) {
            work.runner().run(List.of(steps.applyLog(copy)));
            if (backlog >= WORTH_A_VACUUM) {
                work.command().session().execute(copy.log().vacuum());
            }
            if (backlog <= FEW_ENTRIES) {
                return;
            }
            before = backlog;
        }
    }

    /** @param window the statement that has writers catch up as they commit */
    void finish(String window) {
        Settings settings = work.command().settings();
        long deadline = System.nanoTime() + settings.lockWait().toNanos();
        Duration limit = limit(settings.lockTimeout());
        for (int attempt = 1; ; attempt++) {
            drain();
            if (inTime(steps.writeDirectly(copy, limit, window))) {
                return;
            }
            if (attempt >= MIN_ATTEMPTS && System.nanoTime() > deadline) {
                throw KeyswapException.busy(String.format(
                        Locale.ROOT,
                        "Busy: keyswap cannot catch up with the writes to %s. After %d rounds, %,d are waiting in its log,"
                                + " and applying them would block the table for more than %d ms.\nNo data is lost."
                                + " Run the same command again when the table is quieter, or give a longer --lock-timeout.",
                        copy.table().sql(),
                        attempt,
                        backlog(),
                        limit.toMillis()));
            }
            // The application gets as much time as it had to wait, and more.
            work.command().stop().sleep(limit.multipliedBy(3));
        }
    }

    /** How long writers may wait for the last entries. Even none take a moment. */
    static Duration limit(Duration lockTimeout) {
        return Collections.max(List.of(lockTimeout, Settings.defaults().lockTimeout()));
    }

    private boolean inTime(Step step) {
        try {
            work.runner().run(List.of(step));
            return true;
        } catch (KeyswapException failure) {
            if (failure.getCause() instanceof SqlFailure cause && cause.is(SqlFailure.CANCELED)) {
                return false;
            }
            throw failure;
        }
    }

    private long backlog() {
        return work.command().session().number(copy.log().backlog());
    }
}
