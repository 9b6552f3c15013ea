package io.keyswap.scan;

import static java.util.stream.Collectors.joining;

import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Small reads of many tables, sent in batches. A table that cannot be read spoils only its own answer. */
final class Probes {
    private static final int BATCH = 50;

    /** Some values, or why there are none. */
    record Answer(List<String> values, @Nullable String failure) {
        static final Answer DENIED = new Answer(List.of(), "permission denied");

        List<Long> numbers() {
            return values.stream().map(Long::valueOf).toList();
        }
    }

    private record Row(int position, List<String> values) {}

    private final Session session;
    private final List<String> waiting = new ArrayList<>();
    private final Map<String, Answer> answers = new HashMap<>();

    Probes(Session session) {
        this.session = session;
    }

    /** Queues a query of one column. Its answer is fetched, with all others, when the first is needed. */
    Supplier<Answer> ask(String query) {
        waiting.add(query);
        return () -> {
            for (int from = 0; from < waiting.size(); from += BATCH) {
                fetch(waiting.subList(from, Math.min(from + BATCH, waiting.size())));
            }
            waiting.clear();
            return Objects.requireNonNull(answers.get(query));
        };
    }

    /** As {@link #ask}. A partitioned table is read alone, since it locks each of its partitions. */
    Supplier<Answer> ask(KeyColumn column, String query) {
        if (!column.readable()) {
            return () -> Answer.DENIED;
        }
        if (!column.partitioned()) {
            return ask(query);
        }
        fetch(List.of(query));
        return () -> Objects.requireNonNull(answers.get(query));
    }

    private void fetch(List<String> queries) {
        String sql = IntStream.range(0, queries.size())
                .mapToObj(position -> "SELECT " + position + " AS position, ARRAY(SELECT value::text FROM ("
                        + queries.get(position) + ") probe (value) WHERE value IS NOT NULL) AS values")
                .collect(joining("\nUNION ALL "));
        try {
            session.rows(Row.class, sql)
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
