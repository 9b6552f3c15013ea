package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.model.Outcome;
import io.keyswap.runbook.Approvals;
import io.keyswap.runbook.KeyResult;
import io.keyswap.runbook.RunbookRunner;
import io.keyswap.runbook.file.Phase;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "approve",
        description = "Let a runbook go through a gate that waits for approval.",
        footer = {"  keyswap approve orders", "  keyswap approve -f orders.yaml --stage cutover --only shop_eu"})
public final class ApproveCommand extends MigrationCommand {
    @Option(
            names = "--stage",
            paramLabel = "STAGE",
            order = 100,
            description = "The stage to allow, also ahead of time. Default: the one whose gate has been reached.")
    private @Nullable Phase stage;

    @Override
    Outcome act(Keyswap keyswap, String table) {
        return Approvals.approve(keyswap, table, stage);
    }

    @Override
    List<KeyResult<Outcome>> act(RunbookRunner runner) {
        return runner.approve(stage);
    }
}
