package io.keyswap.faults;

import static io.keyswap.testing.KeyChange.TABLE;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.Keyswap;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.testing.Journeys;
import io.keyswap.testing.Relay;
import io.keyswap.testing.TestDatabase;
import io.keyswap.testing.Writers;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** A database under writers, and what has to be true of it after a fault. */
final class Scene implements AutoCloseable {
    static final int ROWS = 1000;

    private static final Map<Variant, Set<String>> UNDISTURBED = new ConcurrentHashMap<>();

    final TestDatabase database;
    final Writers writers;
    final Spec spec;
    final Keyswap keyswap;

    private final HikariDataSource pool;
    private final Variant variant;
    private final Set<String> original;

    Scene(Variant variant) {
        this(TestDatabase.create(), variant, ROWS);
    }

    Scene(TestDatabase database, Variant variant, int rows) {
        this.database = database;
        this.variant = variant;
        database.execute(variant.schema(rows));
        original = database.definitions();
        spec = variant.spec();
        pool = database.pool();
        keyswap = Keyswap.using(pool);
        writers = Writers.start(database);
    }

    Keyswap heardBy(Listener listener) {
        return keyswap.with(Settings.defaults().listener(listener));
    }

    Optional<State> state() {
        return keyswap.status(TABLE).map(Status::state);
    }

    /** Each command has to do its whole job. */
    void complete(Order... orders) {
        for (Order order : orders) {
            order.give(keyswap, spec);
            assertDone(order);
        }
    }

    /**
     * Gives a command in a runner of its own, which is killed by cutting its relay.
     *
     * @return whether it was
     */
    boolean attempt(Order order, Function<Relay, Listener> killer) {
        try (Relay relay = Relay.to(database)) {
            try {
                order.give(
                        Keyswap.using(relay.dataSource(database))
                                .with(Settings.defaults().listener(killer.apply(relay))),
                        spec);
            } catch (KeyswapException failure) {
                if (!relay.isCut()) {
                    throw failure;
                }
            }
            return relay.isCut();
        }
    }

    void assertDone(Order order) {
        Status status = keyswap.status(TABLE).orElseThrow();
        assertThat(status.state()).isEqualTo(order.goal());
        assertThat(database.column("""
                        select indexrelid::regclass::text from pg_index where not indisvalid
                        union all select conname from pg_constraint where contype = 'f' and not convalidated
                        union all select step ->> 'description' from keyswap.pending"""))
                .as("invalid indexes and other work left after " + order)
                .isEmpty();
        assertThat(writers.errors()).as("the application's errors").isEmpty();
        switch (order) {
            case RUN, CUTOVER, ROLLBACK ->
                assertThat(keyswap.verify(TABLE).inStep()).isTrue();
            case ABORT -> assertEndsAs(original);
            case FINALIZE -> assertEndsAs(UNDISTURBED.computeIfAbsent(variant, Scene::undisturbed));
        }
    }

    /** Goes back to the original schema from wherever a killed command has left the migration. */
    void retreat() {
        Optional<State> state = state();
        if (state.filter(State.SWAPPED::equals).isPresent()) {
            Order.ROLLBACK.give(keyswap, spec);
        }
        if (state.isPresent()) {
            complete(Order.ABORT);
        } else {
            Journeys.assertSame("before a migration", database.definitions(), original);
        }
    }

    /** After the server went away, since a pool does not test a connection that it has only just used. */
    void reconnect() {
        pool.getHikariPoolMXBean().softEvictConnections();
    }

    @Override
    public void close() {
        writers.close();
        pool.close();
        database.close();
    }

    private void assertEndsAs(Set<String> expected) {
        Journeys.assertSame("at the end", database.definitions(), expected);
        assertThat(database.column("""
                        select proname::text from pg_proc where pronamespace = 'keyswap'::regnamespace and proname ~ 'id\\$'
                        union all select relname from pg_class where relname ~ 'id\\$'
                        union all select nspname from pg_namespace where nspname ~ 'id\\$'""")).as("helpers left").isEmpty();
    }

    private static Set<String> undisturbed(Variant variant) {
        try (TestDatabase twin = TestDatabase.create();
                HikariDataSource pool = twin.pool()) {
            twin.execute(variant.schema(1));
            List.of(Order.RUN, Order.CUTOVER, Order.FINALIZE)
                    .forEach(order -> order.give(Keyswap.using(pool), variant.spec()));
            return twin.definitions();
        }
    }
}
