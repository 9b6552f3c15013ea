package io.keyswap.cli;

import io.keyswap.Keyswap;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.runbook.Row;
import io.keyswap.runbook.Runner;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Mixin;

/** A command that does one thing to a migration that exists. */
abstract class MigrationCommand implements Callable<Integer> {
    @Mixin
    final Subject subject = new Subject();

    @Mixin
    final CommonOptions common = new CommonOptions();

    abstract Outcome act(Keyswap keyswap, String table);

    /** Does the same for the keys of a runbook. */
    List<Row<Outcome>> act(Runner runner) {
        return runner.eachUnderWay(this::act);
    }

    /** Applies this command's own flags. */
    Settings adjust(Settings settings) {
        return settings;
    }

    @Override
    public Integer call() {
        if (subject.hasRunbook()) {
            return Report.outcomes(act(subject.runner(common, this::adjust)), common.output());
        }
        String table = subject.table();
        Outcome outcome = common.withKeyswap(adjust(Settings.defaults()), keyswap -> act(keyswap, table));
        return common.output().print(outcome, () -> StatusText.outcome(outcome, common.url() != null));
    }
}
