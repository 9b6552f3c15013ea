package io.keyswap.lifecycle;

import static io.keyswap.testing.Journeys.assertSame;
import static io.keyswap.testing.Journeys.loosely;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.cli.Invocation;
import io.keyswap.db.Session;
import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Takes each sample database there, back and there again with --all, under writes, and holds it against blocking DDL. */
@Tag("slow")
class WholeSamplesTest {
    private static final Path FOLDER = Path.of(System.getProperty("samples", "../shared/samples"));

    /** One transaction each, in which {n} counts from 1. They read no clock, so that the twin can repeat them. */
    private static final Map<String, String> WRITES = Map.of(
            "pagila", """
                with r as (insert into rental (rental_date, inventory_id, customer_id, staff_id, last_update)
                           values (timestamptz '2030-01-01' + interval '{n} s', 1 + {n} % 4000, 1 + {n} % 500, 1, '2030-01-01') returning *)
                insert into payment (customer_id, staff_id, rental_id, amount, payment_date)
                select customer_id, staff_id, rental_id, 1, '2022-03-03' from r;
                update inventory set store_id = 3 - store_id, film_id = 1 + {n} % 1000 where inventory_id = {n};
                update actor set actor_id = actor_id + 1000 where actor_id = {n};
                delete from film_category where film_id = {n}""",
            "chinook", """
                with i as (insert into invoice (customer_id, invoice_date, total) values (1 + {n} % 50, '2030-01-01', 1) returning *)
                insert into invoice_line (invoice_id, track_id, unit_price, quantity) select invoice_id, 1 + {n} % 3000, 1, 1 from i;
                update track set album_id = 1 + {n} % 300, genre_id = null where track_id = {n};
                delete from playlist_track where track_id = {n}""",
            "northwind", """
                insert into orders (order_id, employee_id, ship_via) values (12000 + {n}, 1 + {n} % 9, 1);
                insert into order_details (order_id, product_id, unit_price, quantity, discount) values (12000 + {n}, 1 + {n} % 70, 1, 1, 0);
                update territories set region_id = 1 + {n} % 4 where territory_id = '01581';
                update us_states set state_id = state_id + 100 where state_id = {n};
                delete from order_details where order_id = 10247 + {n}""");

    /** Counts updates in place of reading the clock, so a backfill that fired it would show too. */
    private static final String STEADY_TRIGGER = """
            create or replace function last_updated() returns trigger language plpgsql as $$
            begin new.last_update := old.last_update + interval '1 s'; return new; end $$""";

    @ParameterizedTest(name = "{0} with {1}")
    @CsvSource({
        "pagila, columns",
        "pagila, copy",
        "chinook, columns",
        "chinook, copy",
        "northwind, columns",
        "northwind, copy"
    })
    void equalsBlockingDdl(String sample, String strategy) throws IOException {
        Path dump = FOLDER.resolve(sample + ".sql.gz");
        assumeTrue(Files.exists(dump));
        try (TestDatabase subject = TestDatabase.create()) {
            SamplesTest.load(dump, subject);
            subject.execute(STEADY_TRIGGER);
            try (TestDatabase twin = subject.copy();
                    InputStream ddl = Objects.requireNonNull(getClass().getResourceAsStream("widen-all.sql"))) {
                String writes = WRITES.get(sample);
                int rounds = underWrites(
                        subject,
                        writes,
                        List.of(
                                "run --all --to bigint --cutover --strategy " + strategy,
                                "rollback --all",
                                "cutover --all",
                                "verify --all",
                                "finalize --all --yes"));

                assertThat(rounds).isGreaterThan(20);
                twin.execute(IntStream.rangeClosed(1, rounds)
                        .mapToObj(round -> round(writes, round))
                        .collect(Collectors.joining(";\n")));
                Set<String> expected = widened(twin, new String(ddl.readAllBytes(), UTF_8));
                assertSame("after finalize", loosely(subject.fingerprint()), loosely(expected));
            }
        }
    }

    /** From version 18 a NOT NULL has a name, and ALTER TYPE gives that of a partition its parent's. It has to stay. */
    private static Set<String> widened(TestDatabase twin, String ddl) {
        Predicate<String> notNull = fact -> fact.startsWith("constraint ") && fact.contains(" definition=NOT NULL ");
        Set<String> facts = twin.fingerprint().stream().filter(notNull).collect(Collectors.toCollection(TreeSet::new));
        twin.execute(ddl);
        twin.fingerprint().stream().filter(notNull.negate()).forEach(facts::add);
        return facts;
    }

    /** Gives the number of rounds that were written. The first write that fails is the test's failure. */
    private static int underWrites(TestDatabase database, String writes, List<String> commands) {
        AtomicBoolean stop = new AtomicBoolean();
        CompletableFuture<Integer> writer = CompletableFuture.supplyAsync(
                () -> {
                    try (Session session = Session.open(database.dataSource())) {
                        int rounds = 0;
                        while (!stop.get()) {
                            session.commit(List.of(round(writes, ++rounds)));
                            LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
                        }
                        return rounds;
                    }
                },
                task -> new Thread(task).start());
        try {
            commands.forEach(
                    command -> Invocation.start(database, command.split(" ")).exits(0));
        } finally {
            stop.set(true);
        }
        return writer.join();
    }

    private static String round(String writes, int round) {
        return writes.replace("{n}", String.valueOf(round));
    }
}
