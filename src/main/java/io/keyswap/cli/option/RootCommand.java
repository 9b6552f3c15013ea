package io.keyswap.cli.option;

import io.keyswap.cli.output.Terminal;
import picocli.CommandLine.Model.CommandSpec;

/** The command above all others, from which they get the terminal. */
public interface RootCommand {
    Terminal terminal();

    static Terminal terminalOf(CommandSpec command) {
        return ((RootCommand) command.root().userObject()).terminal();
    }
}
