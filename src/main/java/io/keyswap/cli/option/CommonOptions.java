package io.keyswap.cli.option;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.Keyswap;
import io.keyswap.cli.output.Output;
import io.keyswap.cli.output.ProgressDisplay;
import io.keyswap.cli.output.Terminal;
import io.keyswap.db.ShellWord;
import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Settings;
import io.keyswap.runbook.shell.SuggestedCommands;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** The mixin of every command: where to connect, and how to print. A command reports an error by throwing it. */
public final class CommonOptions {
    /** Beside the workers'. The pool opens only those that are asked for. */
    private static final int SPARE_CONNECTIONS = 4;

    @CommandLine.Spec(CommandLine.Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    @Option(
            names = "--url",
            paramLabel = "URL",
            order = 900,
            description = "postgres://user@host:5432/database, a jdbc: URL or key=value pairs. The PG* variables and"
                    + " ~/.pgpass give what it leaves out.")
    private @Nullable String url;

    @Option(names = "--json", order = 901, description = "Print the result, or the error, as one JSON document.")
    private boolean json;

    @Nullable
    public String url() {
        return url;
    }

    public boolean json() {
        return json;
    }

    public Terminal terminal() {
        return RootCommand.terminalOf(Objects.requireNonNull(command));
    }

    public Map<String, String> environment() {
        return terminal().environment();
    }

    public Output output() {
        return new Output(terminal(), json);
    }

    /** Shows steps and progress on standard error: bars on a terminal, plain lines in a log. */
    public Listener listener() {
        return new ProgressDisplay(terminal()).listener("");
    }

    /** Connects, and does work that shows its progress and that Ctrl-C stops cleanly. */
    public <T> T withKeyswap(Settings settings, Function<Keyswap, T> work) {
        return withDatabase(settings, database -> work.apply(database.keyswap()));
    }

    public <T> T withDatabase(Settings settings, Function<Database, T> work) {
        try (HikariDataSource pool =
                        ConnectionSettings.resolve(url, environment()).open(settings.workers() + SPARE_CONNECTIONS);
                Keyswap keyswap = Keyswap.using(pool)) {
            terminal().interruption().onStop(keyswap::cancel);
            return work.apply(new Database(keyswap.with(settings.listener(listener())), pool, commands()));
        } catch (KeyswapException error) {
            throw commands().adapt(error);
        }
    }

    public SuggestedCommands commands() {
        return SuggestedCommands.connecting(url);
    }

    /** The flags that were given, ready to paste, each with a space before it. */
    public String flags(Predicate<String> wanted) {
        Map<OptionSpec, Iterator<String>> values = new HashMap<>();
        return Objects.requireNonNull(command).commandLine().getParseResult().matchedOptions().stream()
                .filter(flag -> wanted.test(flag.longestName()))
                .map(flag -> flag.arity().max() == 0
                        ? " " + flag.longestName()
                        : " "
                                + ShellWord.flag(
                                        flag.longestName(),
                                        values.computeIfAbsent(flag, given -> given.originalStringValues()
                                                        .iterator())
                                                .next()))
                .collect(Collectors.joining());
    }
}
