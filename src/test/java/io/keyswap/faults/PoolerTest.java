package io.keyswap.faults;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static io.keyswap.testing.MigrationTest.assertEnds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.Keyswap;
import io.keyswap.db.Session;
import io.keyswap.model.Stage;
import io.keyswap.testing.KeyChange;
import io.keyswap.testing.Programs;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.postgresql.ds.PGSimpleDataSource;

/** Against a real PgBouncer, where one is installed. */
class PoolerTest {
    @ParameterizedTest
    @CsvSource({"transaction, 0", "transaction, 1", "statement, 0"})
    void refusesAPoolerThatSharesSessions(String mode, int roundRobin, @TempDir Path folder) throws IOException {
        try (TestDatabase database = TestDatabase.create()) {
            database.execute(KeyChange.SERIAL.schema(10));
            Set<String> before = database.fingerprint();
            through(database, "pool_mode = " + mode + "\nserver_round_robin = " + roundRobin, folder, port -> {
                if (mode.equals("transaction")) {
                    openTwoServerConnections(port);
                }
                try (Keyswap keyswap = connect(port)) {
                    assertEnds(REFUSED, () -> keyswap.run(KeyChange.SERIAL.spec(), Stage.VERIFY))
                            .hasMessageContainingAll("pooler in transaction mode", "session mode");
                }
            });
            assertThat(database.fingerprint()).isEqualTo(before);
        }
    }

    @Test
    void worksThroughAPoolerInSessionMode(@TempDir Path folder) throws IOException {
        try (Scene scene = new Scene(Variant.PLAIN)) {
            through(scene.database, "pool_mode = session", folder, port -> {
                try (Keyswap keyswap = connect(port)) {
                    keyswap.run(scene.spec, Stage.CUTOVER);
                }
            });
            scene.assertDone(Order.CUTOVER);
            scene.writers.stopAndCheck();
        }
    }

    private static Keyswap connect(int port) {
        return Keyswap.connect("postgres://app_owner@127.0.0.1:" + port + "/pooled", Map.of());
    }

    private static void openTwoServerConnections(int port) {
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setUrl("jdbc:postgresql://127.0.0.1:" + port + "/pooled?user=app_owner");
        try (Session one = Session.open(source);
                Session other = Session.open(source)) {
            assertThat(one.discarding(() -> other.holds("true"))).isTrue();
        }
    }

    private static void through(TestDatabase database, String settings, Path folder, Consumer<Integer> test)
            throws IOException {
        Optional<Path> program = Programs.find("pgbouncer");
        assumeTrue(program.isPresent(), "pgbouncer is not installed");
        int port;
        try (ServerSocket free = new ServerSocket(0)) {
            port = free.getLocalPort();
        }
        URI server = URI.create(database.url());
        Path configuration = Files.writeString(folder.resolve("pgbouncer.ini"), """
                [databases]
                pooled = host=%s port=%d dbname=%s user=app_owner
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = any
                ignore_startup_parameters = extra_float_digits
                %s
                %s
                """.formatted(
                        server.getHost(),
                        server.getPort(),
                        server.getPath().substring(1),
                        port,
                        settings,
                        System.getProperty("user.name").equals("root") ? "user = nobody" : ""));
        Path log = folder.resolve("log");
        Process pooler = new ProcessBuilder(program.orElseThrow().toString(), configuration.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            Waiting.until(() -> !pooler.isAlive() || Files.readString(log).contains("process up"));
            assertThat(pooler.isAlive()).as(Files.readString(log)).isTrue();
            test.accept(port);
        } finally {
            pooler.destroyForcibly().onExit().join();
        }
    }
}
