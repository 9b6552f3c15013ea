package io.keyswap.cli.command;

import io.keyswap.cli.option.RootCommand;
import io.keyswap.cli.output.Output;
import io.keyswap.cli.output.ProgressDisplay;
import io.keyswap.cli.output.Terminal;
import io.keyswap.cli.output.Text;
import io.keyswap.demo.Demo;
import io.keyswap.demo.DemoReport;
import io.keyswap.demo.DemoReport.Key;
import io.keyswap.demo.DemoReport.Phase;
import io.keyswap.demo.DemoReport.Traffic;
import io.keyswap.model.KeyswapException;
import io.keyswap.runbook.notation.Units;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

@Command(
        name = "demo",
        description = "Migrate a key under live traffic on a temporary PostgreSQL, and print what was measured.",
        footer = {"  keyswap demo", "  keyswap demo --rows 1000000"})
public final class DemoCommand implements Callable<Integer> {
    @CommandLine.Spec
    private @Nullable CommandSpec command;

    @Option(
            names = "--rows",
            paramLabel = "N",
            order = 100,
            description = "Rows in each of the two tables. Default: " + Demo.DEFAULT_ROWS + ".")
    private @Nullable String rows;

    // Not CommonOptions: the demo connects to no database of the user's, so it has no --url.
    @Option(names = "--json", order = 901, description = "Print the result, or the error, as one JSON document.")
    private boolean json;

    @Override
    public Integer call() {
        Terminal terminal = RootCommand.terminalOf(Objects.requireNonNull(command));
        Demo demo = new Demo(
                rows == null ? Demo.DEFAULT_ROWS : Units.count(rows), new ProgressDisplay(terminal).listener(""));
        terminal.interruption().onStop(demo::cancel);
        DemoReport report = demo.run();
        Output output = new Output(terminal, json);
        return report.passed()
                ? output.print(report, () -> render(report))
                : output.fail(
                        report,
                        () -> render(report),
                        KeyswapException.failed(
                                "The demo lost a write or failed a client. Please report this output."));
    }

    private static String render(DemoReport report) {
        double longestWait = report.phases().stream()
                .mapToDouble(Phase::longestWaitMillis)
                .max()
                .orElse(0);
        return String.join(
                "\n",
                "",
                Text.table(
                        List.of("COMMAND", "TIME", "LOCKS HELD", "LONGEST CLIENT WAIT"),
                        report.phases().stream().map(DemoCommand::cells).toList()),
                "",
                Text.table(
                        List.of("CLIENT", "TRANSACTIONS", "ERRORS"),
                        report.clients().stream().map(DemoCommand::cells).toList()),
                "",
                "Server:        PostgreSQL " + report.serverVersion() + " without fsync, as a table owner",
                "Rows:          " + Text.number(report.rows()),
                "Lost writes:   " + Text.number(report.lostWrites()),
                "Longest wait:  " + Text.millis(longestWait),
                "Key index:     " + size(report.before()) + " before, " + size(report.after()) + " after");
    }

    private static List<String> cells(Phase phase) {
        return List.of(
                phase.name(),
                Units.text(phase.time()),
                phase.lockHeldMillis() == null ? "" : Text.millis(phase.lockHeldMillis()),
                Text.millis(phase.longestWaitMillis()));
    }

    private static List<String> cells(Traffic client) {
        return List.of(
                client.name(),
                Text.number(client.transactions()),
                Text.number(client.errors()) + (client.firstError() == null ? "" : ", first: " + client.firstError()));
    }

    private static String size(Key key) {
        return Units.size(key.indexBytes()) + " as " + key.type();
    }
}
