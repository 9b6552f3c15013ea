package io.keyswap.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.cli.Main;
import io.keyswap.model.Stage;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Real signals to the real program, in a process of its own. */
@Tag("slow")
class SignalTest {
    private static final String BUILDS =
            "select pid from pg_stat_progress_create_index where datname = current_database()";
    private static final String INVALID = "select indexrelid::regclass from pg_index where not indisvalid";

    /** Java treats SIGINT and SIGTERM alike. */
    @Test
    void ctrlCCancelsTheStatementOnTheServer() throws IOException {
        try (Scene scene = new Scene(Variant.PLAIN);
                OpenTransaction build = new OpenTransaction(scene.database)) {
            Process process = startEndlessBuild(scene, build);
            process.toHandle().destroy();
            assertThat(process.errorReader(StandardCharsets.UTF_8).lines()).anyMatch(line -> line.contains("Stopped."));
            assertThat(process.onExit().join().exitValue()).isOne();
            assertThat(scene.database.column(BUILDS)).isEmpty();
            assertThat(scene.database.column(INVALID)).isEmpty();
            build.commit();
            scene.complete(Order.RUN);
            scene.writers.stopAndCheck();
        }
    }

    @Test
    void theIndexBuildOfAKilledProcessEndsAndIsMadeAgain() throws IOException {
        try (Scene scene = new Scene(Variant.PLAIN);
                OpenTransaction build = new OpenTransaction(scene.database)) {
            startEndlessBuild(scene, build).destroyForcibly().onExit().join();
            Waiting.until(() -> scene.database.column(BUILDS).isEmpty());
            assertThat(scene.database.column(INVALID)).hasSize(1);
            build.commit();
            scene.complete(Order.RUN, Order.ABORT);
            scene.writers.stopAndCheck();
        }
    }

    @Test
    void everyCommandFinishesAfterASigkillAtARandomMoment() throws IOException {
        Random random = Coverage.random();
        try (Scene scene = new Scene(Variant.GENERATED)) {
            for (Order order : Coverage.ALL ? Order.LIFE_CYCLE : List.of(Order.RUN)) {
                Process process = start(scene, order);
                try (BufferedReader log = process.errorReader(StandardCharsets.UTF_8)) {
                    assertThat(log.lines().limit(1 + random.nextInt(order == Order.RUN ? 20 : 3)))
                            .isNotEmpty();
                    LockSupport.parkNanos(random.nextLong(Duration.ofMillis(30).toNanos()));
                    process.destroyForcibly().onExit().join();
                }
                scene.complete(order);
            }
            scene.writers.stopAndCheck();
        }
    }

    /** A concurrent build waits for every older snapshot. This one is taken late, so that no earlier step minds it. */
    private static Process startEndlessBuild(Scene scene, OpenTransaction report) throws IOException {
        scene.keyswap.run(scene.spec, Stage.BACKFILL);
        // With no snapshot and no transaction id, this lock holds the run at its first build and no sooner.
        try (OpenTransaction gate = new OpenTransaction(scene.database)) {
            gate.begin("lock parents in share update exclusive mode");
            Process process = start(scene, Order.RUN);
            Waiting.untilFound(
                    scene.database, "select from pg_locks where not granted and relation = 'parents'::regclass");
            report.begin("select 1");
            gate.commit();
            Waiting.untilFound(scene.database, BUILDS + " and phase = 'waiting for old snapshots'");
            return process;
        }
    }

    private static Process start(Scene scene, Order order) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                order.name().toLowerCase(Locale.ROOT),
                scene.spec.table(),
                "--url",
                scene.database.url()));
        if (order == Order.RUN) {
            command.addAll(List.of("--to", scene.spec.to().orElseThrow()));
            scene.spec.generate().ifPresent(format -> command.addAll(List.of("--generate", format)));
        } else if (order == Order.FINALIZE) {
            command.add("--yes");
        }
        return new ProcessBuilder(command)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
    }
}
