package io.keyswap.compatibility;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** One command in a JVM of its own, as a script would run it. It sees no {@code PG*} variable. */
final class KeyswapProcess implements AutoCloseable {
    private final Process process;
    private final Path output;

    KeyswapProcess(Path directory, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC"));
        command.addAll(Promises.RELEASED_JAR
                .map(jar -> List.of("-jar", jar.toString()))
                .orElse(List.of("-cp", System.getProperty("java.class.path"), "io.keyswap.cli.Main")));
        command.addAll(arguments);
        output = Files.createTempFile(directory, "output", "");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectOutput(output.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        builder.environment().keySet().removeIf(name -> name.startsWith("PG"));
        process = builder.start();
        process.getOutputStream().close();
    }

    /** Waits for the end. */
    int exitCode() {
        return process.onExit().orTimeout(3, TimeUnit.MINUTES).join().exitValue();
    }

    String output() throws IOException {
        exitCode();
        return Files.readString(output);
    }

    @Override
    public void close() {
        process.destroy();
    }
}
