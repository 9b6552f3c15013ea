package io.keyswap.db;

import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Small reads of many tables, sent in batches. A table that cannot be read spoils only its own answer. */
public final class Probes {
    private static final int BATCH = 50;
    private static final String SETTINGS = Stream.of(
                    "search_path = pg_catalog",
                    "lock_timeout = '200ms'",
                    "statement_timeout = '5s'",
                    // Hidden rows would give a wrong reading; this makes them an error.
                    "row_security = off",
                    // Whatever the statistics say, the ends of a key come from its index.
                    "enable_sort = off",
                    "enable_nestloop = on",
                    "enable_indexscan = on",
                    "jit = off",
                    "max_parallel_workers_per_gather = 0")
            .collect(joining("; SET LOCAL ", "SET LOCAL ", ""));

    /** Some values, or why there are none. */
    public record Answer(List<String> values, @Nullable String failure) {
        public static final Answer DENIED = new Answer(List.of(), "permission denied");

        public List<Long> numbers() {
            return values.stream().map(Long::valueOf).toList();
        }
    }

    private record Row(int position, List<String> values) {}

    private final Session session;
    private final Instant deadline;
    private final Set<String> waiting = new LinkedHashSet<>();
    private final Map<String, Answer> answers = new HashMap<>();

    /** @param deadline no read starts after it */
    public Probes(Session session, Instant deadline) {
        this.session = session;
        this.deadline = deadline;
    }

    /** Queues a query of one column. Its answer is fetched, with all others, when the first is needed. */
    public Supplier<Answer> ask(String query) {
        if (!answers.containsKey(query)) {
            waiting.add(query);
        }
        return () -> {
            List<String> queries = List.copyOf(waiting);
            waiting.clear();
            for (int from = 0; from < queries.size(); from += BATCH) {
                fetch(queries.subList(from, Math.min(from + BATCH, queries.size())));
            }
            return Objects.requireNonNull(answers.get(query));
        };
    }

    /** As {@link #ask}. A partitioned table is read alone, since it locks each of its partitions. */
    public Supplier<Answer> ask(String query, boolean readable, boolean partitioned) {
        if (!readable) {
            return () -> Answer.DENIED;
        }
        if (partitioned && !answers.containsKey(query)) {
            fetch(List.of(query));
        }
        return ask(query);
    }

    private void fetch(List<String> queries) {
        if (Instant.now().isAfter(deadline)) {
            queries.forEach(query -> answers.put(query, new Answer(List.of(), "no time was left")));
            return;
        }
        String sql = IntStream.range(0, queries.size())
                .mapToObj(position -> "SELECT " + position + " AS position, ARRAY(SELECT value::text FROM ("
                        + queries.get(position) + ") probe (value) WHERE value IS NOT NULL) AS values")
                .collect(joining("\nUNION ALL "));
        try {
            session.discarding(() -> {
                        session.execute(SETTINGS);
                        return session.rows(Row.class, sql);
                    })
                    .forEach(row -> answers.put(queries.get(row.position()), new Answer(row.values(), null)));
        } catch (SqlFailure failure) {
            if (failure.isConnectionLost()) {
                throw failure;
            }
            if (queries.size() > 1) {
                queries.forEach(query -> fetch(List.of(query)));
                return;
            }
            String reason = failure.isContention() ? "locked by another session" : failure.getMessage();
            answers.put(queries.get(0), new Answer(List.of(), reason));
        }
    }
}
