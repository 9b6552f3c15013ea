package io.keyswap.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/**
 * An application on the tables of a {@link KeyChange}. It inserts, updates, re-keys, re-links and deletes rows, in
 * transactions of prepared statements, and records each acknowledged commit by tags that do not depend on the key.
 *
 * <pre>{@code
 * database.execute(KeyChange.UUID7.schema(1000));
 * try (Writers writers = Writers.start(database)) {
 *     keyswap.run(KeyChange.UUID7.spec(), Stage.CUTOVER);
 *     writers.stopAndCheck();
 * }
 * }</pre>
 */
public final class Writers implements AutoCloseable {
    private static final int WRITERS = 2;
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final TestDatabase database;
    private final List<Writer> writers = new ArrayList<>();
    private final List<Thread> threads = new ArrayList<>();
    private final Queue<String> errors = new ConcurrentLinkedQueue<>();
    private final AtomicLong disconnections = new AtomicLong();

    private Writers(TestDatabase database) {
        this.database = database;
        AtomicLong tags = new AtomicLong(Long.parseLong(database.value("select max(tag) from parents")));
        database.execute(
                "delete from writers; insert into writers select generate_series(0, " + (WRITERS - 1) + "), 0");
        for (int number = 0; number < WRITERS; number++) {
            Writer writer = new Writer(number, database.dataSource(), tags, errors, disconnections);
            String share = " % " + WRITERS + " = " + number;
            pairs("tag || ' ' || updates from parents where tag" + share)
                    .forEach(pair -> writer.parents.put(pair.get(0), pair.get(1)));
            pairs("tag || ' ' || parent_tag from children where parent_tag" + share)
                    .forEach(pair -> writer.children.put(pair.get(0), pair.get(1)));
            writers.add(writer);
            threads.add(new Thread(writer, "writer-" + number));
        }
    }

    /** Returns once all are writing. */
    public static Writers start(TestDatabase database) {
        Writers started = new Writers(database);
        started.threads.forEach(Thread::start);
        started.awaitCommits(1);
        return started;
    }

    /** Waits until every writer has committed this many more transactions, and fails if one meets an error. */
    public void awaitCommits(int more) {
        List<Long> before = writers.stream().map(writer -> writer.commits.get()).toList();
        await().pollInterval(Duration.ofMillis(10))
                .atMost(PATIENCE)
                .until(() -> !errors.isEmpty()
                        || writers.stream()
                                .allMatch(
                                        writer -> writer.commits.get() >= before.get(writers.indexOf(writer)) + more));
        assertThat(errors()).as("the application's errors").isEmpty();
    }

    /** Every failed transaction but those that lost their connection. */
    public List<String> errors() {
        return List.copyOf(errors);
    }

    /** No error, no lost connection, no lost write and no crossed link. */
    public void stopAndCheck() {
        stopAndCheckAfterOutage();
        assertThat(disconnections).as("the application's lost connections").hasValue(0);
    }

    /** The same, but for the connections. */
    public void stopAndCheckAfterOutage() {
        awaitCommits(2);
        close();
        assertThat(errors()).as("the application's errors").isEmpty();
        Set<String> expected = new HashSet<>();
        for (Writer writer : writers) {
            expected.add("writer " + writers.indexOf(writer) + " made " + writer.commits);
            writer.parents.forEach((tag, updates) -> expected.add("parent " + tag + " updated " + updates));
            writer.children.forEach((tag, parent) -> expected.add("child " + tag + " of " + parent));
        }
        Set<String> actual = new HashSet<>(database.column("""
                select concat('writer ', writer, ' made ', commits) from writers
                union all select concat('parent ', tag, ' updated ', updates,
                  ' but its trigger fired ' || nullif((to_jsonb(p) ->> 'fired')::int, updates)) from parents p
                union all select concat('child ', c.tag, ' of ', p.tag, ' but meant for ' || nullif(c.parent_tag, p.tag))
                  from children c left join parents p on p.id = c.parent_id"""));
        Journeys.assertSame("from the acknowledged writes", actual, expected);
    }

    @Override
    public void close() {
        writers.forEach(Writer::stop);
        await().pollInterval(Duration.ofMillis(10)).atMost(PATIENCE).until(() -> threads.stream()
                .noneMatch(Thread::isAlive));
    }

    private List<List<Long>> pairs(String query) {
        return database.column("select " + query).stream()
                .map(row -> row.split(" ", 2))
                .map(pair -> List.of(Long.parseLong(pair[0]), Long.parseLong(pair[1])))
                .toList();
    }
}
