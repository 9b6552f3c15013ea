package io.keyswap.strategy.publicid;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.FillIdsCallback;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Plan;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.Journeys;
import io.keyswap.testing.KeyChange;
import io.keyswap.testing.MigrationTest;
import io.keyswap.testing.Writers;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PublicIdsTest extends MigrationTest {
    private static final Spec SHORT_IDS =
            Spec.table("images").addColumn("short_id").generate("base62:8");
    private static final String IDS = "select id || ' ' || short_id from images order by id";

    private void images(String moreColumns) {
        database.execute("create table images (id serial primary key, touched int not null default 0" + moreColumns
                + "); insert into images select from generate_series(1, 500)");
    }

    @ParameterizedTest
    @ValueSource(strings = {"base62:8", "uuid7", "uuid5:url", "ulid"})
    void goesThereAndBackUnderWritersWithoutFiringTheirTriggers(String format) {
        database.execute(KeyChange.SERIAL.schema(1000) + KeyChange.TRIGGER);
        Set<String> original = database.definitions();
        Spec spec = Spec.table("parents").addColumn("short_id").generate(format);
        String file = database.value("select pg_relation_filenode('parents')");
        assertThat(keyswap.plan(spec).stages()).extracting(Plan.StagePlan::name).contains("backfill", "finalize");
        try (Writers writers = Writers.start(database)) {
            keyswap.run(spec, Stage.CUTOVER);
            keyswap.rollback("parents");
            keyswap.abort("parents");
            Journeys.assertSame("after abort", database.definitions(), original);
            keyswap.run(spec, Stage.VERIFY);
            database.execute("create table earlier as select tag, short_id from parents");
            assertThat(keyswap.verify("parents").inStep()).isTrue();
            keyswap.cutover("parents");
            keyswap.finish("parents", Finish.PLAIN);
            writers.stopAndCheck();
        }
        assertThat(database.column(
                        "select tag from earlier join parents p using (tag) where p.short_id <> earlier.short_id"))
                .isEmpty();
        assertThat(
                        database.value(
                                "select attnotnull from pg_attribute where attrelid = 'parents'::regclass and attname = 'short_id'"))
                .isEqualTo("t");
        assertThat(database.column("select conname from pg_constraint where contype = 'u'"))
                .contains("parents_short_id_key");
        assertThat(database.definitions()).noneMatch(fact -> fact.contains("id$"));
        assertThat(database.value("select pg_relation_filenode('parents')")).isEqualTo(file);
        assertThat(keyswap.run(spec, Stage.CUTOVER).changed()).isFalse();
        assertThat(keyswap.plan(spec).stages()).isEmpty();
        keyswap.run(KeyChange.SERIAL.spec(), Stage.PREPARE);
        assertThat(keyswap.run(spec, Stage.CUTOVER).changed())
                .as("beside a later migration")
                .isFalse();
    }

    @Test
    void fillsPlaceholdersAndKeepsWhatTheApplicationWrote() {
        images(", short_id varchar(12) not null default ''");
        database.execute("update images set short_id = 'own' where id = 7");
        Set<String> original = database.definitions();
        keyswap.run(SHORT_IDS, Stage.PREPARE);
        assertThat(database.value("select indexdef from pg_indexes where indexname ~ 'id\\$'"))
                .contains("UNIQUE", "<> ''");
        database.execute("insert into images (short_id) values (''), (default), ('own too')");
        keyswap.run(SHORT_IDS, Stage.CUTOVER);
        List<String> ids = database.column(IDS);
        assertThat(ids)
                .contains("7 own", "503 own too")
                .filteredOn(id -> id.matches("\\d+ \\w{8}"))
                .hasSize(501);

        database.execute("update images set short_id = ''");
        assertThat(database.column(IDS)).as("a stale write keeps the id").isEqualTo(ids);
        keyswap.rollback("images");
        keyswap.abort("images");
        Journeys.assertSame("after abort", database.definitions(), original);
        assertThat(database.column(IDS)).isEqualTo(ids);

        keyswap.run(SHORT_IDS, Stage.CUTOVER);
        keyswap.finish("images", Finish.PLAIN);
        assertThat(database.value("insert into images default values returning short_id"))
                .matches("\\w{8}");
    }

    @Test
    void followsARenamedColumnAndWritesTheMapping() {
        images("");
        keyswap.run(SHORT_IDS, Stage.PREPARE);
        database.execute("alter table images rename short_id to \"Public %s Id\"; insert into images default values");
        keyswap.run(SHORT_IDS, Stage.CUTOVER);
        keyswap.finish("images", Finish.PLAIN);
        ByteArrayOutputStream csv = new ByteArrayOutputStream();
        keyswap.mapping("images", csv);
        assertThat(csv.toString(UTF_8).lines()).hasSize(502).startsWith("id,Public %s Id");
        assertThat(keyswap.status("images").orElseThrow().column()).isEqualTo("Public %s Id");
    }

    @Test
    void refusesDuplicatesAndPartitionsBeforeAnyChange() {
        images(", short_id text");
        database.execute("update images set short_id = 'twice' where id < 3;"
                + "create table parted (id int primary key) partition by range (id)");
        Set<String> original = database.fingerprint();
        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.run(SHORT_IDS, Stage.VERIFY))
                .hasMessageContaining("twice");
        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.run(SHORT_IDS.onTable("parted"), Stage.VERIFY))
                .hasMessageContaining("partitions");
        assertEnds(KeyswapException.Kind.USAGE, () -> keyswap.run(SHORT_IDS.generate("uuid7"), Stage.VERIFY))
                .hasMessageContaining("cannot hold");
        assertThat(database.fingerprint()).isEqualTo(original);
    }

    @Test
    void abortRefusesToTakeAUsersIndexAlong() {
        images("");
        keyswap.run(SHORT_IDS, Stage.VERIFY);
        database.execute("create index by_prefix on images (left(short_id, 2))");
        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.abort("images")).hasMessageContaining("by_prefix");
    }

    @Test
    void takesValuesFromTheApplicationsGeneratorAndRetriesCollisions() {
        images(", short_id text not null default ''");
        AtomicInteger calls = new AtomicInteger();
        Spec spec = Spec.table("images").addColumn("short_id").generator(old -> "g" + calls.incrementAndGet() * 9 / 10);
        keyswap.run(spec, Stage.VERIFY);
        database.execute("insert into images select from generate_series(1, 3)");
        assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.cutover("images"))
                .hasMessageContaining("generator");
        keyswap.run(spec, Stage.CUTOVER);
        keyswap.finish("images", Finish.PLAIN);
        assertThat(database.value("select count(distinct short_id) from images where short_id like 'g%'"))
                .isEqualTo("503");
    }

    @Test
    void aGeneratorThatAlwaysCollidesFailsClearly() {
        images("");
        Spec spec = Spec.table("images").addColumn("short_id").generator(old -> "same");
        assertEnds(KeyswapException.Kind.FAILED, () -> keyswap.run(spec, Stage.VERIFY))
                .hasMessageContaining("after 10 retries");
    }

    @Test
    void aGeneratorMakesPrimaryKeysToo() {
        database.execute(KeyChange.UUID7.schema(500) + KeyChange.TRIGGER);
        Spec spec =
                Spec.table("parents").generate("uuid4").generator(old -> new UUID(0, Long.parseLong(old)).toString());
        try (Writers writers = Writers.start(database)) {
            keyswap.run(spec, Stage.CUTOVER);
            writers.stopAndCheck();
        }
        assertThat(
                        database.column(
                                "select oldid from parents where id = ('00000000000000000000000000' || lpad(to_hex(oldid), 6, '0'))::uuid"))
                .hasSizeGreaterThan(100);
    }

    @Test
    @Timeout(60)
    void flywayFillsTheEmptyIdsAtEveryStart(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("V1__images.sql"), """
                create table images (id serial primary key, short_id text not null default '');
                insert into images select from generate_series(1, 300);""");
        List<String> steps = new ArrayList<>();
        Settings heard = Settings.defaults().listener(new Listener() {
            @Override
            public void stepStarted(String step) {
                steps.add(step);
            }
        });
        Spec spec = Spec.table("images").addColumn("short_id").generator(old -> "img" + old);
        Flyway flyway = Flyway.configure()
                .dataSource(database.dataSource())
                .locations("filesystem:" + folder)
                .callbacks(new FillIdsCallback(spec, Stage.BACKFILL, heard))
                .load();
        flyway.migrate();
        database.execute("insert into images default values");
        flyway.migrate();
        assertThat(database.value("select count(*) from images where short_id = 'img' || id"))
                .isEqualTo("301");
        steps.clear();
        flyway.migrate();
        assertThat(steps).isEmpty();
        assertThat(database.column("select version from flyway_schema_history")).containsExactly("1");
    }
}
