package io.keyswap.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Starts the program as the release archive does, under the C locale. */
@EnabledOnOs(OS.LINUX)
class LauncherTest {
    /** Spelled in octal, so that this JVM's own locale does not matter. */
    private static final String INIT = " init \"$(printf 'caf\\303\\251 *')\" --to bigint -f -";

    @TempDir
    Path folder;

    @BeforeEach
    void install() throws IOException {
        Path bin = Files.createDirectories(folder.resolve("my tools/bin"));
        Files.copy(Path.of("src/release/keyswap"), bin.resolve("keyswap"), StandardCopyOption.COPY_ATTRIBUTES);
        Files.createSymbolicLink(folder.resolve("link"), Path.of("my tools/bin/keyswap"));

        // The real jar is built after the tests. This one points at the same classes.
        Manifest manifest = new Manifest();
        Attributes attributes = manifest.getMainAttributes();
        attributes.put(Attributes.Name.MANIFEST_VERSION, "1.0");
        attributes.put(Attributes.Name.MAIN_CLASS, Main.class.getName());
        attributes.put(
                Attributes.Name.CLASS_PATH,
                Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                        .map(entry -> Path.of(entry).toUri().toString())
                        .collect(Collectors.joining(" ")));
        Path jar = Files.createDirectories(bin.resolveSibling("lib")).resolve("keyswap.jar");
        new JarOutputStream(Files.newOutputStream(jar), manifest).close();
    }

    @Test
    void worksThroughALinkAndKeepsArgumentsWhole() throws IOException, InterruptedException {
        assertThat(shell("./link" + INIT, 0)).contains("- table: café *\n");
    }

    @Test
    void theJarAloneKeepsThemToo() throws IOException, InterruptedException {
        assertThat(shell("\"$JAVA_HOME/bin/java\" -jar 'my tools/lib/keyswap.jar'" + INIT, 0))
                .contains("- table: café *\n");
    }

    @Test
    void saysWhenJavaIsMissing() throws IOException, InterruptedException {
        assertThat(shell("JAVA_HOME=$PWD ./link status", 1)).startsWith("keyswap needs Java 17 or later.");
    }

    private String shell(String command, int exitCode) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder("/bin/sh", "-c", command)
                .directory(folder.toFile())
                .redirectErrorStream(true);
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().put("LC_ALL", "C");
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isEqualTo(exitCode);
        return output;
    }
}
