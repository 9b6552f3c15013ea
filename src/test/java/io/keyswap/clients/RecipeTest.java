package io.keyswap.clients;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Finding;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Takes a real framework through a migration, following the recipe that plan prints. */
abstract class RecipeTest extends MigrationTest {
    static final Spec WIDEN = Spec.table("orders").to("bigint");

    /** The processes that follow the recipe, by the stage in which they booted. None of them may ever fail. */
    final Map<String, Interpreter> application = new LinkedHashMap<>();

    @TempDir
    Path folder;

    private final List<Interpreter> started = new ArrayList<>();

    @AfterEach
    void stopProcesses() {
        started.forEach(Interpreter::close);
    }

    Interpreter start(String program, String script, String urlOptions, String searchPath) {
        Interpreter process = new Interpreter(
                program,
                script,
                folder,
                Map.of("DATABASE_URL", database.url() + urlOptions, "PGOPTIONS", "-c search_path=" + searchPath));
        started.add(process);
        return process;
    }

    Finding finding(Spec spec, String code) {
        List<Finding> findings = keyswap.plan(spec).findings().stream()
                .filter(finding -> finding.code().equals(code))
                .toList();
        assertThat(findings).hasSize(1);
        return findings.get(0);
    }

    /** Every process works while the command runs and after it, and then one more boots. */
    void stage(String name, Runnable command, Supplier<Interpreter> boot) {
        CompletableFuture<Void> running = CompletableFuture.runAsync(command, task -> new Thread(task).start());
        try {
            while (!running.isDone()) {
                allWork("during " + name);
                LockSupport.parkNanos(Duration.ofMillis(150).toNanos());
            }
        } finally {
            running.join();
        }
        application.put(name, boot.get());
        allWork("after " + name);
    }

    void untilReady(Spec spec, Supplier<Interpreter> boot) {
        stage("start", () -> {}, boot);
        stage("run", () -> keyswap.run(spec, Stage.VERIFY), boot);
    }

    void thereAndBackAndThere(String table, Supplier<Interpreter> boot) {
        stage("cutover", () -> keyswap.cutover(table), boot);
        stage("rollback", () -> keyswap.rollback(table), boot);
        stage("second cutover", () -> keyswap.cutover(table), boot);
    }

    void outgrowInteger(String table) {
        database.execute("select setval(pg_get_serial_sequence('" + table + "', 'id'), 3000000000)");
        allWork("past 2^31");
        assertThat(database.value("select count(*) > 0 from " + table + " where id > 3000000000"))
                .isEqualTo("t");
    }

    private void allWork(String when) {
        application.forEach((booted, process) -> assertThat(process.evaluate("work()"))
                .as("%s, the process that booted at %s", when, booted)
                .isEqualTo("ok"));
    }
}
