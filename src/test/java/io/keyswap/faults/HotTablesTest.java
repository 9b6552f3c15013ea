package io.keyswap.faults;

import static io.keyswap.faults.Waiting.inBackground;
import static io.keyswap.faults.Waiting.resultOf;
import static io.keyswap.model.KeyswapException.Kind.BUSY;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.db.Session;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Swaps of many tables, among short transactions. */
class HotTablesTest extends MigrationTest {
    private static final int CLIENTS = 8;

    private final AtomicBoolean stop = new AtomicBoolean();

    @Test
    void namesTheTableThatIsNeverFree() {
        prepareFamily(3);
        try (OpenTransaction first = new OpenTransaction(database);
                OpenTransaction second = new OpenTransaction(database)) {
            first.begin("select from t2");
            // Each ends only once the other has the lock, so no attempt can win.
            CompletableFuture<Integer> relay = inBackground(() -> {
                int turns = 0;
                for (List<OpenTransaction> both = List.of(first, second); !stop.get(); turns++) {
                    both.get(1 - turns % 2).begin("select from t2");
                    both.get(turns % 2).commit();
                    Waiting.pass(Duration.ofMillis(5));
                }
                return turns;
            });
            try {
                assertEnds(BUSY, () -> keyswap.with(Settings.defaults().lockWait(Duration.ofMillis(300)))
                                .cutover("t3"))
                        .hasMessageContainingAll(
                                "The hottest tables:\n  public.t2, in use in 25 of 25\n", "hold new transactions back")
                        .hasMessageNotContaining("In the way");
            } finally {
                stop.set(true);
                resultOf(relay);
            }
        }
    }

    @Test
    @Tag("slow")
    void swapsAHundredTablesWhileClientsLockThemInAnyOrder() {
        prepareFamily(100);
        List<CompletableFuture<Integer>> clients = IntStream.range(0, CLIENTS)
                .mapToObj(client -> inBackground(() -> write(client, 100)))
                .toList();
        try {
            Waiting.untilFound(database, "select from t1 where writes > 0");
            keyswap.cutover("t100");
        } finally {
            stop.set(true);
        }

        int writes = clients.stream().mapToInt(client -> resultOf(client)).sum();
        String all = IntStream.rangeClosed(1, 100)
                .mapToObj(table -> "select pg_typeof(id)::text, writes from t" + table)
                .collect(Collectors.joining(" union all "));
        assertThat(database.column("select pg_typeof || ' ' || sum(writes) from (" + all + ") t group by pg_typeof"))
                .containsExactly("bigint " + writes);
    }

    /** Each transaction writes the client's own row in three tables. */
    private int write(int client, int tables) {
        Random random = new Random(client);
        int writes = 0;
        try (Session session = Session.open(database.dataSource())) {
            for (; !stop.get(); writes += 3) {
                session.execute("begin");
                random.ints(3, 1, tables + 1)
                        .forEach(table ->
                                session.execute("update t" + table + " set writes = writes + 1 where id = " + client));
                session.execute("commit");
                Waiting.pass(Duration.ofMillis(random.nextInt(40)));
            }
        }
        return writes;
    }

    private void prepareFamily(int tables) {
        for (int table = 1; table <= tables; table++) {
            database.execute("create table t%d (id int primary key, parent int references t%d, writes int default 0);"
                            .formatted(table, Math.max(1, table / 2))
                    + "insert into t%d select generate_series(0, %d)".formatted(table, CLIENTS));
        }
        keyswap.run(
                Spec.table("t1")
                        .to("bigint")
                        .alongWith(IntStream.rangeClosed(2, tables)
                                .mapToObj(table -> "t" + table)
                                .toList()),
                Stage.VERIFY);
    }
}
