package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.option.ThrottleOptions;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.Throttle;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "throttle",
        description = "Change the limits on a backfill's pace, also while it runs.",
        footer = {
            "  keyswap throttle orders --max-lag 5s --max-wal-rate 50MB",
            "  keyswap throttle orders --max-rows-per-second 0"
        })
public final class ThrottleCommand extends MigrationCommand {
    @Mixin
    private final ThrottleOptions limits = new ThrottleOptions();

    @Override
    public Integer call() {
        if (limits.applyTo(Throttle.UNCHANGED).equals(Throttle.UNCHANGED)) {
            throw KeyswapException.usage("Give a limit: --max-lag, --max-wal-rate or --max-rows-per-second."
                    + " keyswap status shows the present ones.");
        }
        return super.call();
    }

    @Override
    Outcome act(Keyswap keyswap, String table) {
        return keyswap.throttle(table, limits.applyTo(Throttle.UNCHANGED));
    }
}
