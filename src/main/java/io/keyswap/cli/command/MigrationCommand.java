package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.Database;
import io.keyswap.cli.option.TableOrRunbook;
import io.keyswap.cli.output.RunbookReport;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.runbook.KeyResult;
import io.keyswap.runbook.RunbookRunner;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Mixin;

/** A command that does one thing to a migration that exists. */
abstract class MigrationCommand implements Callable<Integer> {
    @Mixin
    final TableOrRunbook.One subject = new TableOrRunbook.One();

    @Mixin
    final CommonOptions common = new CommonOptions();

    abstract Outcome act(Keyswap keyswap, String table);

    /** For a command that needs more than the public API. */
    Outcome act(Database database, String table) {
        return act(database.keyswap(), table);
    }

    /** Does the same for the keys of a runbook. */
    List<KeyResult<Outcome>> act(RunbookRunner runner) {
        return runner.eachUnderWay(this::act);
    }

    /** Applies this command's own flags. */
    Settings adjust(Settings settings) {
        return settings;
    }

    @Override
    public Integer call() {
        if (subject.hasRunbook()) {
            return RunbookReport.outcomes(act(subject.runner(common, this::adjust)), common.output());
        }
        String table = subject.table();
        return common.withDatabase(
                adjust(Settings.defaults()), database -> database.print(common.output(), act(database, table), ""));
    }
}
