package io.keyswap.cli.command;

import io.keyswap.cli.all.Sweep;
import io.keyswap.cli.option.AllOptions;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.Status;
import io.keyswap.runbook.KeyResult;
import java.util.List;
import picocli.CommandLine.Mixin;

/** A command that moves a migration on or back, and with --all every migration that is under way. */
abstract class StageCommand extends MigrationCommand {
    @Mixin
    final AllOptions all = new AllOptions();

    abstract List<KeyResult<Outcome>> act(Sweep sweep, List<Status> underWay);

    @Override
    public Integer call() {
        return all.selection(subject)
                .map(selection -> common.withDatabase(adjust(Settings.defaults()), database -> {
                    Sweep sweep = new Sweep(database, common, selection);
                    return sweep.report(act(sweep, sweep.underWay()));
                }))
                .orElseGet(super::call);
    }

    List<KeyResult<Outcome>> each(Sweep sweep, List<Status> statuses) {
        return sweep.each(statuses, Status::table, status -> act(sweep.database(), status.table()));
    }

    /** For a command whose success would say that a swap has happened. */
    static void requireAny(List<Status> underWay, String verb) {
        if (underWay.isEmpty()) {
            throw KeyswapException.refused("Refused: no migration is under way, so " + verb
                    + " is not possible.\nNothing was changed. Start with keyswap run.");
        }
    }
}
