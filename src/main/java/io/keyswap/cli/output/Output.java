package io.keyswap.cli.output;

import io.keyswap.model.KeyswapException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Prints a command's one result, as text or as one JSON document. Each method returns the exit code. */
public final class Output {
    /** The {@code error} member of a JSON document. */
    record Failure(KeyswapException.Kind kind, int exitCode, String message) {
        static Failure of(KeyswapException error) {
            return new Failure(
                    error.kind(), error.kind().exitCode(), Text.withoutPasswords(String.valueOf(error.getMessage())));
        }
    }

    private final Terminal terminal;
    private final boolean json;

    public Output(Terminal terminal, boolean json) {
        this.terminal = terminal;
        this.json = json;
    }

    /** @param result a record or a map */
    public int print(Object result, Supplier<String> text) {
        return printEither(() -> result, text);
    }

    /** For a document that is slow to make. */
    public int printEither(Supplier<Object> document, Supplier<String> text) {
        terminal.print(json ? JsonFormat.write(document.get()) : text.get());
        return 0;
    }

    public int print(Object result, Supplier<String> text, Optional<KeyswapException> error) {
        return error.isEmpty() ? print(result, text) : fail(result, text, error.get());
    }

    /** A result that is worth reading although the command did not succeed. */
    public int fail(Object result, Supplier<String> text, KeyswapException error) {
        Failure failure = Failure.of(error);
        if (json) {
            terminal.print(JsonFormat.write(JsonFormat.with(result, "error", failure)));
        } else {
            Optional.of(text.get()).filter(shown -> !shown.isEmpty()).ifPresent(terminal::print);
            terminal.tell(failure.message());
        }
        return failure.exitCode();
    }

    public int fail(KeyswapException error) {
        Failure failure = Failure.of(error);
        terminal.show(List.of());
        if (!json || !printed(failure)) {
            terminal.tell(failure.message());
        }
        return failure.exitCode();
    }

    private boolean printed(Failure failure) {
        try {
            terminal.print(JsonFormat.write(Map.of("error", failure)));
            return true;
        } catch (KeyswapException outputIsBroken) {
            return false;
        }
    }
}
