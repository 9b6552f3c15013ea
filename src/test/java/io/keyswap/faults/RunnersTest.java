package io.keyswap.faults;

import static io.keyswap.faults.Waiting.inBackground;
import static io.keyswap.faults.Waiting.resultOf;
import static io.keyswap.model.KeyswapException.Kind.BUSY;
import static io.keyswap.model.KeyswapException.Kind.REFUSED;
import static io.keyswap.testing.MigrationTest.assertEnds;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.Keyswap;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Several runners in one database. */
class RunnersTest {
    private static final String OTHERS = """
            create table shops (id serial primary key);
            create table shelves (shop int references shops);
            create index on shelves (shop) where shop > 0;
            create table towns (id serial primary key);
            insert into shops select generate_series(1, 100);
            insert into shelves select id from shops;
            """;
    private static final Spec SHOPS = Spec.table("shops").to("bigint");
    private static final Spec TOWNS = Spec.table("towns").to("bigint");

    @Test
    void aSecondRunnerOnTheSameOrAnOverlappingClosureIsTurnedAway() {
        try (Scene scene = new Scene(Variant.PLAIN)) {
            scene.database.execute(OTHERS + "alter table children add shop int references shops");
            Keyswap first = scene.heardBy(Steps.once("before Backfill", () -> Stream.of(
                            inBackground(() -> scene.keyswap.run(scene.spec, Stage.VERIFY)),
                            inBackground(() -> scene.keyswap.abort("parents")),
                            inBackground(() -> scene.keyswap.run(SHOPS, Stage.VERIFY)))
                    .forEach(second -> assertEnds(BUSY, () -> resultOf(second))
                            .hasMessageContainingAll("another keyswap command", "pid "))));
            Order.RUN.give(first, scene.spec);
            scene.assertDone(Order.RUN);

            assertEnds(REFUSED, () -> scene.keyswap.run(SHOPS, Stage.VERIFY))
                    .hasMessageContaining("public.children is part of the unfinished migration of public.parents");
            scene.writers.stopAndCheck();
        }
    }

    @Test
    void unrelatedMigrationsStartTogetherInADatabaseWithNoLedger() {
        try (Scene scene = new Scene(Variant.PLAIN)) {
            scene.database.execute(OTHERS);
            Keyswap keyswap = Keyswap.using(scene.database.dataSource());
            List<CompletableFuture<Outcome>> runs = Stream.of(scene.spec, SHOPS, TOWNS)
                    .map(spec -> inBackground(() -> keyswap.run(spec, Stage.CUTOVER)))
                    .toList();
            runs.forEach(Waiting::resultOf);
            assertThat(keyswap.status()).hasSize(3).extracting(Status::state).containsOnly(State.SWAPPED);
            scene.writers.stopAndCheck();
        }
    }

    @Test
    void theLongStepOfAnUnrelatedMigrationIsNoOldSnapshot() {
        try (Scene scene = new Scene(Variant.PLAIN);
                OpenTransaction gate = new OpenTransaction(scene.database)) {
            // A plain run has no step that is sure to be slow. This makes one wait inside its transaction.
            scene.database.execute(OTHERS);
            scene.database.executeAsSuperuser("""
                    create function hold() returns event_trigger language plpgsql as $$
                    begin
                      while current_query() like '%towns VALIDATE%' and not pg_try_advisory_xact_lock(1) loop
                        perform pg_sleep(0.05);
                      end loop;
                    end $$;
                    create event trigger hold on ddl_command_end execute function hold()""");
            gate.execute("select pg_advisory_lock(1)");
            CompletableFuture<Outcome> towns = inBackground(() -> scene.keyswap.run(TOWNS, Stage.VERIFY));
            Waiting.untilFound(scene.database, "select from pg_stat_activity where wait_event = 'PgSleep'");

            Steps steps = Steps.once("after Wait for transactions", () -> gate.execute("select pg_advisory_unlock(1)"));
            scene.keyswap
                    .with(Settings.defaults().lockWait(Duration.ofSeconds(5)).listener(steps))
                    .run(SHOPS, Stage.VERIFY);
            assertThat(resultOf(towns).changed()).isTrue();
        }
    }
}
