package io.keyswap.faults;

import static io.keyswap.faults.Waiting.inBackground;
import static io.keyswap.faults.Waiting.resultOf;
import static io.keyswap.model.KeyswapException.Kind.BUSY;
import static io.keyswap.model.KeyswapException.Kind.FAILED;
import static io.keyswap.testing.KeyChange.TABLE;
import static io.keyswap.testing.MigrationTest.assertEnds;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.Keyswap;
import io.keyswap.model.Outcome;
import io.keyswap.model.Progress;
import io.keyswap.model.Settings;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.model.Throttle;
import io.keyswap.testing.TestDatabase;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Other sessions get in a command's way. */
class InterferenceTest {
    private static final Settings IMPATIENT = Settings.defaults().lockWait(Duration.ZERO);

    static List<Variant> variants() {
        return Coverage.of(List.of(Variant.PLAIN, Variant.GENERATED, Variant.COMPUTED));
    }

    static Stream<Variant> withCopies() {
        return Stream.concat(variants().stream(), Stream.of(Variant.COPIED));
    }

    @ParameterizedTest
    @MethodSource("variants")
    void anIndexBuildShowsItsProgressAndLeavesNothingWhenItIsCancelled(Variant variant) {
        try (Scene scene = new Scene(variant);
                OpenTransaction report = new OpenTransaction(scene.database)) {
            Keyswap keyswap = scene.heardBy(Steps.once("before Build", () -> report.begin("select 1")));
            CompletableFuture<Outcome> run = inBackground(() -> Order.RUN.give(keyswap, scene.spec));
            Progress progress = Waiting.untilWaitingFor(scene.keyswap, run, report.name());
            assertThat(progress.step()).startsWith("Build");
            assertThat(progress.fraction()).isBetween(0.9, 1.0);

            scene.database.execute(
                    "select pg_cancel_backend(pid) from pg_stat_progress_create_index where datname = current_database()");
            assertEnds(FAILED, () -> resultOf(run)).hasMessageContainingAll(progress.step(), "same command");
            assertThat(scene.database.column("select indexrelid::regclass from pg_index where not indisvalid"))
                    .isEmpty();
            report.commit();
            scene.complete(Order.RUN, Order.CUTOVER);
            scene.writers.stopAndCheck();
        }
    }

    @Tag("slow")
    @Test
    void aCopyGoesOnAfterItsIndexBuildWasCancelled() {
        try (Scene scene = new Scene(Variant.COPIED);
                OpenTransaction gate = new OpenTransaction(scene.database)) {
            // No transaction holds up a build on a copy, so the index's own function does.
            scene.database.execute("""
                    create function held_up(tag bigint) returns bigint immutable language plpgsql as $$
                    begin
                      while exists (select from pg_stat_progress_create_index where pid = pg_backend_pid())
                          and not pg_try_advisory_xact_lock_shared(7) loop
                        perform pg_sleep(0.05);
                      end loop;
                      return tag;
                    end $$;
                    create index on parents (held_up(tag))""");
            gate.execute("select pg_advisory_lock(7)");
            CompletableFuture<Outcome> run = inBackground(() -> Order.RUN.give(scene.keyswap, scene.spec));
            Waiting.untilFound(scene.database, """
                    select from pg_stat_activity where datname = current_database()
                      and case when wait_event = 'PgSleep' then pg_cancel_backend(pid) end""");
            assertEnds(FAILED, () -> resultOf(run)).hasMessageContaining("same command");
            gate.execute("select pg_advisory_unlock(7)");
            scene.complete(Order.RUN, Order.CUTOVER);
            scene.writers.stopAndCheck();
        }
    }

    @ParameterizedTest
    @MethodSource("withCopies")
    void aBackfillStartsOverAfterVacuumFull(Variant variant) {
        try (Scene scene = new Scene(TestDatabase.create(), variant, 5000)) {
            Steps steps = Steps.heard();
            Keyswap slow =
                    scene.keyswap.with(Settings.defaults().listener(steps).throttle(new Throttle(null, null, 500L)));
            CompletableFuture<Outcome> run = inBackground(() -> Order.RUN.give(slow, scene.spec));
            Waiting.untilWaitingFor(scene.keyswap, run, "rows a second");
            scene.database.execute("vacuum full parents");
            scene.keyswap.throttle(TABLE, new Throttle(null, null, 0L));
            resultOf(run);
            if (!variant.copied()) {
                assertThat(steps.notices)
                        .anyMatch(notice -> notice.contains("rewritten"))
                        .noneMatch(notice -> notice.contains("out of step"));
            }
            scene.assertDone(Order.RUN);
            scene.writers.stopAndCheck();
        }
    }

