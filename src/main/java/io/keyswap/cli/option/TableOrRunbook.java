package io.keyswap.cli.option;

import io.keyswap.cli.output.ProgressDisplay;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.runbook.RunbookRunner;
import io.keyswap.runbook.file.Runbook;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The mixin that says what a command works on: a table, or the keys of a runbook. */
public final class TableOrRunbook {
    @Parameters(
            arity = "0..1",
            paramLabel = "TABLE",
            description = {"The key's table, written as in SQL.", "With -f it picks one of the runbook's keys."})
    private @Nullable String table;

    @Option(
            names = {"-f", "--file"},
            paramLabel = "FILE",
            order = 10,
            description = "Follow this runbook.")
    private @Nullable Path file;

    @Option(
            names = "--only",
            paramLabel = "NAME",
            order = 11,
            description = "With -f: work on this database or schema only. Repeatable.")
    private List<String> only = new ArrayList<>();

    private @Nullable Runbook runbook;

    public boolean hasRunbook() {
        if (file == null && !only.isEmpty()) {
            throw KeyswapException.usage("--only picks among the databases or schemas of a runbook. Name one with -f.");
        }
        return file != null;
    }

    public Optional<String> optionalTable() {
        return Optional.ofNullable(table);
    }

    public String table() {
        if (hasRunbook()) {
            throw KeyswapException.usage("This command takes no runbook. Name the table, and give its flags.");
        }
        return optionalTable().orElseThrow(() -> KeyswapException.usage("Name the table, or a runbook with -f."));
    }

    public Runbook runbook() {
        if (runbook == null) {
            runbook = Runbook.read(Objects.requireNonNull(file));
        }
        return runbook;
    }

    /** @param flags applies the command's flags, which go before the file's settings */
    public RunbookRunner runner(CommonOptions common, UnaryOperator<Settings> flags) {
        RunbookRunner runner = new RunbookRunner(
                runbook(),
                new RunbookRunner.Request(
                        common.url(),
                        common.environment(),
                        table,
                        only,
                        flags.apply(runbook().settings()),
                        new ProgressDisplay(common.terminal())::listener),
                InstantSource.system());
        common.terminal().interruption().onStop(runner::cancel);
        return runner;
    }
}
