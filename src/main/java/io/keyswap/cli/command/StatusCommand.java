package io.keyswap.cli.command;

import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.Database;
import io.keyswap.cli.option.TableOrRunbook;
import io.keyswap.cli.output.MigrationView;
import io.keyswap.cli.output.ProgressDisplay;
import io.keyswap.cli.output.PrometheusText;
import io.keyswap.cli.output.RunbookReport;
import io.keyswap.cli.output.StatusText;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.KeyResult;
import io.keyswap.runbook.RunbookRunner;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "status",
        description = "Show where migrations stand, their progress and the next command.",
        footer = {
            "  keyswap status",
            "  keyswap status orders --json",
            "  keyswap status --format prometheus > keyswap.prom"
        })
public final class StatusCommand implements Callable<Integer> {
    enum Format {
        TEXT,
        PROMETHEUS
    }

    /** Has the members of a {@link Status} that a script reads first. */
    record NoMigration(String table, @Nullable State state, String summary) {}

    @Mixin
    private final TableOrRunbook.One subject = new TableOrRunbook.One();

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            order = 100,
            description = "text, or prometheus for a textfile collector.")
    private Format format = Format.TEXT;

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        if (format == Format.PROMETHEUS && common.json()) {
            throw KeyswapException.usage("Give only one of --json and --format prometheus.");
        }
        if (subject.hasRunbook()) {
            List<KeyResult<RunbookRunner.KeyStatus>> rows =
                    subject.runner(common, settings -> settings).status();
            return format == Format.PROMETHEUS
                    ? RunbookReport.of(rows).print(common.output(), () -> metrics(rows))
                    : RunbookReport.of(rows).printTable(common.output(), StatusCommand::state, StatusCommand::note);
        }
        Optional<String> table = subject.optionalTable();
        return common.withDatabase(Settings.defaults(), database -> {
            List<MigrationView> views = database.views(
                    table.isEmpty()
                            ? database.keyswap().status()
                            : database.keyswap().status(table.get()).stream().toList());
            if (format == Format.PROMETHEUS) {
                return common.output().print(views, () -> metrics(database, views));
            }
            return table.isEmpty() ? all(views) : one(table.get(), views);
        });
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

    private int one(String table, List<MigrationView> views) {
        if (views.isEmpty()) {
            NoMigration none = new NoMigration(
                    table,
                    null,
                    table + " has no migration of its own key. Leave the table out to see every migration.");
            return common.output().print(none, none::summary);
        }
        return common.output().printEither(views.get(0)::document, () -> StatusText.detail(views.get(0)));
    }

    private int all(List<MigrationView> views) {
        return common.output()
                .printEither(
                        () -> Map.of(
                                "migrations",
                                views.stream().map(MigrationView::document).toList()),
                        () -> views.isEmpty() ? "This database has no migration." : StatusText.table(views));
    }

    private static String metrics(Database database, List<MigrationView> views) {
        PrometheusText metrics = new PrometheusText();
        Map<String, String> place = Map.of("database", database.name());
        views.forEach(view -> metrics.add(place, view.status(), view.gate()));
        return metrics.text();
    }

    private String metrics(List<KeyResult<RunbookRunner.KeyStatus>> rows) {
        PrometheusText metrics = new PrometheusText();
        for (KeyResult<RunbookRunner.KeyStatus> row : rows) {
            RunbookRunner.KeyStatus key = row.result();
            if (key != null && key.status() != null) {
                metrics.add(
                        Map.of(
                                "runbook",
                                String.valueOf(subject.runbook().file().getFileName()),
                                "target",
                                row.target()),
                        key.status(),
                        key.gate());
            }
        }
        return metrics.text();
    }
}
