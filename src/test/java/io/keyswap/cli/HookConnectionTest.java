package io.keyswap.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.testing.Programs;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** keyswap runs as a process of its own, so that its hooks really inherit a PGSERVICE that names another database. */
class HookConnectionTest {
    private static final String HOOK = "psql -Xqc 'insert into calls default values'";

    @AutoClose
    private final TestDatabase database = TestDatabase.create();

    private final Map<String, String> server = Invocation.environment(database);

    @TempDir
    private Path folder;

    @BeforeEach
    void load() throws IOException {
        assumeTrue(Programs.find("psql").isPresent(), "psql is not installed");
        database.execute(
                "create table orders (id serial primary key); insert into orders default values; create table calls ()");
        Files.writeString(
                folder.resolve("services"),
                "[main]\nhost=%s\nport=%s\nuser=%s\ndbname=absent\n"
                        .formatted(server.get("PGHOST"), server.get("PGPORT"), server.get("PGUSER")));
    }

    @Test
    void aRunbooksHookReachesItsTarget() throws IOException {
        Path runbook = Files.writeString(folder.resolve("runbook.yaml"), """
                keys: {table: orders, to: bigint}
                until: prepare
                databases: [service=main dbname=%s]
                hooks:
                  before-prepare: %s
                """.formatted(server.get("PGDATABASE"), HOOK));

        assertThat(run("-f", runbook.toString())).contains("main/" + server.get("PGDATABASE"));
        assertThat(database.value("select count(*) from calls")).isEqualTo("1");
    }

    @Test
    void aRowHookReachesTheDatabaseOfTheUrl() {
        run(
                "orders",
                "--generate",
                "uuid7",
                "--url",
                "dbname=" + server.get("PGDATABASE"),
                "--row-hook",
                HOOK + "; sed 's/.*\\(.new.:[^,]*\\).*/{\\1}/'");

        assertThat(database.value("select count(*) > 0 from calls")).isEqualTo("t");
    }

    private String run(String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "run"));
        command.addAll(List.of(arguments));
        Programs.Ending ending = Programs.run(
                command,
                Map.of(
                        "PGSERVICE",
                        "main",
                        "PGSERVICEFILE",
                        folder.resolve("services").toString()));
        assertThat(ending.exitCode()).as(ending.output()).isZero();
        return ending.output();
    }
}
