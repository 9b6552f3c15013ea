package io.keyswap.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.abort;

import io.keyswap.testing.Programs;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** A running script of src/test/clients, which evaluates one line at a time on one connection. */
final class Interpreter implements AutoCloseable {
    static final Path SCRIPTS = Path.of("src/test/clients").toAbsolutePath();

    private final Process process;
    private final Writer input;
    private final BufferedReader output;

    Interpreter(String program, String script, Path directory, Map<String, String> environment) {
        ProcessBuilder builder = new ProcessBuilder(
                        program, SCRIPTS.resolve(script).toString())
                .directory(directory.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        builder.environment().putAll(environment);
        try {
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        input = process.outputWriter(UTF_8);
        output = process.inputReader(UTF_8);
    }

    /** The program of the PATH, or else Debian's own, if it can run a line of code. Otherwise the test is skipped. */
    static String require(String name, String flag, String code) {
        Map<String, String> environment =
                Map.of("NODE_PATH", SCRIPTS.resolve("node_modules").toString());
        return Stream.of(Programs.find(name).orElse(Path.of("/usr/bin", name)), Path.of("/usr/bin", name))
                .filter(Files::isExecutable)
                .map(Path::toString)
                .filter(program ->
                        Programs.run(List.of(program, flag, code), environment).exitCode() == 0)
                .findFirst()
                .orElseGet(() -> abort("This client is not installed. Run .ci/install-clients."));
    }

    /** The line's value, or its error. */
    String evaluate(String line) {
        try {
            input.write(line + "\n");
            input.flush();
            return Objects.requireNonNull(output.readLine(), "The client has ended.");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
