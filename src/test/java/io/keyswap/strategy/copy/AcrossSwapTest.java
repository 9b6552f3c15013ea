package io.keyswap.strategy.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.db.Session;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.model.Stage;
import io.keyswap.testing.Programs;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No transaction gets a wrong answer because a swap came in its middle. */
class AcrossSwapTest extends CopyTest {
    private static final Settings BRIEF = Settings.defaults().lockWait(Duration.ofSeconds(1));

    @Test
    void twoSerializableTransactionsCannotBothCommitAWriteSkew() {
        database.execute(ORDERS + "create table other as select 0 as v");
        keyswap.run(SPEC, Stage.VERIFY);
        String leave = "update %s set v = 1 where not exists (select from %s where v = 1); commit";
        for (int swaps = 0; swaps < 3; swaps++) {
            database.execute("update other set v = 0");
            try (Session first = session()) {
                first.execute("begin isolation level serializable; select from other");
                database.execute("begin isolation level serializable;" + leave.formatted("other", "orders"));
                swap(keyswap);
                if (swaps == 2) {
                    // It would take away the trigger that stops the first.
                    assertEnds(KeyswapException.Kind.BUSY, () -> keyswap.with(BRIEF)
                            .finish("orders", Finish.PLAIN));
                }

                assertRetryable(() -> first.execute(leave.formatted("orders", "other")));
            }
        }
        database.execute("begin isolation level serializable; update orders set v = 2; commit");
    }

    @Test
    void anOldSnapshotCountsWhileItsSessionBuildsAnIndex() {
        database.execute(ORDERS + """
                create function slow(n int) returns int immutable language plpgsql as
                'begin perform pg_advisory_xact_lock_shared(7); return n; end'""");
        try (Session gate = session();
                Session report = session()) {
            gate.execute("select pg_advisory_lock(7)");
            report.execute("begin isolation level repeatable read; create temp table scratch as select 1 as n");
            CompletableFuture<Long> build = inBackground(() -> report.execute("create index on scratch (slow(n))"));
            until("exists (select from pg_stat_progress_create_index where datname = current_database())");

            assertEnds(KeyswapException.Kind.BUSY, () -> keyswap.with(BRIEF).run(SPEC, Stage.CUTOVER));

            gate.execute("select pg_advisory_unlock(7)");
            build.join();
            assertThat(report.value("select count(*) from orders")).contains("100");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"copy", "columns"})
    void aDumpThatHasStartedComesBeforeTheSwap(String strategy) {
        assumeTrue(Programs.find("pg_dump").isPresent());
        List<String> dump = List.of("pg_dump", "--schema=public", database.url());
        assumeTrue(Programs.run(dump, Map.of()).exitCode() == 0, "pg_dump is older than the server");
        database.execute(ORDERS + "create index by_v on orders (v)");
        keyswap.run(SPEC.strategy(strategy), Stage.VERIFY);

        Programs.Ending ending = behindSwap(() -> Programs.run(dump, Map.of())).join();

        assertThat(ending.exitCode()).as(ending.output()).isZero();
        assertThat(ending.output()).contains("CREATE INDEX by_v ON public.orders USING btree (v);", " id integer");
    }
}
