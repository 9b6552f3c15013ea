package io.keyswap.cli.all;

import io.keyswap.Keyswap;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.KeyResult;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Swaps every migration back, the latest first, and only then does the slow work that follows each swap. */
public record AllRollbacks(Sweep sweep) {
    public List<KeyResult<Outcome>> of(List<Status> underWay) {
        Keyswap keyswap = sweep.database().keyswap();
        Map<String, KeyResult<Outcome>> swaps = new HashMap<>();
        for (int place = underWay.size() - 1; place >= 0; place--) {
            String table = underWay.get(place).table();
            if (underWay.get(place).state() == State.SWAPPED) {
                swaps.put(table, sweep.attempt(table, () -> keyswap.swapBack(table)));
            }
        }
        return underWay.stream()
                .map(status -> finish(status.table(), swaps.get(status.table())))
                .toList();
    }

    private KeyResult<Outcome> finish(String table, @Nullable KeyResult<Outcome> swap) {
        Keyswap keyswap = sweep.database().keyswap();
        if (swap == null) {
            return sweep.attempt(table, () -> keyswap.rollback(table));
        }
        Outcome swapped = swap.result();
        return swapped == null
                ? swap
                : sweep.attempt(table, () -> {
                    try {
                        return new Outcome(
                                swapped.message(), true, keyswap.rollback(table).status(), swapped.lockHeldMillis());
                    } catch (KeyswapException failure) {
                        throw KeyswapException.failed(
                                table
                                        + " is rolled back, but the work after that is not done. The same command finishes it.\n"
                                        + failure.getMessage(),
                                failure);
                    }
                });
    }
}
