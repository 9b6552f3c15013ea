package io.keyswap.cli;

import io.keyswap.cli.command.AbortCommand;
import io.keyswap.cli.command.ApproveCommand;
import io.keyswap.cli.command.CutoverCommand;
import io.keyswap.cli.command.DemoCommand;
import io.keyswap.cli.command.DropCopiesCommand;
import io.keyswap.cli.command.ExportCommand;
import io.keyswap.cli.command.FinalizeCommand;
import io.keyswap.cli.command.HistoryCommand;
import io.keyswap.cli.command.InitCommand;
import io.keyswap.cli.command.MappingCommand;
import io.keyswap.cli.command.PauseCommand;
import io.keyswap.cli.command.PlanCommand;
import io.keyswap.cli.command.RehearseCommand;
import io.keyswap.cli.command.ResumeCommand;
import io.keyswap.cli.command.RollbackCommand;
import io.keyswap.cli.command.RunCommand;
import io.keyswap.cli.command.ScanCommand;
import io.keyswap.cli.command.StatusCommand;
import io.keyswap.cli.command.ThrottleCommand;
import io.keyswap.cli.command.VerifyCommand;
import io.keyswap.cli.option.RootCommand;
import io.keyswap.cli.output.Output;
import io.keyswap.cli.output.Terminal;
import io.keyswap.model.KeyswapException;
import io.keyswap.runbook.file.Phase;
import io.keyswap.runbook.notation.Units;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.logging.LogManager;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point: picks the command, and turns every error into a message and an exit code. */
@Command(
        name = "keyswap",
        scope = ScopeType.INHERIT,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100,
        synopsisSubcommandLabel = "COMMAND",
        description = "Changes the type of a PostgreSQL primary key, and of every column that refers to it, while the"
                + " application keeps running.",
        optionListHeading = "%n",
        commandListHeading = "%nCommands:%n",
        footerHeading = "%nExamples:%n",
        footer = {
            "  keyswap plan orders --to bigint      see what would happen",
            "  keyswap run orders --to bigint       do the slow work, and stop at READY",
            "  keyswap cutover orders               swap the keys; rollback swaps them back",
            "  keyswap finalize orders              drop the old columns",
            "",
            "Connects as psql does: PGHOST, PGPORT, PGDATABASE, PGUSER, PGPASSWORD, ~/.pgpass, or --url.",
            "Exit codes: 0 done, 1 failed, 2 usage, 3 refused with nothing changed, 4 busy so try again."
        })
public final class Main implements Callable<Integer>, RootCommand {
    /** In the order of the help. */
    private static final List<Class<?>> COMMANDS = List.of(
            ScanCommand.class,
            PlanCommand.class,
            RehearseCommand.class,
            RunCommand.class,
            CutoverCommand.class,
            RollbackCommand.class,
            AbortCommand.class,
            FinalizeCommand.class,
            VerifyCommand.class,
            StatusCommand.class,
            ExportCommand.class,
            InitCommand.class,
            ApproveCommand.class,
            PauseCommand.class,
            ResumeCommand.class,
            ThrottleCommand.class,
            DropCopiesCommand.class,
            HistoryCommand.class,
            MappingCommand.class,
            DemoCommand.class,
            CompletionCommand.class);

    private final Terminal terminal;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            order = Integer.MAX_VALUE,
            description = "Show this help.")
    private boolean help;

    @Option(
            names = {"-V", "--version"},
            description = "Show the version.")
    private boolean version;

    @Option(names = "--json", hidden = true)
    private boolean json;

    private Main(Terminal terminal) {
        this.terminal = terminal;
    }

    public static void main(String[] arguments) {
        LogManager.getLogManager().reset();
        System.setProperty("org.jooq.no-logo", "true");
        System.setProperty("org.jooq.no-tips", "true");
        // Each saves picocli a search for classes at start-up.
        System.setProperty("picocli.disable.closures", "true");
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");

        Terminal terminal = Terminal.system();
        System.exit(terminal.interruption().guard(() -> execute(List.of(arguments), terminal), terminal::tell));
    }

    static int execute(List<String> given, Terminal terminal) {
        Output output = new Output(terminal, given.contains("--json"));
        try {
            List<String> arguments = Arguments.withHelpAsFlag(Arguments.decoded(given));
            List<Class<?>> named = COMMANDS.stream()
                    .filter(command -> arguments.indexOf(
                                    command.getAnnotation(Command.class).name())
                            == 0)
                    .toList();
            // Reading every command's flags is the larger part of start-up.
            CommandLine line = commandLine(terminal, named.isEmpty() ? COMMANDS : named);
            return dispatch(line, line.parseArgs(arguments.toArray(String[]::new)));
        } catch (ParameterException e) {
            return output.fail(usage(e));
        } catch (KeyswapException e) {
            return output.fail(e);
        } catch (Exception | Error e) {
            return output.fail(KeyswapException.failed(
                    "keyswap stopped on an error that it did not expect: " + e + origin(e)
                            + "\nEvery command is safe to repeat. Run keyswap status to see where the migration stands.",
                    e));
        } finally {
            terminal.flush();
        }
    }

    /** Every command with its flags, for completion. */
    static CommandLine commandLine(Terminal terminal) {
        return commandLine(terminal, COMMANDS);
    }

    @Override
    public Terminal terminal() {
        return terminal;
    }

    @Override
    public Integer call() {
        Output output = new Output(terminal, json);
        if (version) {
            String number =
                    Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "unpackaged");
            return output.print(Map.of("version", number), () -> "keyswap " + number);
        }
        return output.fail(KeyswapException.usage("Name a command.\n"
                + commandLine(terminal)
                        .getUsageMessage(CommandLine.Help.Ansi.OFF)
                        .stripTrailing()));
    }

    private static CommandLine commandLine(Terminal terminal, List<Class<?>> commands) {
        CommandLine line = new CommandLine(new Main(terminal));
        commands.forEach(line::addSubcommand);
        return line.setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpLongOptionsMaxWidth(30)
                .registerConverter(Duration.class, Units::duration)
                .registerConverter(Phase.class, text -> Units.choice(Phase.class, text))
                .setOut(terminal.out())
                .setErr(terminal.err());
    }

    private static int dispatch(CommandLine line, CommandLine.ParseResult parsed) throws Exception {
        if (((Main) line.getCommand()).json && parsed.hasSubcommand()) {
            throw KeyswapException.usage("Put --json after the command's name.");
        }
        try {
            return new CommandLine.RunLast().execute(parsed);
        } catch (CommandLine.ExecutionException e) {
            throw e.getCause() instanceof Exception cause ? cause : e;
        }
    }

    private static KeyswapException usage(ParameterException error) {
        CommandSpec command = error.getCommandLine().getCommandSpec();
        String message = String.valueOf(error.getMessage());
        if (error instanceof UnmatchedArgumentException unmatched
                && !unmatched.getUnmatched().isEmpty()) {
            message = Arguments.unknown(unmatched.getUnmatched().get(0), command);
        } else if (error.getCause() instanceof KeyswapException cause
                && error.getArgSpec() instanceof CommandLine.Model.OptionSpec option) {
            message = option.longestName() + ": " + cause.getMessage();
        }
        return KeyswapException.usage(message + "\nSee " + command.qualifiedName() + " --help.");
    }

    private static String origin(Throwable error) {
        return Arrays.stream(error.getStackTrace())
                .filter(frame -> frame.getClassName().startsWith("io.keyswap"))
                .findFirst()
                .map(frame -> " (" + frame.getFileName() + ":" + frame.getLineNumber() + ")")
                .orElse("");
    }
}
