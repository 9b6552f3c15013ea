package io.keyswap.rehearsal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.model.KeyswapException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** pg_dump or pg_restore. Input and output stay in memory, since a dump can hold the passwords of foreign servers. */
final class ClientProgram {
    private static final Pattern MAJOR_VERSION = Pattern.compile("\\(PostgreSQL\\) (\\d+)");
    private static final Executor OWN_THREAD = task -> new Thread(task, "keyswap-pipe").start();

    /** How a run ended. */
    static final class Result {
        final int status;
        final byte[] output;
        final String errors;

        private Result(int status, byte[] output, String errors) {
            this.status = status;
            this.output = output;
            this.errors = errors;
        }

        String text() {
            return new String(output, UTF_8);
        }
    }

    private final Path file;
    private final Map<String, String> environment;
    private final Cancellation cancellation;

    private ClientProgram(Path file, Map<String, String> environment, Cancellation cancellation) {
        this.file = file;
        this.environment = environment;
        this.cancellation = cancellation;
    }

    /** The program on the PATH, which must not be older than the server. */
    static ClientProgram find(
            String name, int serverVersion, Map<String, String> environment, Cancellation cancellation) {
        String advice = " Install the client programs of PostgreSQL " + serverVersion
                + " or later, and put their directory first on the PATH.";
        Path file = Arrays.stream(environment.getOrDefault("PATH", "").split(File.pathSeparator))
                .filter(directory -> !directory.isEmpty())
                .flatMap(directory -> Stream.of(new File(directory, name), new File(directory, name + ".exe")))
                .filter(File::isFile)
                .map(File::toPath)
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow(() -> KeyswapException.refused(
                        "A rehearsal copies the schema with " + name + ", which is not on the PATH." + advice));
        ClientProgram program = new ClientProgram(file, environment, cancellation);
        Matcher version = MAJOR_VERSION.matcher(
                program.run(Map.of(), new byte[0], List.of("--version")).text());
        if (!version.find()) {
            throw KeyswapException.refused(file + " does not run, or does not tell its version." + advice);
        }
        if (Integer.parseInt(version.group(1)) < serverVersion) {
            throw KeyswapException.refused(file + " is version " + version.group(1) + ", which is too old for a"
                    + " PostgreSQL " + serverVersion + " server." + advice);
        }
        return program;
    }

    Result run(ConnectionSettings database, byte[] input, List<String> arguments) {
        return run(
                database.libpqEnvironment(),
                input,
                Stream.concat(Stream.of("--no-password"), arguments.stream()).toList());
    }

    Result succeed(ConnectionSettings database, byte[] input, List<String> arguments) {
        Result result = run(database, input, arguments);
        if (result.status != 0) {
            throw failure(result);
        }
        return result;
    }

    KeyswapException failure(Result result) {
        return KeyswapException.failed(file.getFileName() + " ended with status " + result.status + ":\n"
                + result.errors.strip().indent(2) + "The rehearsal changed nothing. Correct this and run it again.");
    }

    private Result run(Map<String, String> connection, byte[] input, List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(file.toString()));
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command);
        Map<String, String> variables = builder.environment();
        variables.clear();
        variables.putAll(environment);
        // Only the resolved settings may decide where it connects, and its messages are read in English.
        variables.keySet().removeIf(name -> name.startsWith("PG"));
        variables.putAll(connection);
        variables.put("LC_ALL", "C");
        cancellation.check();
        try {
            Process process = builder.start();
            Result result = cancellation.during(process::destroy, () -> converse(process, input));
            cancellation.check();
            return result;
        } catch (IOException e) {
            throw KeyswapException.failed("Cannot run " + file + ": " + e.getMessage(), e);
        }
    }

    private static Result converse(Process process, byte[] input) {
        OWN_THREAD.execute(() -> feed(process, input));
        CompletableFuture<byte[]> errors =
                CompletableFuture.supplyAsync(() -> drain(process.getErrorStream()), OWN_THREAD);
        byte[] output = drain(process.getInputStream());
        return new Result(process.onExit().join().exitValue(), output, new String(errors.join(), UTF_8));
    }

    private static void feed(Process process, byte[] input) {
        try (OutputStream pipe = process.getOutputStream()) {
            pipe.write(input);
        } catch (IOException ignored) {
            // A program that ends without reading everything says why in its status.
        }
    }

    private static byte[] drain(InputStream pipe) {
        try (pipe) {
            return pipe.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
