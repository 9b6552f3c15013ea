package io.keyswap.faults;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static io.keyswap.testing.MigrationTest.assertEnds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.Keyswap;
import io.keyswap.cli.Invocation;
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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.postgresql.ds.PGSimpleDataSource;

/** Against a real PgBouncer, where one is installed. */
class PoolerTest {
    private static final String ORDERS =
            "create table orders (id serial primary key); insert into orders default values";

    /** PgBouncer itself sets the first few for each client. */
    private static final String LEFT_BEHIND = """
            select name from pg_settings where source = 'session'
              and name not in ('application_name', 'client_encoding', 'DateStyle', 'TimeZone', 'transaction_read_only')
            union all select statement from pg_prepared_statements""";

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
    void noCommandLeavesAnythingOnASharedSession(@TempDir Path folder) throws IOException {
        String runbook = Files.writeString(folder.resolve("run.yaml"), "keys: [{table: orders, to: bigint}]")
                .toString();
        try (TestDatabase database = TestDatabase.create()) {
            database.execute(ORDERS);
            through(database, "pool_mode = transaction\nserver_round_robin = 1", folder, port -> {
                openTwoServerConnections(port);
                assertThat(command(port, "scan").exits(0).out()).contains("public.orders.id");
                for (String refused : List.of(
                        "init --all --to bigint -f -",
                        "rehearse orders --to bigint",
                        "plan --all --to bigint",
                        "status",
                        "run -f " + runbook)) {
                    Invocation invocation = command(port, refused).exits(3);
                    assertThat(invocation.err() + invocation.out()).contains("pooler in transaction mode");
                }
                try (Session application = Session.forReading(source(port), Map.of())) {
                    assertThat(IntStream.range(0, 10).mapToObj(turn -> application.column(LEFT_BEHIND)))
                            .allSatisfy(names -> assertThat(names).isEmpty());
                }
            });
        }
    }

    @Test
    void aRunbookWaitsAtAGateThroughAPoolerInSessionMode(@TempDir Path folder) throws IOException {
        Path runbook = Files.writeString(folder.resolve("run.yaml"), """
                keys: [{table: orders, to: bigint}]
                until: cutover
                gates: {cutover: approve}""");
        try (TestDatabase database = TestDatabase.create()) {
            database.execute(ORDERS);
            through(database, "pool_mode = session", folder, port -> {
                Invocation run = command(port, "run -f " + runbook);
                Waiting.untilFound(
                        database, "select from pg_locks where locktype = 'advisory' and classid = x'6b737767'::int");
                command(port, "approve -f " + runbook).exits(0);
                run.exits(0);
            });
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

    private static String url(int port) {
        return "postgres://app_owner@127.0.0.1:" + port + "/pooled";
    }

    private static Keyswap connect(int port) {
        return Keyswap.connect(url(port), Map.of());
    }

    private static Invocation command(int port, String line) {
        return Invocation.offline((line + " --url " + url(port)).split(" "));
    }

    private static DataSource source(int port) {
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setUrl("jdbc:postgresql://127.0.0.1:" + port + "/pooled?user=app_owner");
        return source;
    }

    private static void openTwoServerConnections(int port) {
        try (Session one = Session.forReading(source(port), Map.of());
                Session other = one.another()) {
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
