package io.keyswap.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Event;
import io.keyswap.model.Finding;
import io.keyswap.model.Listener;
import io.keyswap.model.Plan;
import io.keyswap.model.Progress;
import io.keyswap.model.Settings;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.model.Throttle;
import io.keyswap.runbook.shell.SuggestedCommands;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RenderingTest {
    private static final Progress HALF = new Progress("Backfill t", 0.5, 12_000L, Duration.ofSeconds(125), null);
    private static final Progress WAITING = new Progress("Backfill t", 0.5, null, null, "replica lag");

    private final ByteArrayOutputStream screen = new ByteArrayOutputStream();
    private Instant now = Instant.parse("2025-01-01T00:00:00Z");

    @Test
    void aLogGetsPlainLinesNowAndThen() {
        Listener listener = new ProgressDisplay(terminal(Set.of()), () -> now).listener("eu");

        listener.stepStarted("Backfill t");
        for (int second = 0; second < 15; second++) {
            now = now.plusSeconds(1);
            listener.progress(second < 12 ? HALF : WAITING);
        }
        listener.stepFinished("Backfill t");

        assertThat(screen.toString(UTF_8)).isEqualTo("""
                2025-01-01 00:00:00Z [eu] Backfill t
                2025-01-01 00:00:10Z [eu] Backfill t: 50%, 12,000 rows/s, 2m 5s left
                2025-01-01 00:00:13Z [eu] Backfill t: 50% (waiting for replica lag)
                2025-01-01 00:00:15Z [eu] Backfill t: done in 15s
                """);
    }

    @Test
    void aTerminalGetsABarThatIsRedrawn() {
        Listener listener = new ProgressDisplay(terminal(Set.of(Terminal.Channel.ERROR)), () -> now).listener("");

        listener.progress(HALF);
        listener.progress(WAITING);
        listener.stepFinished("Backfill t");

        assertThat(screen.toString(UTF_8))
                .contains(
                        "[########--------] 50%, 12,000 rows/s, 2m 5s left  Backfill t", "\n  waiting for replica lag")
                .endsWith("\r\033[K\033[A\r\033[KBackfill t (0ms)\n");
    }

    @Test
    void controlCharactersNeverReachTheScreen() {
        String value = "é\033[2J\r\u009B\u202E";

        new Output(terminal(Set.of()), false).print(Map.of(), () -> value);
        new Output(terminal(Set.of()), true).print(Map.of("key", value), () -> "");

        assertThat(screen.toString(UTF_8))
                .isEqualTo("é\\u001B[2J\\u000D\\u009B\\u202E\n{\n  \"key\": \"é\\u001B[2J\\r\\u009B\\u202E\"\n}\n");
    }

    @Test
    void jsonHasPlainTimes() {
        assertThat(JsonFormat.writeOnOneLine(new Throttle(Duration.ofMillis(1_500), null, 7L)))
                .isEqualTo("{\"maxLagSeconds\":1.5,\"walBytesPerSecond\":null,\"rowsPerSecond\":7}");
        assertThat(JsonFormat.writeOnOneLine(new Event(now.plusNanos(123_456), "me", "cutover", "", 2.5)))
                .startsWith("{\"at\":\"2025-01-01T00:00:00Z\"");
    }

    @Test
    void namesStayTextInATicket() {
        String table = "\"a|b<i>\"";
        Plan.Step step = new Plan.Step(
                "Swap", List.of("SELECT '```'"), List.of(new Plan.Lock(table, "ACCESS EXCLUSIVE", true)), null);
        Plan plan = new Plan(
                table,
                "id",
                "integer",
                "bigint",
                List.of(new Plan.Member(table, "id", "integer", "newid", 1_000, 8_192, 0)),
                List.of(new Plan.Link("kid", table, "kid_fkey")),
                List.of(new Finding(Finding.Severity.WARNING, "w", table, "Mind *this*.", "Do that.", List.of())),
                List.of(new Plan.StagePlan("cutover", List.of(step))),
                0,
                0);

        assertThat(PlanTicket.of(plan, Settings.defaults(), false, SuggestedCommands.connecting(null)))
                .contains(
                        "t0[\"#34;a#124;b#60;i#62;#34;\"]",
                        "t1 -->|\"kid_fkey\"| t0",
                        "| cutover | \"a\\|b\\<i\\>\" | ACCESS EXCLUSIVE |",
                        "**Warning:** Mind \\*this\\*. Do that.",
                        "````sql\nSELECT '```';\n````",
                        "keyswap rollback '\"a|b<i>\"'");
    }

    @Test
    void metricsAreGroupedAndNamesStayText() {
        PrometheusText metrics = new PrometheusText();
        metrics.add(Map.of("database", "shop"), status("\"a\\b\n\033\"", HALF), null);
        metrics.add(
                Map.of("database", "shop"),
                status("t", new Progress("Backfill t", 0.25, null, null, "a replica that is 9 s behind")),
                null);

        assertThat(metrics.text().lines())
                .containsSequence(
                        "# TYPE keyswap_step_progress_ratio gauge",
                        "keyswap_step_progress_ratio{column=\"id\",database=\"shop\",table=\"\\\"a\\\\b\\n\\\\u001B\\\"\"} 0.5",
                        "keyswap_step_progress_ratio{column=\"id\",database=\"shop\",table=\"t\"} 0.25")
                .contains("keyswap_waiting{column=\"id\",database=\"shop\",table=\"t\",reason=\"replica\"} 1")
                .doesNotHaveDuplicates()
                .filteredOn(line -> line.startsWith("keyswap_step_time_left_seconds"))
                .singleElement()
                .asString()
                .endsWith("} 125");
    }

    private Status status(String table, Progress progress) {
        return new Status(
                table,
                "id",
                "integer",
                "bigint",
                State.PREPARED,
                "",
                null,
                true,
                false,
                Throttle.UNCHANGED,
                progress,
                List.of(),
                now);
    }

    private Terminal terminal(Set<Terminal.Channel> interactive) {
        return new Terminal(Map.of(), InputStream.nullInputStream(), screen, screen, interactive);
    }
}
