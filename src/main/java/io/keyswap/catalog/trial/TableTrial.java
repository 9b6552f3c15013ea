package io.keyswap.catalog.trial;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * Replays a table's indexes, checks, statistics and defaults on an empty temporary copy with the key retyped, and
 * lets PostgreSQL print them. No definition is ever edited as text.
 */
public final class TableTrial {
    private static final String COPY = "pg_temp.keyswap_trial";
    private static final String PROBES = Sql.file("catalog/probes.sql");

    public enum Kind {
        INDEX,
        UNIQUE_INDEX,
        CHECK,
        STATISTICS,
        DEFAULT
    }

    /**
     * A definition to try. Only a default has a column.
     *
     * @param printed whether PostgreSQL printed it, so that it names the schema of every function that is not built in
     */
    public record Probe(Kind kind, String text, String column, boolean printed) {
        public Probe(Kind kind, String text) {
            this(kind, text, "", true);
        }
    }

    private record Printed(int probe, String text) {}

    private record Question(List<String> columns, List<Retype> retypes, List<Probe> probes) {}

    private final Session session;
    private final List<String> setUp;
    // Partitions and tenants' tables ask the same question many times.
    private final Map<Question, Map<Probe, Replay>> answers = new HashMap<>();

    /** @param setUp statements that run before each trial, and are undone with it */
    public TableTrial(Session session, List<String> setUp) {
        this.setUp = setUp;
        this.session = session;
    }

    public Map<Probe, Replay> run(Relation table, List<Retype> retypes, List<Probe> probes) {
        if (probes.isEmpty()) {
            return Map.of();
        }
        List<String> columns = new ArrayList<>();
        for (Column column : table.columns()) {
            if (retypes.stream().noneMatch(retype -> replaces(retype, column.name()))) {
                columns.add(Sql.name(column.name()) + " " + column.declaration());
            }
        }
        retypes.forEach(retype -> columns.add(Sql.name(retype.name()) + " " + retype.type()));
        return answers.computeIfAbsent(
                new Question(columns, retypes, probes.stream().distinct().toList()), this::answer);
    }

    private static boolean replaces(Retype retype, String column) {
        return List.of(retype.name(), retype.shadowName(), retype.retiredName()).contains(column);
    }

    /** Tries all probes at once, and one by one only to learn which of them fail. */
    private Map<Probe, Replay> answer(Question question) {
        try {
            return session.discarding(() -> replay(question));
        } catch (SqlFailure failure) {
            if (!failure.isAboutStatement()
                    || new EventTrial(session).raised(failure).isPresent()) {
                throw failure;
            }
            if (question.probes().size() == 1) {
                return Map.of(question.probes().get(0), Replay.failed(String.valueOf(failure.getMessage())));
            }
            Map<Probe, Replay> replays = new HashMap<>();
            question.probes()
                    .forEach(probe -> replays.putAll(
                            answer(new Question(question.columns(), question.retypes(), List.of(probe)))));
            return replays;
        }
    }

    private Map<Probe, Replay> replay(Question question) {
        List<Probe> probes = question.probes();
        List<String> statements = new ArrayList<>(setUp);
        statements.add("CREATE TABLE " + COPY + " (" + String.join(", ", question.columns()) + ")");
        for (int number = 0; number < probes.size(); number++) {
            statements.add(statement(probes.get(number), number, question));
        }
        session.execute(Replay.attempt(statements));
        Map<Integer, String> spellings = printed();
        session.execute(question.retypes().stream()
                .map(retype -> "ALTER TABLE " + COPY + " RENAME " + Sql.name(retype.name()) + " TO "
                        + Sql.name(retype.shadowName()))
                .toList());
        Map<Integer, String> shadowSpellings = printed();
        Map<Probe, Replay> replays = new HashMap<>();
        for (int number = 0; number < probes.size(); number++) {
            Probe probe = probes.get(number);
            Replay replay = new Replay(
                    null, spellings.getOrDefault(number, ""), shadowSpellings.getOrDefault(number, ""), List.of());
            replays.put(probe, probe.printed() ? replay.calling(probe.text()) : replay);
        }
        return replays;
    }

    private static String statement(Probe probe, int number, Question question) {
        String name = "keyswap_probe_" + number;
        return switch (probe.kind()) {
            case INDEX -> "CREATE INDEX " + name + " ON " + COPY + " " + probe.text();
            case UNIQUE_INDEX -> "CREATE UNIQUE INDEX " + name + " ON " + COPY + " " + probe.text();
            case CHECK -> "ALTER TABLE " + COPY + " ADD CONSTRAINT " + name + " CHECK (" + probe.text() + "\n)";
            case STATISTICS -> "CREATE STATISTICS pg_temp." + name + " " + probe.text() + " FROM " + COPY;
            case DEFAULT ->
                "ALTER TABLE " + COPY + " ADD " + name + " " + typeOf(probe.column(), question) + "; ALTER TABLE "
                        + COPY + " ALTER " + name + " SET DEFAULT (" + probe.text() + "\n)";
        };
    }

    private static String typeOf(String column, Question question) {
        return question.retypes().stream()
                .filter(retype -> retype.name().equals(column))
                .findFirst()
                .orElseThrow()
                .type();
    }

    private Map<Integer, String> printed() {
        // The statements that follow may fire an event trigger, which needs the user's search path.
        session.execute("SAVEPOINT printing; " + CatalogReader.PRINT_PLAINLY);
        List<Printed> all = session.rows(Printed.class, PROBES, COPY);
        session.execute("ROLLBACK TO printing");
        return all.stream()
                .collect(Collectors.toMap(Printed::probe, printed -> Objects.requireNonNull(printed.text())));
    }
}
