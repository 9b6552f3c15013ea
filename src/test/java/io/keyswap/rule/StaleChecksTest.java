package io.keyswap.rule;

import static io.keyswap.model.KeyswapException.Kind.FAILED;
import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Finding;
import io.keyswap.model.Listener;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.testing.MigrationTest;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** CHECK constraints that are marked valid, and that old rows no longer meet. */
class StaleChecksTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("seats").to("bigint");

    @BeforeEach
    void createLimit() {
        database.execute("""
                create table limits as select 10 as most;
                create function most() returns int stable language sql as 'select most from public.limits'""");
    }

    @ParameterizedTest
    @ValueSource(strings = {"columns", "copy"})
    void eachIsNamedBeforeAnyChangeAndThoseThatCannotChangeAreNotRead(String strategy) {
        database.execute("""
                create domain place as int constraint in_hall check (value <= most());
                create type block as (name text, places place[]);
                create table seats (id serial primary key, n int constraint few check (n <= most()) constraint fixed check (n > 0),
                    starts timestamptz constraint not_past check (starts >= current_timestamp),
                    ends timestamptz constraint not_ahead check (ends <= now()), one place, several block);
                create table tickets (seat_id int references seats, n int constraint cheap check (n <= most())) partition by list (n);
                create table tickets_rest partition of tickets default;
                insert into seats values (1, 5, now(), now(), 5, row('a', '{1, 5}')), (2, 1, null, null, 1, row('b', '{1}'));
                insert into tickets values (1, 5);
                update limits set most = 3""");
        List<String> steps = new ArrayList<>();
        Listener listener = new Listener() {
            @Override
            public void stepStarted(String step) {
                steps.add(step);
            }
        };

        assertThat(keyswap.with(Settings.defaults().listener(listener))
                        .plan(WIDEN.strategy(strategy))
                        .blockers())
                .allMatch(finding -> finding.code().equals("check"))
                .extracting(Finding::message)
                .containsExactlyInAnyOrder(
                        "1 of 2 values in public.seats.id are in rows that no longer meet the valid constraint few.",
                        "1 of 2 values in public.seats.id are in rows that no longer meet the valid constraint not_past.",
                        "1 of 1 values in public.tickets_rest.seat_id are in rows that no longer meet the valid constraint cheap.",
                        "1 of 2 values in public.seats.one no longer meet the valid constraint in_hall of the domain public.place.",
                        "1 of 2 values in public.seats.several no longer meet the valid constraint in_hall of the domain public.place.");
        assertThat(steps).anyMatch(step -> step.endsWith("not_ahead")).noneMatch(step -> step.endsWith("fixed"));
        assertEnds(REFUSED, () -> keyswap.run(WIDEN.strategy(strategy), Stage.VERIFY));
    }

    @Test
    void oneThatStopsHoldingBeforeTheBackfillIsExplained() {
        createSeats("n");
        keyswap.run(WIDEN, Stage.PREPARE);
        database.execute("update limits set most = 3");

        assertEnds(FAILED, () -> keyswap.run(WIDEN, Stage.VERIFY))
                .hasMessageContainingAll("2 of 5 values", "no longer meet the valid constraint few");

        database.execute("delete from seats where n > 3");
        keyswap.run(WIDEN, Stage.CUTOVER);
    }

    @Test
    void oneOnTheKeyIsReadAgainBeforeReady() {
        createSeats("id");
        keyswap.run(WIDEN, Stage.INDEX);
        database.execute("update limits set most = 3");

        assertEnds(REFUSED, () -> keyswap.run(WIDEN, Stage.VERIFY)).hasMessageContaining("valid constraint few");
    }

    @ParameterizedTest
    @ValueSource(strings = {"n", "id"})
    void aRollbackWorksUnderIt(String column) {
        createSeats(column);
        keyswap.run(WIDEN, Stage.CUTOVER);
        database.execute("insert into seats values (6, 6); update limits set most = 3");

        keyswap.rollback("seats");

        assertThat(keyswap.status("seats").orElseThrow().state()).isEqualTo(State.READY);
        assertThat(database.value("select count(*) || ' ' || pg_typeof(min(id)) from seats"))
                .isEqualTo("6 integer");
    }

    @Test
    void soDoesTheRollbackOfAConversion() {
        database.execute("""
                create table seats (id text primary key, n int, constraint few check (id is not null and n <= most()));
                insert into seats values (gen_random_uuid(), 5)""");
        keyswap.run(WIDEN.to("uuid"), Stage.CUTOVER);
        database.execute("update limits set most = 3");

        assertThat(keyswap.rollback("seats").status().summary()).contains("Validate constraint few");
        assertThat(database.value("select pg_typeof(id) from seats")).isEqualTo("text");
    }

    private void createSeats(String checked) {
        database.execute("create table seats (id serial primary key, n int, constraint few check (" + checked
                + " <= most())); insert into seats (n) select generate_series(1, 5)");
    }
}
