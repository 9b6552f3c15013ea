package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.TableOrRunbook;
import io.keyswap.cli.output.ProgressDisplay;
import io.keyswap.cli.output.RunbookReport;
import io.keyswap.cli.output.StatusText;
import io.keyswap.model.Settings;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.RunbookRunner;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "status",
        description = "Show where migrations stand, their progress and the next command.",
        footer = {"  keyswap status", "  keyswap status orders --json"})
public final class StatusCommand implements Callable<Integer> {
    /** Has the members of a {@link Status} that a script reads first. */
    record NoMigration(String table, @Nullable State state, String summary) {}

    @Mixin
    private final TableOrRunbook subject = new TableOrRunbook();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        if (subject.hasRunbook()) {
            return RunbookReport.of(subject.runner(common, settings -> settings).status())
                    .printTable(common.output(), StatusCommand::state, StatusCommand::note);
        }
        return subject.optionalTable().map(this::one).orElseGet(this::all);
    }

    private static String state(RunbookRunner.KeyStatus key) {
        return key.status() == null ? "not started" : StatusText.state(key.status());
    }

    private static String note(RunbookRunner.KeyStatus key) {
        Status status = key.status();
        if (status == null) {
            return "";
        }
        return status.progress() != null
                ? ProgressDisplay.sentence(status.progress())
                : Objects.requireNonNullElse(key.remark(), status.summary());
    }

    private int one(String table) {
        Optional<Status> status = common.withKeyswap(Settings.defaults(), keyswap -> keyswap.status(table));
        if (status.isEmpty()) {
            NoMigration none = new NoMigration(table, null, table + " has no migration. keyswap run starts one.");
            return common.output().print(none, none::summary);
        }
        return common.output().print(status.get(), () -> StatusText.detail(status.get(), common.url() != null));
    }

    private int all() {
        List<Status> statuses = common.withKeyswap(Settings.defaults(), Keyswap::status);
        return common.output()
                .print(
                        Map.of("migrations", statuses),
                        () -> statuses.isEmpty() ? "This database has no migration." : StatusText.table(statuses));
    }
}
