package io.keyswap.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.contentOf;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.Keyswap;
import io.keyswap.db.Session;
import io.keyswap.model.Export;
import io.keyswap.model.Finish;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.step.DurableId;
import io.keyswap.testing.Case;
import io.keyswap.testing.Journeys;
import io.keyswap.testing.KeyChange;
import io.keyswap.testing.Programs;
import io.keyswap.testing.TestDatabase;
import io.keyswap.testing.Writers;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flywaydb.core.Flyway;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs exported files with psql and with Flyway, beside a twin that gets blocking DDL. */
@Tag("slow")
class ExportTest {
    /** One of each kind of step. {@code -Dcases=} takes every case. */
    private static final String USUAL = "^(partitions|views|triggers|awkward)";

    private static final Spec SERIAL = KeyChange.SERIAL.spec();

    @TempDir
    Path folder;

    @BeforeAll
    static void needsPsql() {
        assumeTrue(Programs.find("psql").isPresent(), "psql is not installed");
    }

    static Stream<Case> cases() {
        Pattern wanted = Pattern.compile(System.getProperty("cases", USUAL));
        return Case.in(Path.of("src/test/cases")).stream()
                .filter(example -> wanted.matcher(example.name()).find())
                .filter(example -> example.header("refused").isEmpty()
                        && example.header("tablespace").isEmpty());
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void psqlGoesThereAndBackAsBlockingDdlWould(Case written) {
        Journeys.check(withAllTablesFromTheStart(written), (database, spec) -> {
            Keyswap.using(database.dataSource()).export(spec, new Export(folder, null));
            return new Journeys.Driver(
                    () -> psql(database, "[1-4].*"),
                    () -> psql(database, "[0-9].*"),
                    () -> psql(database, "rollback.sql"),
                    () -> psql(database, "abort.sql"),
                    () -> psql(database, "finalize.sql"));
        });
    }

    @ParameterizedTest
    @EnumSource(names = {"PREFIXED_UUID", "UUID7"})
    void flywayCutsOverUnderWritersAsKeyswapDoes(KeyChange change) {
        try (TestDatabase database = TestDatabase.create()) {
            database.execute(change.schema(3000) + KeyChange.TRIGGER + KeyChange.VIEWS);
            Set<String> expected = finished(database, change.spec());
            Keyswap.using(database.dataSource()).export(change.spec(), new Export(folder, "7"));
            try (Writers writers = Writers.start(database)) {
                Flyway.configure()
                        .configuration(flyway(database, settings()).getConfiguration())
                        .target("7.49?")
                        .load()
                        .migrate();
                assertThat(database.column("select newid from parents")).isNotEmpty();
                flyway(database, settings()).migrate();
                psql(database, "rollback.sql");
                psql(database, "cutover-again.sql");
                psql(database, "finalize.sql");
                writers.stopAndCheck();
            }
            database.execute("drop table flyway_schema_history");
            Journeys.assertSame("after finalize", database.definitions(), expected);
        }
    }

    @Test
    @Timeout(60)
    void flywayWithItsDefaultLockIsToldWhatToSet() {
        try (TestDatabase database = exported(SERIAL, "1")) {
            assertThatThrownBy(() -> flyway(database, Map.of()).migrate())
                    .hasMessageContaining("transactional.lock to false");
        }
    }

    @Test
    void aPublicIdAndSchemasOfViewsAreExportedToo() {
        for (Spec spec : List.of(
                Spec.table("parents").addColumn("short_id").generate("base62:8"),
                SERIAL.oldSchema("v1").newSchema("v2"))) {
            try (TestDatabase database = exported(spec, null)) {
                Set<String> expected = finished(database, spec);
                psql(database, "[0-9].*");
                psql(database, "rollback.sql");
                psql(database, "[0-9].*");
                psql(database, "finalize.sql");
                Journeys.assertSame("after finalize", database.definitions(), expected);
            }
        }
    }

    @Test
    void aSecondExportIsTheSameAndAnotherKeysMergesWithIt() {
        try (TestDatabase database = exported(SERIAL, null);
                TestDatabase rebuilt = TestDatabase.create()) {
            Map<String, String> first = contents();
            rebuilt.execute("create table others (id serial primary key);" + KeyChange.SERIAL.schema(5)
                    + KeyChange.TRIGGER + KeyChange.VIEWS);
            Keyswap.using(rebuilt.dataSource()).export(SERIAL, new Export(folder, null));
            assertThat(contents()).isEqualTo(first);
            assertThat(first.keySet()).anyMatch(name -> name.startsWith("23_" + DurableId.of("children")));

            Keyswap.using(rebuilt.dataSource()).export(Spec.table("others").to("bigint"), new Export(folder, null));
            first.forEach((name, text) -> assertThat(contents().get(name)).contains(text));
            database.execute("create table others (id serial primary key)");
            psql(database, "[0-9].*");
            psql(database, "finalize.sql");
            assertThat(
                            database.column(
                                    "select format_type(atttypid, null) from pg_attribute where attname = 'id' and attrelid in ('parents'::regclass, 'others'::regclass)"))
                    .containsExactly("bigint", "bigint");
        }
    }

    @Test
    void theFilesStopAtASchemaThatHasChangedSinceTheExport() {
        try (TestDatabase database = exported(SERIAL, null)) {
            psql(database, "[1-4].*");
            database.execute("create index late on children (parent_id, tag)");
            assertThat(attempt(database, "5.*").output()).contains("exported for another schema", "index public.late");
            assertThat(attempt(database, "finalize.sql").output()).contains("the original key is live");
            psql(database, "abort.sql");
            Set<String> before = database.fingerprint();
            assertThat(attempt(database, "[0-9].*").exitCode()).isNotZero();
            assertThat(database.fingerprint()).isEqualTo(before);
        }
    }

    @Test
    void aStepKeepsTryingForItsLock() {
        try (TestDatabase database = exported(SERIAL, null);
                Session reader = Session.open(database.dataSource())) {
            psql(database, "[1-4].*");
            reader.execute("begin; select from parents");
            CompletableFuture<Void> cutover = CompletableFuture.runAsync(() -> psql(database, "5.*"));
            await().until(() -> !database.column(
                            "select 1 from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'")
                    .isEmpty());
            database.execute("set lock_timeout = '2s'; insert into parents (tag) values (0)");
            reader.execute("commit");
            cutover.join();
            assertThat(database.value("select pg_typeof(id) from parents where tag = 0"))
                    .isEqualTo("bigint");
        }
    }

    @Test
    void refusesWhatSqlAloneCannotDo() {
        try (TestDatabase database = exported(SERIAL, null)) {
            Keyswap keyswap = Keyswap.using(database.dataSource());
            for (Spec spec : List.of(SERIAL.rowHook(batch -> List.of()), SERIAL.adopt(true))) {
                assertThatThrownBy(() -> keyswap.export(spec, new Export(folder, null)))
                        .hasMessageContaining("SQL alone");
            }
            psql(database, "1.*");
            assertThatThrownBy(() -> keyswap.run(SERIAL, Stage.VERIFY)).hasMessageContaining("exported files");
        }
    }

    /** Exported files stop at a partition that they do not know. */
    private static Case withAllTablesFromTheStart(Case written) {
        Pattern creation = Pattern.compile("(?m)^create table \\w+\\{n}.*\\n");
        String tables = creation.matcher(written.text())
                .results()
                .flatMap(line -> IntStream.rangeClosed(1, 5)
                        .mapToObj(round -> line.group().replace("{n}", String.valueOf(round))))
                .collect(Collectors.joining());
        return new Case(
                written.name(), creation.matcher(written.text()).replaceAll("").replaceFirst("(?m)^(?=-- @)", tables));
    }

    private TestDatabase exported(Spec spec, @Nullable String flywayVersion) {
        TestDatabase database = TestDatabase.create();
        database.execute(KeyChange.SERIAL.schema(500) + KeyChange.TRIGGER + KeyChange.VIEWS);
        contents().keySet().forEach(name -> folder.resolve(name).toFile().delete());
        Keyswap.using(database.dataSource()).export(spec, new Export(folder, flywayVersion));
        return database;
    }

    private static Set<String> finished(TestDatabase database, Spec spec) {
        try (TestDatabase twin = database.copy()) {
            Keyswap keyswap = Keyswap.using(twin.dataSource());
            keyswap.run(spec, Stage.CUTOVER);
            keyswap.finish(spec.table(), new Finish(null, true));
            return twin.definitions();
        }
    }

    private Map<String, String> settings() {
        return Map.ofEntries(contents()
                .get("keyswap-flyway.conf")
                .lines()
                .filter(line -> !line.startsWith("#"))
                .map(line -> Map.entry(line.split("=", 2)[0], line.split("=", 2)[1]))
                .findFirst()
                .orElseThrow());
    }

    private Flyway flyway(TestDatabase database, Map<String, String> settings) {
        return Flyway.configure()
                .dataSource(database.dataSource())
                .locations("filesystem:" + folder)
                .baselineOnMigrate(true)
                .baselineVersion("0")
                .configuration(settings)
                .load();
    }

    private void psql(TestDatabase database, String names) {
        Programs.Ending ending = attempt(database, names);
        assertThat(ending.exitCode()).as(ending.output()).isZero();
    }

    private Programs.Ending attempt(TestDatabase database, String names) {
        List<String> command = new ArrayList<>(List.of("psql", "-Xq", database.url()));
        contents().keySet().stream()
                .filter(name -> name.matches(names))
                .forEach(name -> command.add("--file=" + folder.resolve(name)));
        return Programs.run(command, Map.of());
    }

    private Map<String, String> contents() {
        Map<String, String> files = new TreeMap<>();
        for (File file : Objects.requireNonNull(folder.toFile().listFiles())) {
            files.put(file.getName(), contentOf(file, UTF_8));
        }
        return files;
    }
}
