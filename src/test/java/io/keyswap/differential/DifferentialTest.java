package io.keyswap.differential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.Keyswap;
import io.keyswap.model.Finish;
import io.keyswap.model.Stage;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A statement gets the same answer in every stage as it does with no migration, apart from the key's type. {@code
 * -Ddifferential.seeds=200 -Ddifferential.first=1000} tries more seeds and others.
 */
@Tag("slow")
class DifferentialTest {
    private static final int ROUTES_PER_STAGE = 3;
    private static final int TRANSACTIONS_PER_ROUTE = 12;
    private static final int STATEMENTS_SHOWN = 20;
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final String COLUMNS =
            "select column_name from information_schema.columns where table_schema = 'public'";

    @AutoClose
    private final TestDatabase plain = TestDatabase.create();

    @AutoClose
    private final TestDatabase migrated = TestDatabase.create();

    private final List<String> script = new ArrayList<>();
    private String stage = "the start";

    static Stream<Scenario> scenarios() {
        int first = Integer.getInteger("differential.first", 0);
        return IntStream.range(first, first + Integer.getInteger("differential.seeds", 7))
                .boxed()
                .flatMap(Scenario::of);
    }

    @ParameterizedTest
    @MethodSource("scenarios")
    void theApplicationGetsTheSameAnswers(Scenario scenario) throws SQLException, IOException {
        plain.execute(scenario.schema());
        migrated.execute(scenario.schema());
        Set<String> columns = Set.copyOf(plain.column(COLUMNS));
        int version = plain.majorVersion();
        try (HikariDataSource pool = migrated.pool();
                Client expected = new Client(plain, scenario.key(), columns);
                Client actual = new Client(migrated, scenario.key(), columns)) {
            Application control = new Application(expected, scenario, version);
            Application subject = new Application(actual, scenario, version);
            for (Step step : steps(Keyswap.using(pool), scenario)) {
                stage = step.name();
                script.add("-- keyswap: " + stage);
                for (int turn = 0; turn < ROUTES_PER_STAGE; turn++) {
                    expected.leaveRoute();
                    actual.leaveRoute();
                    if (turn == 0) {
                        assertTimeoutPreemptively(PATIENCE, step.command()::run);
                    }
                    Route route = step.route(turn, scenario);
                    control.take(route.withOldType());
                    subject.take(route);
                    compare(expected, actual);
                    for (int left = TRANSACTIONS_PER_ROUTE; left > 0; left--) {
                        control.transact();
                        subject.transact();
                        compare(expected, actual);
                    }
                }
            }
            assertThat(migrated.column(COLUMNS)).hasSameElementsAs(columns);
        } catch (AssertionError | RuntimeException e) {
            Path file = Path.of("target", "differential-" + scenario.seed() + ".sql");
            Files.writeString(file, scenario.schema() + String.join("\n", script) + "\n");
            List<String> last = script.subList(Math.max(0, script.size() - STATEMENTS_SHOWN), script.size());
            throw new AssertionError(
                    "%s, after %s: %s\nThe last statements, of those in %s:\n%s"
                            .formatted(scenario, stage, e.getMessage(), file, String.join("\n", last)),
                    e);
        }
    }

    /** What keyswap does, and the schemas of views that there are afterwards. */
    private record Step(String name, Runnable command, boolean newKeyLive, List<String> schemas) {
        Route route(int turn, Scenario scenario) {
            String schema = scenario.views() && turn < schemas.size() ? schemas.get(turn) : "public";
            boolean newType = schema.equals("public") ? newKeyLive : schema.equals("v2");
            if (newType != newKeyLive && scenario.needsOverriding()) {
                return route(schemas.size(), scenario);
            }
            return new Route(schema, newType, newType == newKeyLive, scenario.copied() || !name.equals("finalize"));
        }
    }

    private static List<Step> steps(Keyswap keyswap, Scenario scenario) {
        List<String> both = List.of("v1", "v2");
        List<Step> steps = new ArrayList<>(List.of(new Step("the start", () -> {}, false, List.of())));
        for (Stage stage : List.of(Stage.PREPARE, Stage.BACKFILL, Stage.INDEX, Stage.VERIFY)) {
            List<String> schemas = stage == Stage.VERIFY ? both : List.of("v1");
            steps.add(new Step(stage.name(), () -> keyswap.run(scenario.spec(), stage), false, schemas));
        }
        steps.add(new Step("cutover", () -> keyswap.cutover("parents"), true, both));
        steps.add(new Step("rollback", () -> keyswap.rollback("parents"), false, both));
        if (scenario.seed() % 5 == 2) {
            // Every third abort comes before the first cutover.
            if (scenario.seed() % 3 == 0) {
                steps.subList(2 + scenario.seed() % 4, steps.size()).clear();
            }
            steps.add(new Step("abort", () -> keyswap.abort("parents", true), false, List.of("v1")));
        } else {
            steps.add(new Step("the second cutover", () -> keyswap.cutover("parents"), true, both));
            steps.add(
                    new Step("finalize", () -> keyswap.finish("parents", new Finish(null, true)), true, List.of("v2")));
        }
        return steps;
    }

    private void compare(Client expected, Client actual) {
        for (int position = 0; position < expected.exchanges.size(); position++) {
            Client.Exchange want = expected.exchanges.get(position);
            Client.Exchange got = actual.exchanges.get(position);
            assertThat(want.answer().get(0))
                    .as("a well-formed statement: %s", want)
                    .doesNotMatch("error 42(?!8C9).*");
            boolean same = want.answer().equals(got.answer());
            if (!same || !got.sql().startsWith("select * ")) {
                script.add(got.script());
            }
            if (!same) {
                throw new AssertionError("the answers differ\n  without keyswap: %s\n  with keyswap:    %s"
                        .formatted(want.answerBeyond(got), got.answerBeyond(want)));
            }
        }
        expected.exchanges.clear();
        actual.exchanges.clear();
    }
}
