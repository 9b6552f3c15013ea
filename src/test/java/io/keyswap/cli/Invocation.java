package io.keyswap.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.keyswap.cli.output.Terminal;
import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.testing.TestDatabase;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.assertj.core.api.Assertions;
import org.awaitility.Awaitility;

/** One command line, run in this JVM on a thread of its own. */
public final class Invocation {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** For commands that should end before they connect: if one does not, it finds no server. */
    private static final Map<String, String> NO_SERVER =
            Map.of("PGHOST", "/nonexistent", "PATH", System.getenv().getOrDefault("PATH", ""));

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();
    private final Terminal terminal;
    private final CompletableFuture<Integer> exitCode;

    private Invocation(
            Map<String, String> environment, String typed, Set<Terminal.Channel> interactive, String... arguments) {
        terminal = new Terminal(environment, new ByteArrayInputStream(typed.getBytes(UTF_8)), out, err, interactive);
        exitCode = CompletableFuture.supplyAsync(
                () -> Main.execute(List.of(arguments), terminal), task -> new Thread(task).start());
    }

    public static Invocation offline(String... arguments) {
        return new Invocation(NO_SERVER, "", Set.of(), arguments);
    }

    public static Invocation start(TestDatabase database, String... arguments) {
        return new Invocation(environment(database), "", Set.of(), arguments);
    }

    public static Invocation onTerminal(TestDatabase database, String typed, String... arguments) {
        return new Invocation(environment(database), typed, EnumSet.allOf(Terminal.Channel.class), arguments);
    }

    public static Map<String, String> environment(TestDatabase database) {
        return ConnectionSettings.resolve(database.url(), Map.of()).libpqEnvironment();
    }

    /** Waits for the end. */
    public int exitCode() {
        return exitCode.orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    }

    /** Waits for the end, and checks the exit code. */
    public Invocation exits(int expected) {
        int actual = exitCode();
        Assertions.assertThat(actual).as("exit code after%n%s%s", err(), out()).isEqualTo(expected);
        return this;
    }

    /** Waits for these words on standard error. */
    public Invocation says(String words) {
        Awaitility.await()
                .atMost(PATIENCE)
                .pollInterval(Duration.ofMillis(20))
                .until(() -> exitCode.isDone() || err().contains(words));
        Assertions.assertThat(err()).contains(words);
        return this;
    }

    /** What Ctrl-C does. */
    public Invocation interrupt() {
        terminal.interruption().stop();
        return this;
    }

    public String out() {
        return out.toString(UTF_8);
    }

    public String err() {
        return err.toString(UTF_8);
    }

    /** Standard output, which must be exactly one document. */
    public JsonNode json() {
        try {
            return new ObjectMapper()
                    .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .readTree(out());
        } catch (JsonProcessingException e) {
            throw new AssertionError("Not one JSON document: " + out(), e);
        }
    }
}
