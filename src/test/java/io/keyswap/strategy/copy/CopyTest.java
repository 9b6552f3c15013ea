package io.keyswap.strategy.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.keyswap.Keyswap;
import io.keyswap.db.Session;
import io.keyswap.model.Listener;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.testing.MigrationTest;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** What the tests of copies share. Each migrates {@code orders}. */
abstract class CopyTest extends MigrationTest {
    static final Spec SPEC = Spec.table("orders").to("bigint").strategy("copy");

    static final String ORDERS = """
            create table orders (id serial primary key, v int not null default 0);
            insert into orders select from generate_series(1, 100);
            """;

    final List<String> steps = new CopyOnWriteArrayList<>();
    final List<String> notices = new CopyOnWriteArrayList<>();

    /** Records its steps and notices. */
    Keyswap watched(Settings settings) {
        return keyswap.with(settings.listener(new Listener() {
            @Override
            public void stepStarted(String step) {
                steps.add(step);
            }

            @Override
            public void notice(String message) {
                notices.add(message);
            }
        }));
    }

    Keyswap watched() {
        return watched(Settings.defaults());
    }

    /** The table that is not live, of a migration that has one. */
    String copy() {
        return database.value(
                "select oid::regclass from pg_class where relkind = 'r' and relnamespace::regnamespace::text like '\"id$%'");
    }

    /** Changes the copy as a job would that switches off the triggers of every table. */
    void pastTheGuard(String statement) {
        database.execute("alter table %1$s disable trigger user; %2$s; alter table %1$s enable trigger user"
                .formatted(copy(), statement.formatted(copy())));
    }

    /** Swaps to whichever side is not live. */
    Outcome swap(Keyswap with) {
        return keyswap.status("orders").orElseThrow().state() == State.SWAPPED
                ? with.rollback("orders")
                : with.cutover("orders");
    }

    Session session() {
        return Session.open(database.dataSource());
    }

    static <T> CompletableFuture<T> inBackground(Supplier<T> task) {
        return CompletableFuture.supplyAsync(task, work -> new Thread(work).start());
    }

    void until(String condition) {
        try (Session watcher = Session.open(database.superuserDataSource())) {
            await().atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofMillis(20))
                    .until(() -> watcher.holds(condition));
        }
    }

    /** Holds a swap up until a task waits behind it, and gives what the task then gives. */
    <T> CompletableFuture<T> behindSwap(Supplier<T> task) {
        String waiting = "select count(*) = %d from pg_locks where relation = 'orders'::regclass and not granted";
        try (Session holder = session()) {
            holder.execute("begin; lock orders in access share mode");
            CompletableFuture<Outcome> swap =
                    inBackground(() -> swap(keyswap.with(Settings.defaults().lockTimeout(Duration.ofSeconds(30)))));
            until("exists (select from pg_locks where relation = 'orders'::regclass and mode = 'AccessExclusiveLock')");
            CompletableFuture<T> queued = inBackground(task);
            until(waiting.formatted(2));
            holder.execute("commit");
            swap.join();
            return queued;
        }
    }

    static void assertRetryable(ThrowingCallable statement) {
        assertThatThrownBy(statement).rootCause().isInstanceOfSatisfying(SQLException.class, error -> assertThat(
                        error.getSQLState())
                .as(error.getMessage())
                .isEqualTo("40001"));
    }
}
