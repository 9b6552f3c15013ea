package io.keyswap.cli.option;

import io.keyswap.Keyswap;
import io.keyswap.cli.output.Output;
import io.keyswap.cli.output.ProgressDisplay;
import io.keyswap.cli.output.Terminal;
import io.keyswap.model.Listener;
import io.keyswap.model.Settings;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The mixin of every command: where to connect, and how to print. A command reports an error by throwing it. */
public final class CommonOptions {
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
        try (Keyswap keyswap = Keyswap.connect(url, environment())) {
            terminal().interruption().onStop(keyswap::cancel);
            return work.apply(keyswap.with(settings.listener(listener())));
        }
    }
}
