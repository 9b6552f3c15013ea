package io.keyswap.cli.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.keyswap.cli.Invocation;
import io.keyswap.cli.Main;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The commands for one table, against a server. */
class CommandsTest {
    private final TestDatabase database = TestDatabase.create();

    @BeforeEach
    void load() {
        database.execute("""
                create table orders (id serial primary key);
                create table items (order_id int references orders);
                insert into orders select from generate_series(1, 3);
                insert into items select id from orders""");
    }

    @AfterEach
    void drop() {
        database.close();
    }

    @Test
    void takesAKeyThroughItsWholeLife() {
        assertThat(json("status orders").get("state").isNull()).isTrue();
        assertThat(keyswap("plan orders --to bigint").exits(0).out())
                .contains("public.items", "ALTER TABLE", "Stage cutover");
        assertThat(keyswap("plan orders --to bigint --format markdown").exits(0).out())
                .contains("```mermaid", "## The way back");

        assertThat(json("run orders --to bigint --until prepare")
                        .at("/status/state")
                        .asText())
                .isEqualTo("PREPARED");
        assertThat(keyswap("verify orders --json").exits(1).json().get("inStep").asBoolean())
                .isFalse();
        assertThat(json("pause orders").at("/status/paused").asBoolean()).isTrue();
        assertThat(json("throttle orders --max-wal-rate 2MB")
                        .at("/status/throttle/walBytesPerSecond")
                        .asInt())
                .isEqualTo(2 << 20);
        assertThat(keyswap("status orders").exits(0).out()).contains("PREPARED (paused)", "WAL 2.0 MB/s");
        assertThat(json("resume orders").at("/status/paused").asBoolean()).isFalse();

        assertThat(keyswap("run orders --to bigint").exits(0).out()).contains("Next: keyswap cutover");
        assertThat(keyswap("verify orders").exits(0).out()).contains("Every row is in step.");
        assertThat(keyswap("mapping orders").exits(0).out().lines().skip(1))
                .containsExactlyInAnyOrder("1,1", "2,2", "3,3");
        assertThat(json("mapping orders").get("rows")).hasSize(3);
        assertThat(json("cutover orders").get("lockHeldMillis").isNumber()).isTrue();
        assertThat(json("rollback orders").at("/status/state").asText()).isEqualTo("READY");
        keyswap("run orders --to bigint --cutover").exits(0);

        Invocation.onTerminal(database, "\n", "finalize", "orders").exits(3);
        assertThat(json("status").at("/migrations/0/state").asText()).isEqualTo("SWAPPED");
        assertThat(Invocation.onTerminal(database, "y\n", "finalize", "orders")
                        .exits(0)
                        .err())
                .contains("Go ahead?");
        assertThat(database.value("select distinct pg_typeof(order_id) from items"))
                .isEqualTo("bigint");
        assertThat(json("history orders").findValuesAsText("action"))
                .containsSubsequence("cutover", "rollback", "cutover", "finalize");
    }

    @Test
    void aPlanFitsAScreenUnlessItsStatementsAreAskedFor() {
        for (int table = 0; table < 15; table++) {
            database.execute(
                    "create table child%d (order_id int references orders); create table loose%<d (order_id int)"
                            .formatted(table));
        }
        String screen = Invocation.onTerminal(database, "", "plan", "orders", "--to", "bigint")
                .exits(0)
                .out();

        assertThat(screen.lines())
                .hasSizeLessThanOrEqualTo(36)
                .last()
                .isEqualTo("Next: keyswap run public.orders --to bigint");
        assertThat(screen)
                .containsSubsequence(
                        "It can start", "Warning: ", "13 more findings", "public.orders  ", "and 13 more", "WAL:")
                .doesNotContain("ALTER TABLE");
        assertThat(Invocation.onTerminal(database, "", "plan", "orders", "--to", "bigint", "--sql")
                        .exits(0)
                        .out())
                .containsSubsequence("loose14", "Columns that hold the key", "child14", "ALTER TABLE")
                .isEqualTo(keyswap("plan orders --to bigint").exits(0).out());
    }

