package io.keyswap.clients;

import static org.assertj.core.api.Assertions.contentOf;
import static org.awaitility.Awaitility.await;

import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** {@code pgbench -M prepared}. It ends at its first error, and is then started again. */
final class Pgbench implements Client {
    private final TestDatabase database;
    private final ProcessBuilder builder;
    private final String count;
    private final Path log;
    private Process process;

    Pgbench(TestDatabase database, String searchPath, Path folder) throws IOException {
        this.database = database;
        String note = "'pgbench " + searchPath + "'";
        Path script = Files.writeString(Files.createTempFile(folder, "script", ".sql"), """
                begin;
                insert into orders (note) values (%s) returning id \\gset
                select id, note from orders where id = :id;
                insert into lines (order_id) values (:id);
                commit;
                """.formatted(note));
        count = "select count(*) from public.orders where note = " + note;
        log = Files.createTempFile(folder, "pgbench", ".log");
        builder = new ProcessBuilder(
                        "pgbench",
                        "-n",
                        "-M",
                        "prepared",
                        "-R",
                        "50",
                        "-T",
                        "600",
                        "-f",
                        script.toString(),
                        database.url())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().put("PGOPTIONS", "-c search_path=" + searchPath);
        process = builder.start();
    }

    @Override
    public String errors() {
        if (keepsRunning()) {
            return "";
        }
        boolean stale = contentOf(log.toFile()).contains("cached plan must not change result type");
        try {
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return !keepsRunning() ? "always" : stale ? "stale plan" : "briefly";
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    private boolean keepsRunning() {
        long wanted = Long.parseLong(database.value(count)) + 2;
        await().atMost(Duration.ofMinutes(1))
                .until(() -> !process.isAlive() || Long.parseLong(database.value(count)) > wanted);
        return process.isAlive();
    }
}
