package io.keyswap.cli.option;

import io.keyswap.cli.output.ProgressDisplay;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.runbook.RunbookRunner;
import io.keyswap.runbook.file.Runbook;
import java.io.File;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The mixin that says what a command works on: a table, or the keys of a runbook. */
public abstract class TableOrRunbook {
    /** For the commands on a migration that exists. */
    public static final class One extends TableOrRunbook {
        @Parameters(
                arity = "0..1",
                paramLabel = "TABLE",
                description = {TABLE, PICKS})
        private @Nullable String table;

        @Override
        List<String> words() {
            return Stream.ofNullable(table).toList();
        }
    }

    /** For the commands that describe a migration. */
    public static final class Several extends TableOrRunbook {
        @Parameters(
                arity = "0..*",
                paramLabel = "TABLE",
                description = {TABLE, "Several integer keys make one migration.", PICKS})
        private List<String> tables = new ArrayList<>();

        @Override
        List<String> words() {
            return tables;
        }
    }

    private static final String TABLE = "The key's table, written as in SQL.";
    private static final String PICKS = "With -f it picks one of the runbook's keys.";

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

    abstract List<String> words();

    public boolean hasRunbook() {
        if (file().isEmpty() && !only.isEmpty()) {
            throw KeyswapException.usage("--only picks among the databases or schemas of a runbook. Name one with -f.");
        }
        return file().isPresent();
    }

    public Optional<String> optionalTable() {
        return TableNames.atMostOne(tables());
    }

    /** The tables, without a runbook that was named in their place. */
    private List<String> tables() {
        return words().subList(file == null && file().isPresent() ? 1 : 0, words().size());
    }

    /** A table can be called yaml too, so such a word is a runbook only if it is a file or has a folder. */
    private Optional<Path> file() {
        return Optional.ofNullable(file).or(() -> words().stream()
                .limit(1)
                .filter(word ->
                        word.matches("(?i)[^:\"]*\\.(ya?ml|json)") && (word.contains("/") || new File(word).isFile()))
                .map(Path::of)
                .findFirst());
    }

    public String table() {
        return keys().get(0);
    }

    /** The tables of one migration. */
    public List<String> keys() {
        if (hasRunbook()) {
            throw KeyswapException.usage("This command takes no runbook. Name the table, and give its flags.");
        }
        if (tables().isEmpty()) {
            throw KeyswapException.usage("Name the table, or a runbook with -f.");
        }
        return TableNames.checked(tables());
    }

    public Runbook runbook() {
        if (runbook == null) {
            runbook = Runbook.read(file().orElseThrow());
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
                        optionalTable().orElse(null),
                        only,
                        flags.apply(runbook().settings()),
                        new ProgressDisplay(common.terminal())::listener),
                InstantSource.system());
        common.terminal().interruption().onStop(runner::cancel);
        return runner;
    }
}
