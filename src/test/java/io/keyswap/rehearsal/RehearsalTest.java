package io.keyswap.rehearsal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.api.Assumptions.abort;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.db.Session;
import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.rehearsal.Rehearsal.Servers;
import io.keyswap.rehearsal.RehearsalReport.Change;
import io.keyswap.rehearsal.RehearsalReport.Phase;
import io.keyswap.rehearsal.RehearsalReport.Sample;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RehearsalTest {
    private static final Map<String, String> ENVIRONMENT = Map.of("PATH", System.getenv("PATH"));

    private final TestDatabase database = TestDatabase.create();
    private final String scratchUrl = database.url().replace("app_owner", "rehearser");
    private final List<String> notices = new ArrayList<>();
    private Spec spec = Spec.table("orders").to("bigint");
    private Rehearsal rehearsal;

    @BeforeEach
    void create() {
        database.executeAsSuperuser("create role rehearser login createdb in role app_owner");
        database.execute("""
                create table orders (id serial primary key, note text);
                create table lines (order_id int not null references orders, sku text);
                create view totals as select order_id, count(*) from lines group by 1;
                insert into orders (note) select g from generate_series(1, 2000) g;
                insert into lines select id, 'sku' from orders, generate_series(1, 2);
                analyze orders, lines
                """);
    }

    @AfterEach
    void nothingIsLeft() {
        List<String> left = scratchDatabases();
        database.close();
        assertThat(left).isEmpty();
        try (TestDatabase other = TestDatabase.create()) {
            other.executeAsSuperuser("drop role rehearser");
        }
    }

    @Test
    void goesThereAndBackOnACopyAndReportsTheChanges() {
        assumePgDump();
        Set<String> before = database.fingerprint();
        database.executeAsSuperuser("create database keyswap_rehearsal_0123456789abcdef owner rehearser");

        RehearsalReport report = rehearse((step, copy) -> {});

        assertThat(report.problems()).isEmpty();
        assertThat(report.notCopied()).isEmpty();
        assertThat(report.phases())
                .extracting(Phase::name)
                .containsExactly(
                        "run",
                        "cutover",
                        "rollback",
                        "abort",
                        "prepare",
                        "backfill",
                        "index",
                        "verify",
                        "cutover",
                        "finalize");
        assertThat(report.samples())
                .extracting(Sample::table, Sample::rows)
                .containsExactlyInAnyOrder(tuple("public.orders", 2000L), tuple("public.lines", 4000L));
        assertThat(report.samples())
                .allSatisfy(sample -> assertThat(sample.copied()).isBetween(100L, 200L));
        assertThat(report.changes())
                .contains(new Change(
                        "TABLE public.orders", List.of("id integer NOT NULL"), List.of("id bigint NOT NULL")));
        assertThat(report.estimate().time()).isPositive();
        assertThat(report.estimate().extraDiskBytes()).isPositive();
        assertThat(notices).anyMatch(notice -> notice.startsWith("Removed keyswap_rehearsal_0123456789abcdef"));
        assertThat(database.fingerprint()).isEqualTo(before);
    }

    @Test
    void reportsWhatTheLifeCycleDidNotRestore() {
        // The extension that this format leaves in keyswap's schema must not count.
        spec = spec.to("uuid").generate("uuid5:url");
        RehearsalReport report = rehearse((step, copy) -> {
            if (step.equals("Rehearse abort")) {
                copy.run("update orders set note = 'changed'; alter table lines alter sku set default 'x'");
            }
        });

        assertThat(report.problems())
                .containsExactly(
                        "After abort, TABLE public.lines is not as it was:\n  - sku text\n  + sku text DEFAULT 'x'::text",
                        "After abort, the rows of public.orders are not as they were.",
                        "After finalize, the rows of public.orders are not as they were.");
    }

    @Test
    void leavesOutWhatReachesOutsideOrCannotBeReadAndFiresNoTrigger() {
        database.executeAsSuperuser("""
                create foreign data wrapper outside;
                create server elsewhere foreign data wrapper outside;
                create user mapping for rehearser server elsewhere options (password 'hunter2');
                create subscription feed connection 'dbname=none' publication none
                    with (connect = false, slot_name = none);
                create table "Se""cret*" (id int)
                """);
        database.execute("""
                create function alarm() returns trigger language plpgsql as $$ begin raise 'fired'; end $$;
                create trigger alarm after insert or update on lines for each row execute function alarm()
                """);
        try {
            RehearsalReport report = rehearse((step, copy) -> {});

            assertThat(report.problems()).isEmpty();
            assertThat(report.notCopied())
                    .containsExactly(
                            "TABLE public.\"Se\"\"cret*\": this role may not read it",
                            "FOREIGN DATA WRAPPER outside: it could reach outside the copy",
                            "SERVER elsewhere: it could reach outside the copy");
        } finally {
            database.executeAsSuperuser("drop subscription feed");
        }
    }

    @Test
    void rehearsesSeveralKeysWithCopies() {
        database.execute("alter table lines add id serial primary key, alter sku set (n_distinct = 3)");
        spec = spec.alongWith(List.of("lines")).strategy("copy");

        RehearsalReport report = rehearse((step, copy) -> {});

        assertThat(report.problems()).isEmpty();
        assertThat(report.changes())
                .filteredOn(change -> change.object().equals("TABLE public.lines"))
                .flatMap(RehearsalReport.Change::added)
                .containsExactly("order_id bigint NOT NULL", "id bigint NOT NULL");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Copy the schema", "Rehearse run"})
    void removesItsDatabaseWhenStopped(String during) {
        assumePgDump();
        assertThatThrownBy(() -> rehearse((step, copy) -> {
                    if (step.equals(during)) {
                        rehearsal.cancel();
                    }
                }))
                .hasMessage("Stopped. The rehearsal changed nothing.");
    }

    @Test
    void refusesARoleThatMayNotCreateDatabases() {
        assertRefused(
                new Servers(database.url(), null, ENVIRONMENT), "ALTER ROLE app_owner CREATEDB, or give --scratch-url");
    }

    @Test
    void refusesAMissingOrOldPgDump(@TempDir Path directory) throws IOException {
        Servers servers = new Servers(database.url(), scratchUrl, Map.of("PATH", directory.toString()));
        assertRefused(servers, "pg_dump, which is not on the PATH");

        Path program = Files.writeString(directory.resolve("pg_dump"), "#!/bin/sh\necho 'pg_dump (PostgreSQL) 13.4'\n");
        assertThat(program.toFile().setExecutable(true)).isTrue();
        assertRefused(servers, "is version 13, which is too old for a PostgreSQL " + database.majorVersion());
    }

    private interface Copy {
        void run(String sql);
    }

    private void assumePgDump() {
        try {
            ClientProgram.find("pg_dump", database.majorVersion(), ENVIRONMENT, new Cancellation());
        } catch (KeyswapException unusable) {
            // The embedded server comes without pg_dump.
            abort(unusable.getMessage());
        }
    }

    private RehearsalReport rehearse(BiConsumer<String, Copy> beforeStep) {
        assumePgDump();
        Listener listener = new Listener() {
            @Override
            public void stepStarted(String step) {
                beforeStep.accept(step, RehearsalTest.this::executeOnCopy);
            }

            @Override
            public void notice(String message) {
                notices.add(message);
            }
        };
        rehearsal = new Rehearsal(
                new Servers(scratchUrl, null, ENVIRONMENT),
                spec,
                Settings.defaults().listener(listener),
                100);
        return rehearsal.run();
    }

    private void executeOnCopy(String sql) {
        try (HikariDataSource copy = ConnectionSettings.resolve(scratchUrl, Map.of())
                        .withDatabase(scratchDatabases().get(0))
                        .open(1);
                Session session = Session.open(copy)) {
            session.execute(sql);
        }
    }

    private List<String> scratchDatabases() {
        return database.column("select datname from pg_database where datname like 'keyswap_rehearsal%'");
    }

    private void assertRefused(Servers servers, String words) {
        assertThatThrownBy(new Rehearsal(servers, spec, Settings.defaults(), 100)::run)
                .isInstanceOfSatisfying(KeyswapException.class, error -> assertThat(error.kind())
                        .isEqualTo(KeyswapException.Kind.REFUSED))
                .hasMessageContaining(words);
    }
}
