package io.keyswap.rule;

import static io.keyswap.model.KeyswapException.Kind.FAILED;
import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.model.Finding;
import io.keyswap.model.Finish;
import io.keyswap.model.Listener;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows that break a foreign key which is marked valid. */
class OrphansTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("sensors").to("bigint");
    private static final String SAMPLES = "create table samples (sensor_id int constraint link references sensors)";
    private static final String ALL_VALID =
            "select bool_and(convalidated) from pg_constraint where conname = 'link' and conrelid = 'samples'::regclass";

    @BeforeEach
    void createSensors() {
        database.execute("""
                create table sensors (id serial primary key, site text, unique (id, site));
                insert into sensors (site) values ('a')""");
    }

    @Test
    void areFoundAsPostgresWouldFindThem() {
        database.execute("""
                create table simple (id int, site varchar(3) collate "POSIX", foreign key (id, site) references sensors (id, site));
                create table strict (id int, site text, foreign key (id, site) references sensors (id, site) match full);
                create table parted (id smallint references sensors, kind int) partition by list (kind);
                create table parted_rest partition of parted default;
                create table heir () inherits (simple);
                create table loose (id int);
                insert into loose values (9);
                alter table loose add foreign key (id) references sensors not valid;
                insert into heir values (9, 'x')""");
        load("""
                insert into simple values (1, 'a'), (9, null), (1, 'b');
                insert into strict values (1, 'a'), (null, null), (1, null);
                insert into parted values (1, 1), (null, 1), (9, 1)""");

        assertThat(orphans(WIDEN))
                .allMatch(finding -> finding.severity() == Finding.Severity.REFUSAL)
                .flatExtracting(Finding::evidence)
                .containsExactlyInAnyOrder("(1,b)", "(1,)", "9");
    }

    @Test
    void aCopyHasAllOfItsForeignKeysReadOrSaysWhichItCouldNot() {
        database.execute("""
                create table sites (name text primary key) partition by hash (name);
                create table all_sites partition of sites for values with (modulus 1, remainder 0);
                create table owners (id int primary key);
                insert into sites values ('a');
                alter table sensors add foreign key (site) references sites, add owner_id int references owners;
                alter table owners enable row level security, force row level security""");
        load("insert into sensors (site) values ('gone')");

        assertThat(orphans(WIDEN)).isEmpty();
        assertThat(orphans(WIDEN.strategy("copy")))
                .extracting(finding -> finding.severity() + " " + finding.object() + finding.evidence())
                .containsExactly("REFUSAL public.sensors.site[gone]", "WARNING public.sensors.owner_id[]");
    }

    @Test
    void aPeriodMayBeCoveredBySeveralRows() {
        assumeTrue(database.majorVersion() >= 18);
        database.execute("""
                create table leases (site int4range, during int4range, primary key (site, during without overlaps));
                insert into leases values ('[1,2)', '[1,5)'), ('[1,2)', '[5,9)');
                alter table sensors add place int4range, add during int4range, add foreign key (place, period during) references leases""");
        load("insert into sensors (place, during) values ('[1,2)', '[2,8)'), ('[1,2)', '[8,10)')");

        assertThat(orphans(WIDEN.strategy("copy"))).singleElement().satisfies(finding -> assertThat(finding.evidence())
                .containsExactly("(\"[1,2)\",\"[8,10)\")"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"columns", "copy"})
    void thoseThatAriseDuringTheRunAreFoundBeforeReady(String strategy) {
        database.execute(SAMPLES);
        keyswap.run(WIDEN.strategy(strategy), Stage.INDEX);
        load("insert into samples values (9)");

        assertEnds(REFUSED, () -> keyswap.run(WIDEN.strategy(strategy), Stage.VERIFY))
                .hasMessageContaining("the foreign key link is marked valid");
    }

    @ParameterizedTest
    @CsvSource({"columns, ''", "copy, ''", "columns, partition by list (kind)"})
    void aKeyThatCouldNotBeValidatedIsRememberedUntilItIs(String strategy, String partitioning) {
        database.execute(
                "create table samples (sensor_id int constraint link references sensors, kind int) " + partitioning);
        if (!partitioning.isEmpty()) {
            database.execute("create table samples_rest partition of samples default");
        }
        keyswap.run(WIDEN.strategy(strategy), Stage.VERIFY);
        load("insert into samples values (9)");
        List<String> notices = new ArrayList<>();
        Listener listener = new Listener() {
            @Override
            public void notice(String message) {
                notices.add(message);
            }
        };

        assertEnds(FAILED, () -> keyswap.cutover("sensors")).hasMessageContaining("Validate foreign key link");
        keyswap.with(Settings.defaults().listener(listener)).rollback("sensors");
        assertThat(notices).anyMatch(notice -> notice.contains("Validate foreign key link"));
        assertThat(keyswap.cutover("sensors").status().summary()).contains("Validate foreign key link", "(9)");

        database.execute("delete from samples");
        assertThat(keyswap.cutover("sensors").status().summary()).doesNotContain("link", "steps left");
        assertThat(database.value(ALL_VALID)).isEqualTo("t");
    }

    @Test
    void statusKeepsSayingSoAfterFinalize() {
        database.execute(SAMPLES);
        keyswap.run(WIDEN, Stage.VERIFY);
        load("insert into samples values (9)");
        assertEnds(FAILED, () -> keyswap.cutover("sensors"));

        keyswap.finish("sensors", Finish.PLAIN);

        assertThat(keyswap.status("sensors").orElseThrow().summary()).contains("VALIDATE CONSTRAINT \"link\"");
        database.execute("delete from samples; alter table samples validate constraint link");
        assertThat(keyswap.status("sensors").orElseThrow().summary()).doesNotContain("link");
    }

    private void load(String statements) {
        database.executeAsSuperuser("set session_replication_role = replica; " + statements);
    }

    private List<Finding> orphans(Spec spec) {
        return keyswap.plan(spec).findings().stream()
                .filter(finding -> finding.code().equals("orphans"))
                .toList();
    }
}
