package io.keyswap.survey;

import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static io.keyswap.model.KeyswapException.Kind.USAGE;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.db.Session;
import io.keyswap.model.Finding;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The cases named definitions hold what works. These are the refusals, and what the application sees meanwhile. */
class DefinitionsTest extends MigrationTest {
    private static final Spec SPEC = Spec.table("members").to("uuid");
    private static final String POLICY = "create policy own on members using (id = uid());\n";

    @BeforeEach
    void createSchema() {
        database.execute("""
                create function uid() returns uuid language sql stable as $$ select '00000000-0000-4000-8000-000000000001'::uuid $$;
                create table members (id text primary key, name text);
                alter table members enable row level security;
                create policy own on members using (id = uid()::text);
                grant select on members to app_reader;
                insert into members values (uid(), 'me'), (gen_random_uuid(), 'another')""");
    }

    @ParameterizedTest
    @ValueSource(strings = {"columns", "copy"})
    void theProposedFileWorksAndAReaderSeesOnlyItsRowThroughout(String strategy) {
        Set<String> before = database.fingerprint();
        Spec spec = SPEC.strategy(strategy).definitions(fileToStartFrom(SPEC.strategy(strategy)));
        AtomicBoolean done = new AtomicBoolean();
        CompletableFuture<Set<String>> seen = CompletableFuture.supplyAsync(() -> readUntil(done));

        try {
            keyswap.run(spec, Stage.CUTOVER);
            assertThat(database.value("select qual from pg_policies")).isEqualTo("(id = uid())");
            keyswap.rollback("members");
            keyswap.abort("members");
        } finally {
            done.set(true);
        }

        assertThat(seen.join()).containsExactly("me");
        assertThat(database.fingerprint()).isEqualTo(before);
    }

    @Test
    void proposesAnEditOnlyWhereACastIsInTheWay() {
        database.execute("""
                create function is_known(who text) returns boolean language sql as 'select true';
                create policy known on members using (is_known(id));
                create policy named on members using ((select uid()::text) = id and name = uid()::text);
                create view early as select name from members where id like '0%'""");

        assertThat(fileToStartFrom(SPEC))
                .contains(
                        "USING (((( SELECT public.uid() AS uid) = id) AND (name = (public.uid())::text)));",
                        "takes the key as uuid.\nCREATE OR REPLACE FUNCTION public.is_known(who text)",
                        "-- Edit this: operator does not exist: uuid ~~ text",
                        ".\nCREATE VIEW public.early AS");
        assertThat(fileToStartFrom(SPEC.stripPrefix("m_").scan(false))).doesNotContain("Proposed");
    }

    @Test
    void refusesEachDefinitionThatItCouldNotInstallOrTakeBack() {
        database.execute("""
                create table other (label text default uid()::text);
                create view listed as select id, name from members;
                create view counted as select count(id) from members;
                create function named(who text) returns text language sql as 'select name from members where id = who'""");

        List<Finding> blockers = keyswap.plan(SPEC.definitions("""
                create policy owm on members using (id = uid());
                create view absent as select 1;
                alter table members alter name set default '';
                create function absent() returns int language sql as 'select 1';
                create policy own on members for select using (id = uid());
                create policy own on members using (id = uid());
                create view listed as select name, id from members;
                create view counted as select count(*) from members;
                create function named(who text) returns text language sql as 'select name from public.members where id = who';
                create function uid() returns text language sql as 'select null::text'""")).blockers();

        assertThat(blockers).extracting(Finding::code).containsOnly("definition");
        assertThat(blockers.stream().map(Finding::message).collect(Collectors.joining("\n")))
                .contains(
                        "Line 1 of the definitions, for policy owm on members, replaces nothing",
                        "Line 2 of the definitions, for view absent, replaces nothing",
                        "Line 3 of the definitions, for the default of members.name, replaces nothing",
                        "Line 4 of the definitions, for function absent, replaces nothing",
                        "Line 6 of the definitions, for policy own on members, is the second",
                        "for view listed, has the columns name, id",
                        "for view counted, no longer depends on the key",
                        "for function named, does not work with the new type: operator does not exist: uuid = text",
                        "default value for column label of table public.other depends on it");
        assertEnds(
                        REFUSED,
                        () -> keyswap.run(
                                SPEC.definitions(POLICY.replace("using", "to app_reader using")), Stage.PREPARE))
                .hasMessageContaining(
                        "Start it with: CREATE POLICY own ON public.members AS PERMISSIVE FOR ALL TO PUBLIC");
        for (String other : List.of(
                "drop policy own on members",
                "alter table members disable row level security",
                "create view listed with (security_barrier) as select 1",
                "create view a as select 1 create view b as select 2")) {
            assertEnds(USAGE, () -> keyswap.plan(SPEC.definitions(POLICY + other)))
                    .hasMessageStartingWith("Line 2 of the definitions");
        }
    }

    @Test
    void takesAnotherFileUntilCutover() {
        keyswap.run(SPEC.definitions(POLICY), Stage.PREPARE);
        database.execute("create view mine as select name from members where id = uid()::text");
        assertEnds(REFUSED, () -> keyswap.run(SPEC, Stage.CUTOVER)).hasMessageContaining("CREATE VIEW public.mine");

        keyswap.run(
                Spec.table("members")
                        .definitions(POLICY + "create view mine as select name from members where id = uid()"),
                Stage.CUTOVER);

        assertThat(database.column("table mine")).containsExactly("me");
        assertEnds(REFUSED, () -> keyswap.run(SPEC.definitions(POLICY), Stage.CUTOVER))
                .hasMessageContaining("Roll back");
    }

    private String fileToStartFrom(Spec spec) {
        return keyswap.plan(spec).blockers().stream()
                .filter(finding -> finding.code().equals("definition"))
                .map(finding -> finding.advice().split("\n\n", 2)[1])
                .findFirst()
                .orElseThrow();
    }

    private Set<String> readUntil(AtomicBoolean done) {
        Set<String> answers = new HashSet<>();
        try (Session reader = Session.open(database.dataSource("app_reader"))) {
            do {
                answers.add(String.join(",", reader.column("select name from members, pg_sleep(0.005)")));
            } while (!done.get());
        }
        return answers;
    }

    @Test
    void warnsOfNothingInAViewThatIsReplaced() {
        database.execute("create view initials as select left(id, 2) from members");

        assertThat(keyswap.plan(SPEC.definitions(
                                POLICY + "create view initials as select left(id::text, 2) from members"))
                        .findings())
                .extracting(Finding::object)
                .doesNotContain("view public.initials");
    }
}
