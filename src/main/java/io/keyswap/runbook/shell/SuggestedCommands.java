package io.keyswap.runbook.shell;

import io.keyswap.db.ShellWord;
import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Makes the commands that keyswap suggests reach the migration that this command reached. The library's messages name
 * only a table, since it knows neither the runbook nor the URL.
 *
 * @param runbook the words that pick the runbook's key and target, or empty
 * @param url the flag to add to those, or empty
 * @param bareUrl the flag to add to a table's name, or empty
 */
public record SuggestedCommands(String runbook, String url, String bareUrl) {
    public static final String UNKNOWN_URL = " --url URL";

    private static final Pattern COMMAND =
            Pattern.compile("keyswap (?:(plan|run|cutover|rollback|abort|finalize|resume|approve|status) "
                    + "('[^']*'(?:\\\\''[^']*')*|\\w+\\.\\w+|\\w+(?= --to))|status(?! -))");

    public static SuggestedCommands connecting(@Nullable String url) {
        return new SuggestedCommands("", urlFlag(url), urlFlag(url));
    }

    /** With a space before it, and without a password. Empty for null. */
    public static String urlFlag(@Nullable String url) {
        return url == null
                ? ""
                : ConnectionSettings.withoutSecrets(url)
                        .map(printable -> " --url " + ShellWord.of(printable))
                        .orElse(UNKNOWN_URL);
    }

    /** A command of the runbook. */
    public String of(String verb) {
        return "keyswap " + verb + " " + runbook + url;
    }

    public String adapt(String text) {
        return COMMAND.matcher(text).replaceAll(command -> {
            String verb = Objects.requireNonNullElse(command.group(1), "status");
            // A run with flags of its own is another migration than the runbook's.
            return Matcher.quoteReplacement(
                    runbook.isEmpty() || verb.equals("run") ? command.group() + bareUrl : of(verb));
        });
    }

    public Outcome adapt(Outcome outcome) {
        return new Outcome(adapt(outcome.message()), outcome.changed(), outcome.status(), outcome.lockHeldMillis());
    }

    public KeyswapException adapt(KeyswapException error) {
        return reworded(error, adapt(String.valueOf(error.getMessage())));
    }

    /** An error of the same kind. */
    public static KeyswapException reworded(KeyswapException error, String message) {
        return switch (error.kind()) {
            case FAILED -> KeyswapException.failed(message, error.getCause());
            case USAGE -> KeyswapException.usage(message);
            case REFUSED -> KeyswapException.refused(message);
            case BUSY -> KeyswapException.busy(message);
        };
    }
}
