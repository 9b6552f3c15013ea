package io.keyswap.compatibility;

import io.keyswap.cli.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/** One command, in this JVM or else from the released jar. It reaches no server but the one that it names. */
record KeyswapCommand(IntSupplier ending, Callable<String> printed, Runnable stop) implements AutoCloseable {
    static KeyswapCommand start(Path directory, List<String> arguments) throws IOException {
        if (Promises.RELEASED_JAR.isEmpty()) {
            Invocation invocation = Invocation.offline(arguments.toArray(String[]::new));
            return new KeyswapCommand(invocation::exitCode, invocation::out, invocation::interrupt);
        }
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-jar",
                Promises.RELEASED_JAR.get().toString()));
        command.addAll(arguments);
        Path output = Files.createTempFile(directory, "output", "");
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectOutput(output.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        builder.environment().keySet().removeIf(name -> name.startsWith("PG"));
        Process process = builder.start();
        process.getOutputStream().close();
        return new KeyswapCommand(
                () -> process.onExit().orTimeout(3, TimeUnit.MINUTES).join().exitValue(),
                () -> Files.readString(output),
                process::destroy);
    }

    /** Waits for the end. */
    int exitCode() {
        return ending.getAsInt();
    }

    String output() throws IOException {
        exitCode();
        try {
            return printed.call();
        } catch (Exception e) {
            throw new IOException(e);
        }
    }

    @Override
    public void close() {
        stop.run();
    }
}
