package io.keyswap.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.keyswap.model.KeyswapException;
import io.keyswap.runbook.notation.Spelling;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/** The words of the command line, before and after picocli reads them. */
final class Arguments {
    private static final char UNDECODABLE = '\uFFFD';

    private Arguments() {}

    /** Under the C locale of cron and containers, Java loses all that is not ASCII. Linux still has the bytes. */
    static List<String> decoded(List<String> arguments) {
        if (isWhole(arguments)) {
            return arguments;
        }
        try {
            String line = new String(Files.readAllBytes(Path.of("/proc/self/cmdline")), UTF_8);
            List<String> all = List.of(line.split("\0", -1));
            List<String> own = all.subList(Math.max(0, all.size() - 1 - arguments.size()), all.size() - 1);
            if (isWhole(own) && ascii(own).equals(ascii(arguments))) {
                return own;
            }
        } catch (IOException ignored) {
            // Other systems have no such file, and get the advice below.
        }
        throw KeyswapException.usage("An argument has characters that this locale cannot read. Write it in UTF-8, and"
                + " set LC_ALL to a UTF-8 locale such as C.UTF-8.");
    }

    /** {@code help run} means {@code run --help}. */
    static List<String> withHelpAsFlag(List<String> arguments) {
        if (arguments.indexOf("help") != 0) {
            return arguments;
        }
        return arguments.size() == 1 ? List.of("--help") : List.of(arguments.get(1), "--help");
    }

    /** Explains a word that the command does not take. It never quotes a flag's value, which may be a password. */
    static String unknown(String word, CommandSpec command) {
        if (word.startsWith("-")) {
            String flag = word.startsWith("--") ? word.split("=", 2)[0] : word.substring(0, Math.min(2, word.length()));
            if (command.parent() == null && List.of("--url", "-f", "--file").contains(flag)) {
                return "Put " + flag + " after the command's name.";
            }
            return "Unknown flag " + flag + "."
                    + suggestion(flag, List.copyOf(command.optionsMap().keySet()));
        }
        if (word.contains("://") || word.startsWith("jdbc:")) {
            return "Give the connection URL after --url.";
        }
        return command.parent() == null
                ? "Unknown command " + word + "."
                        + suggestion(word, List.copyOf(command.subcommands().keySet()))
                : "Unexpected argument " + word + ". Put quotes around a value that has spaces.";
    }

    private static String suggestion(String word, List<String> known) {
        return Spelling.nearest(word, known)
                .map(meant -> " Did you mean " + meant + "?")
                .orElse("");
    }

    private static boolean isWhole(List<String> arguments) {
        return arguments.stream().allMatch(argument -> argument.indexOf(UNDECODABLE) < 0);
    }

    private static List<String> ascii(List<String> arguments) {
        return arguments.stream()
                .map(argument -> argument.replaceAll("\\P{ASCII}", ""))
                .toList();
    }
}