    @ParameterizedTest
    @MethodSource("variants")
    void aBackfillGoesRoundALockedRowAndFindsItAgainAfterTheTableWasRewritten(Variant variant) {
        try (Scene scene = new Scene(TestDatabase.create(), variant, 10_000);
                OpenTransaction application = new OpenTransaction(scene.database)) {
            scene.keyswap.run(scene.spec, Stage.PREPARE);
            Keyswap keyswap = scene.keyswap.with(Settings.defaults()
                    .lockWait(Duration.ofSeconds(1))
                    .listener(Steps.once(
                            "before Backfill public.parents",
                            () -> application.begin("select from parents where newid is null and tag > 9990"
                                    + " order by tag limit 1 for update"))));
            assertEnds(BUSY, () -> Order.RUN.give(keyswap, scene.spec))
                    .hasMessageContainingAll("stayed locked", application.name());
            assertThat(scene.database.value("select count(*) from parents where newid is null"))
                    .isEqualTo("1");
            application.commit();

            // The one row that is left moves to the front, before the position that was saved.
            scene.database.execute(
                    "create index backwards on parents (tag desc); cluster parents using backwards; drop index backwards");
            Steps steps = Steps.heard();
            Order.RUN.give(scene.heardBy(steps), scene.spec);
            assertThat(steps.notices).noneMatch(notice -> notice.contains("out of step"));
            scene.assertDone(Order.RUN);
            scene.writers.stopAndCheck();
        }
    }

    @ParameterizedTest
    @MethodSource("variants")
    void aSnapshotFromBeforeTheBackfillIsNamedAndOutwaited(Variant variant) {
        try (Scene scene = new Scene(variant);
                OpenTransaction report = new OpenTransaction(scene.database)) {
            report.begin("select 1");
            // Generated keys are waited for within the backfill, before the columns that refer to them.
            scene.keyswap.run(scene.spec, scene.spec.generate().isPresent() ? Stage.PREPARE : Stage.BACKFILL);
            assertEnds(BUSY, () -> Order.RUN.give(scene.keyswap.with(IMPATIENT), scene.spec))
                    .hasMessageContainingAll("older than the backfill", report.name());

            CompletableFuture<Outcome> run = inBackground(() -> scene.keyswap.run(scene.spec, Stage.CUTOVER));
            Waiting.untilWaitingFor(scene.keyswap, run, "an old snapshot held by " + report.name());
            report.commit();
            resultOf(run);
            scene.assertDone(Order.CUTOVER);
            scene.writers.stopAndCheck();
        }
    }

    @Tag("slow")
    @Test
    void aCopyTakesALockedRowAndIsMadeAgainAfterTheTableWasRewritten() {
        try (Scene scene = new Scene(Variant.COPIED);
                OpenTransaction application = new OpenTransaction(scene.database)) {
            scene.keyswap.run(scene.spec, Stage.PREPARE);
            scene.database.execute("insert into parents (tag) values (-1)");
            application.begin("select from parents where tag = -1 for update");
            scene.keyswap.run(scene.spec, Stage.BACKFILL);
            application.commit();

            scene.database.execute("cluster parents using parents_pkey");
            scene.complete(Order.RUN, Order.CUTOVER);
            assertThat(scene.database.column("delete from parents where tag = -1 returning tag"))
                    .hasSize(1);
            scene.writers.stopAndCheck();
        }
    }

    @Tag("slow")
    @Test
    void aSnapshotFromBeforeTheCopyIsNamedAndOutwaited() {
        try (Scene scene = new Scene(Variant.COPIED);
                OpenTransaction report = new OpenTransaction(scene.database).begin("select 1")) {
            CompletableFuture<Outcome> run = inBackground(() -> scene.keyswap.run(scene.spec, Stage.CUTOVER));
            Waiting.untilWaitingFor(scene.keyswap, run, report.name());
            assertThat(scene.state()).get().isNotEqualTo(State.SWAPPED);
            report.commit();
            resultOf(run);
            scene.assertDone(Order.CUTOVER);
            scene.writers.stopAndCheck();
        }
    }
}
