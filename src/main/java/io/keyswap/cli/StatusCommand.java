package io.keyswap.cli;

import io.keyswap.Keyswap;
import io.keyswap.model.Settings;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.Runner;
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
final class StatusCommand implements Callable<Integer> {
    /** Has the members of a {@link Status} that a script reads first. */
    record NoMigration(String table, @Nullable State state, String summary) {}

    @Mixin
    private final Subject subject = new Subject();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        if (subject.hasRunbook()) {
            return Report.of(subject.runner(common, settings -> settings).status())
                    .printTable(common.output(), StatusCommand::state, StatusCommand::note);
        }
        return subject.optionalTable().map(this::one).orElseGet(this::all);
    }

    private static String state(Runner.Standing standing) {
        return standing.status() == null ? "not started" : StatusText.state(standing.status());
    }

    private static String note(Runner.Standing standing) {
        Status status = standing.status();
        if (status == null) {
            return "";
        }
        return status.progress() != null
                ? ProgressDisplay.sentence(status.progress())
                : Objects.requireNonNullElse(standing.remark(), status.summary());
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