    @Test
    void naturalMistakesWorkOrGetTheRightHint(@TempDir Path folder) throws IOException {
        database.execute(
                "create table pairs (a int, b int, primary key (a, b)); create table yaml (id int primary key)");
        assertThat(json("plan public.orders.id --to bigint").get("table").asText())
                .isEqualTo("public.orders");
        assertThat(json("plan public.yaml --to bigint").get("table").asText()).isEqualTo("public.yaml");
        keyswap("plan pairs.b --to bigint").exits(2).says("add --column");
        keyswap("plan public.absent.id --to bigint").exits(2).says("There is no table");
        keyswap("run absent.yaml").exits(2).says("no runbook file of that name");
        keyswap("run orders").exits(2).says("Give the new type with --to");

        Path runbook = Files.writeString(
                folder.resolve("pairs.yaml"), "keys: {table: pairs, column: b, to: bigint}\nuntil: prepare");
        Invocation.start(database, "run", runbook.toString()).exits(0);
        assertThat(json("run pairs --cutover").at("/status/state").asText()).isEqualTo("SWAPPED");
        assertThat(keyswap("status pairs").exits(0).out()).contains("pairs.b: integer -> bigint", "Rollback: possible");
        database.execute("insert into pairs (a, b) values (1, 3000000000)");
        assertThat(keyswap("status").exits(0).out()).containsPattern("SWAPPED +not possible");
        assertThat(keyswap("status --format prometheus").exits(0).out())
                .contains("keyswap_rollback_possible{column=\"b\",database=\"" + database.name()
                        + "\",table=\"public.pairs\"} 0\n");
    }

    @Test
    void aRefusedPlanShowsItsFindingsAndExitsWith3() {
        database.execute("create table codes (id text primary key); insert into codes values (E'bad\\033[2J')");

        assertThat(keyswap("plan codes --to uuid").exits(3).out())
                .contains("Refused: ", "bad")
                .doesNotContain("\033");
        JsonNode plan = keyswap("plan codes --to uuid --json").exits(3).json();
        assertThat(plan.get("findings").findValuesAsText("severity")).contains("REFUSAL");
        assertThat(plan.at("/error/exitCode").asInt()).isEqualTo(3);
    }

    @Test
    void aLockThatIsNotWonExitsWith4() throws SQLException {
        Set<String> original = database.fingerprint();
        try (Connection reader = lockOrders()) {
            assertThat(keyswap("run orders --to bigint --lock-wait 0").exits(4).err())
                    .contains("orders");
            reader.rollback();
        }
        keyswap("run orders --to bigint --until prepare").exits(0);
        keyswap("abort orders").exits(0);

        assertThat(database.fingerprint()).isEqualTo(original);
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aSignalEndsTheProcessWithAMessageAndExitCode1(@TempDir Path folder)
            throws IOException, SQLException, InterruptedException {
        Path log = folder.resolve("log");
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "run",
                        "orders",
                        "--to=bigint",
                        "--url=" + database.url())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        try (Connection reader = lockOrders()) {
            Process process = builder.start();
            try {
                await().atMost(Duration.ofMinutes(2))
                        .until(() -> !process.isAlive() || Files.readString(log).contains("waiting"));
                process.destroy();
                assertThat(process.waitFor()).isEqualTo(1);
            } finally {
                process.destroyForcibly();
                reader.rollback();
            }
        }

        assertThat(Files.readString(log))
                .contains("Stopped")
                .doesNotContain("without an answer", "SLF4J", "INFO", "\tat ");
    }

    private Connection lockOrders() throws SQLException {
        Connection reader = database.dataSource().getConnection();
        reader.setAutoCommit(false);
        reader.createStatement().execute("lock table orders in access share mode");
        return reader;
    }

    private JsonNode json(String line) {
        return keyswap(line + " --json").exits(0).json();
    }

    private Invocation keyswap(String line) {
        return Invocation.start(database, line.split(" "));
    }
}
