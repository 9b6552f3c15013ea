package io.keyswap.cli.command;

import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.TableOrRunbook;
import io.keyswap.cli.output.RunbookReport;
import io.keyswap.cli.output.Text;
import io.keyswap.model.Event;
import io.keyswap.model.Settings;
import io.keyswap.runbook.KeyResult;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "history",
        description = "Show who ran what, when, and how long each lock was held.",
        footer = "  keyswap history orders")
public final class HistoryCommand implements Callable<Integer> {
    @Mixin
    private final TableOrRunbook.One subject = new TableOrRunbook.One();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        if (subject.hasRunbook()) {
            List<KeyResult<List<Event>>> rows =
                    subject.runner(common, settings -> settings).each((keyswap, key) -> keyswap.history(key.table()));
            return new RunbookReport<>(rows, events -> Map.of("events", events), events -> Optional.empty())
                    .printSections(common.output(), (row, events) -> text("This table", events), "");
        }
        String table = subject.table();
        List<Event> events = common.withKeyswap(Settings.defaults(), keyswap -> keyswap.history(table));
        return common.output().print(Map.of("events", events), () -> text(table, events));
    }

    private static String text(String table, List<Event> events) {
        if (events.isEmpty()) {
            return table + " has no migration.";
        }
        return Text.table(
                List.of("TIME", "USER", "ACTION", "LOCK HELD", "DETAIL"),
                events.stream()
                        .map(event -> List.of(
                                Text.time(event.at()),
                                event.user(),
                                event.action(),
                                event.lockHeldMillis() == null ? "" : Text.millis(event.lockHeldMillis()),
                                event.detail()))
                        .toList());
    }
}
