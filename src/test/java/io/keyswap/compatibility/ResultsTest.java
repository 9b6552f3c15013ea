package io.keyswap.compatibility;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.keyswap.testing.Programs;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs every command with {@code --json}, and holds its exit code and the names and types of its members. */
class ResultsTest {
    private final Set<String> facts = new TreeSet<>();

    @AutoClose
    private final TestDatabase database = TestDatabase.create();

    @TempDir
    private Path folder;

    @BeforeEach
    void load() {
        database.execute("""
                create table orders (id serial primary key, note text);
                create table lines (order_id int references orders);
                create table tokens (id text primary key);
                insert into orders (note) select g from generate_series(1, 50) g;
                insert into lines select id from orders;
                insert into tokens select gen_random_uuid() from generate_series(1, 50);
                select setval('orders_id_seq', 2000000000);
                analyze orders, lines, tokens""");
    }

    @Test
    void ofAMigration() throws IOException, SQLException {
        Files.writeString(
                folder.resolve("runbook.yaml"),
                "keys: {table: orders, to: bigint}\ngates: {cutover: {approve: true}}\n");

        observe("scan", "scan --fail-above 50");
        observe("plan", "plan orders --to bigint");
        observe("export", "export orders --to bigint --out ./files");
        observe("init", "init orders --to bigint -f ./orders.yaml");
        observe("status of no migration", "status orders");
        observe("run", "run orders --to bigint --until prepare");
        observe("cutover too early", "cutover orders");
        observe("throttle", "throttle orders --max-rows-per-second 100000 --max-wal-rate 1GB");
        observe("pause", "pause orders");
        try (KeyswapCommand run = start("run -f ./runbook.yaml")) {
            await().atMost(Duration.ofMinutes(2)).until(() -> isPaused(start("status orders")));
            observe("status while paused", "status");
            observe("resume", "resume orders");
            observe("run of a runbook", run);
        }
        observe("approve", "approve -f ./runbook.yaml --stage cutover");
        observe("status of a runbook", "status -f ./runbook.yaml");
        observe("verify", "verify orders");
        observe("mapping", "mapping orders");
        try (Connection reader = database.dataSource().getConnection();
                Statement statement = reader.createStatement()) {
            statement.execute("begin; lock orders in access share mode");
            observe("cutover without its lock", "cutover orders --lock-wait 100ms");
        }
        observe("cutover", "cutover orders");
        observe("rollback", "rollback orders");
        observe("abort", "abort orders");
        observe("run to cutover", "run orders --to bigint --cutover");
        observe("finalize unconfirmed", "finalize orders");
        observe("finalize", "finalize orders --yes");
        observe("history", "history orders");

        Promises.assertKept("migration.txt", facts);
    }

    @Test
    void ofCommandsWithNoDatabase() throws IOException {
        observe("version", KeyswapCommand.start(folder, List.of("--version", "--json")));
        observe("unknown flag", "run orders --unknown");
        observe("no server", start("status", "postgres:///shop?host=" + folder));
        observe("completion", KeyswapCommand.start(folder, List.of("completion", "--json")));
        observe("demo", KeyswapCommand.start(folder, List.of("demo", "--rows", "1000", "--json")));

        Promises.assertKept("standalone.txt", facts);
    }

    @Test
    void ofARehearsal() throws IOException {
        int client = Programs.find("pg_dump")
                .map(dump -> Programs.run(List.of(dump.toString(), "--version"), Map.of())
                        .output())
                .map(version -> Integer.parseInt(version.replaceFirst("(?s)\\D*(\\d+).*", "$1")))
                .orElse(0);
        assumeTrue(client >= database.majorVersion(), "pg_dump is missing, or older than the server");

        observe("rehearse", start("rehearse orders --to bigint", database.url().replace("app_owner", "postgres")));

        Promises.assertKept("rehearsal.txt", facts);
    }

    private static boolean isPaused(KeyswapCommand status) throws IOException {
        return new ObjectMapper()
                .readTree(status.output())
                .at("/progress/waitingFor")
                .isTextual();
    }

    private KeyswapCommand start(String line) throws IOException {
        return start(line, database.url());
    }

    private KeyswapCommand start(String line, String url) throws IOException {
        List<String> arguments = new ArrayList<>();
        for (String word : line.split(" ")) {
            arguments.add(word.startsWith("./") ? folder.resolve(word).toString() : word);
        }
        arguments.addAll(List.of("--json", "--url", url));
        return KeyswapCommand.start(folder, arguments);
    }

    private void observe(String situation, String line) throws IOException {
        observe(situation, start(line));
    }

    private void observe(String situation, KeyswapCommand command) throws IOException {
        try (command) {
            facts.add(situation + ": exits with " + command.exitCode());
            addMembers(situation + ": ", new ObjectMapper().readTree(command.output()));
        }
    }

    /** A member that is null today may get a value, so only its name is a promise. */
    private void addMembers(String path, JsonNode node) {
        if (node.isArray()) {
            node.forEach(element -> addValue(path + "[]", element));
        } else {
            node.properties().forEach(member -> addValue(path + "." + member.getKey(), member.getValue()));
        }
    }

    private void addValue(String path, JsonNode value) {
        facts.add(path);
        if (path.endsWith(".status.progress")) {
            // Whether a command's outcome still has progress is a matter of timing.
            return;
        }
        if (path.matches(".*\\.(state|kind|severity|exitCode|changed)") && !value.isNull()) {
            facts.add(path + " = " + value);
        } else if (!value.isNull()) {
            facts.add(path + " is " + value.getNodeType().name().toLowerCase(Locale.ROOT));
        }
        addMembers(path, value);
    }
}
