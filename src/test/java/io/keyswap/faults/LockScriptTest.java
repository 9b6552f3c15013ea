package io.keyswap.faults;

import static io.keyswap.faults.Waiting.inBackground;
import static io.keyswap.faults.Waiting.resultOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import io.keyswap.step.Lock;
import io.keyswap.step.LockScript;
import io.keyswap.testing.TestDatabase;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** One attempt at the locks of the tables a and b. The server's deadlock_timeout is a second. */
class LockScriptTest {
    private static final String WAITS = "select from pg_locks where not granted and mode = 'AccessExclusiveLock'";

    private final TestDatabase database = TestDatabase.create();
    private final Session session = Session.open(database.dataSource());
    private final OpenTransaction first = new OpenTransaction(database);
    private final OpenTransaction second = new OpenTransaction(database);

    @BeforeEach
    void createTables() {
        database.execute("create table a as select 1 n; create table b as select 1 n; create table c as select 1 n");
    }

    @AfterEach
    void dropDatabase() {
        first.close();
        second.close();
        session.close();
        database.close();
    }

    @Test
    void oneBudgetCoversAllLocks() {
        first.begin("select from a");
        second.begin("select from b");
        CompletableFuture<Long> attempt = attempt(Duration.ofMillis(400));
        Waiting.until(() -> attempt.isDone()
                || !database.column(WAITS.replace("select", "select 1")).isEmpty());
        Waiting.pass(Duration.ofMillis(200));
        first.commit();
        Waiting.pass(Duration.ofMillis(300));
        second.commit();
        assertThatThrownBy(() -> resultOf(attempt))
                .isInstanceOfSatisfying(SqlFailure.class, failure -> assertThat(failure.isContention())
                        .isTrue());
    }

    @Test
    void aBudgetLongerThanTheDeadlockTimeoutMakesNoClientTheVictim() {
        first.begin("update b set n = 2");
        CompletableFuture<Long> attempt = attempt(Duration.ofSeconds(30));
        Waiting.untilFound(database, WAITS);
        Waiting.pass(Duration.ofMillis(1200));
        assertThat(first.execute("update a set n = 2")).isOne();
        first.commit();
        resultOf(attempt);
    }

    /** The first client has waited for the second since before the attempt, so it looks for a deadlock before keyswap. */
    @Test
    void aClientThatWasWaitingAlreadyIsNotMadeTheVictim() {
        second.begin("lock c");
        first.begin("update b set n = 2");
        CompletableFuture<Long> blocked = inBackground(() -> first.execute("update c set n = 2"));
        Waiting.untilFound(database, first.isWaiting());
        Waiting.pass(Duration.ofMillis(600));
        CompletableFuture<Long> attempt = attempt(Duration.ofSeconds(30));
        Waiting.untilFound(database, WAITS);
        assertThat(second.execute("update a set n = 2")).isOne();
        second.commit();
        assertThat(resultOf(blocked)).isOne();
        first.commit();
        resultOf(attempt);
    }

    /** The script draws whether to wait while it holds a lock. This seeds it to do so. */
    private CompletableFuture<Long> attempt(Duration budget) {
        int seed = 0;
        do {
            session.execute("select setseed(0." + ++seed + ")");
        } while (!session.holds("random() < 0.1"));
        session.execute("select setseed(0." + seed + ")");
        return inBackground(() -> session.commit(LockScript.statements(
                Stream.of("a", "b")
                        .map(table -> new Lock(table, Lock.Target.TABLE, Lock.Mode.ACCESS_EXCLUSIVE))
                        .toList(),
                budget)));
    }
}
