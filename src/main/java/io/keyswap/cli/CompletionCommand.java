package io.keyswap.cli;

import io.keyswap.cli.option.CommonOptions;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "completion",
        description = "Print the script that completes commands and flags in bash and zsh.",
        footer = {
            "  source <(keyswap completion)",
            "  keyswap completion > ~/.local/share/bash-completion/completions/keyswap"
        })
final class CompletionCommand implements Callable<Integer> {
    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        String script = AutoComplete.bash("keyswap", Main.commandLine(common.terminal()));
        return common.output().print(Map.of("script", script), script::stripTrailing);
    }
}
