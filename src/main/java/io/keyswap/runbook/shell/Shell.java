package io.keyswap.runbook.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.keyswap.db.ShellWord;
import io.keyswap.model.KeyswapException;
import io.keyswap.runbook.notation.Units;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Runs the commands of hooks and health checks. Values reach them in the environment, never in the command's text. */
public final class Shell {
    /** A hook's psql is not keyswap, and should not look like it in pg_stat_activity. */
    public static final String APPLICATION_NAME = "keyswap-hook";

    static final boolean WINDOWS = System.getProperty("os.name").startsWith("Windows");
    private static final int LONGEST_LINE = 2_000;
    private static final Duration GRACE = Duration.ofSeconds(2);

    private final Path directory;
    private final StopSignal stop;

    public Shell(Path directory, StopSignal stop) {
        this.directory = directory;
        this.stop = stop;
    }

    /** Quotes a value as one word of a POSIX shell. */
    public static String word(String value) {
        return ShellWord.of(value);
    }

    /** @return how the command failed; empty if it exited with 0 */
    public Optional<String> run(
            String command, Map<String, String> environment, Duration timeout, Consumer<String> output) {
        stop.check();
        Process process = start(command, environment);
        Thread reader = new Thread(() -> forward(process, output), "keyswap-command-output");
        reader.setDaemon(true);
        reader.start();
        boolean inTime;
        try {
            inTime = stop.cancelling(() -> end(process), () -> waitFor(process, timeout));
        } finally {
            end(process);
        }
        try {
            // A process that the command left running may hold the pipe open for ever.
            reader.join(GRACE.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        if (inTime && process.exitValue() == 0) {
            return Optional.empty();
        }
        // Ctrl-C reaches the child before it reaches this program, and must not pass for a failed check.
        stop.sleep(Duration.ofMillis(inTime && process.exitValue() > 128 ? 1_000 : 250));
        return Optional.of(inTime ? "exited with " + process.exitValue() : "did not end within " + Units.text(timeout));
    }

    /** Whether this JVM can hand the text to a child. It would put a ? for what its locale lacks. */
    public static boolean canPass(String text) {
        return WINDOWS
                || Stream.of(Charset.defaultCharset(), Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8")))
                        .allMatch(charset -> charset.newEncoder().canEncode(text));
    }

    static ProcessBuilder builder(String command, Path directory, Map<String, String> environment) {
        // With -e a command of several lines fails when any of them does.
        ProcessBuilder builder = new ProcessBuilder(
                        WINDOWS ? List.of("cmd", "/c", command) : List.of("/bin/sh", "-ec", command))
                .directory(directory.toFile());
        // An inherited PGSERVICE would go before the variables that name the connection.
        builder.environment().keySet().removeIf(name -> name.startsWith("PG") && !environment.containsKey(name));
        // What is inherited unchanged keeps its exact bytes.
        environment.forEach((name, value) -> {
            if (!value.equals(System.getenv(name))) {
                builder.environment().put(name, value);
            }
        });
        return builder;
    }

    private Process start(String command, Map<String, String> environment) {
        ProcessBuilder builder = builder(command, directory, environment).redirectErrorStream(true);
        try {
            Process process = builder.start();
            process.getOutputStream().close();
            return process;
        } catch (IOException e) {
            throw KeyswapException.failed("Cannot start a shell in " + directory + ": " + e.getMessage(), e);
        }
    }

    static void end(Process process) {
        if (!process.isAlive()) {
            return;
        }
        List<ProcessHandle> family = Stream.concat(Stream.of(process.toHandle()), process.descendants())
                .toList();
        family.forEach(ProcessHandle::destroy);
        waitFor(process, GRACE);
        family.forEach(ProcessHandle::destroyForcibly);
        waitFor(process, GRACE);
    }

    private static boolean waitFor(Process process, Duration timeout) {
        try {
            return process.waitFor(timeout.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private static void forward(Process process, Consumer<String> output) {
        StringBuilder line = new StringBuilder();
        try (Reader text = new InputStreamReader(process.getInputStream(), UTF_8)) {
            for (int character = text.read(); character >= 0; character = text.read()) {
                if (character == '\n' || character == '\r') {
                    pass(line, output);
                } else if (line.length() < LONGEST_LINE) {
                    line.append((char) character);
                }
            }
        } catch (IOException ignored) {
            // The pipe closes when the process is ended, and its exit code tells the rest.
        }
        pass(line, output);
    }

    private static void pass(StringBuilder line, Consumer<String> output) {
        if (!line.isEmpty()) {
            output.accept(line.toString());
            line.setLength(0);
        }
    }
}
