package io.keyswap.command;

import io.keyswap.step.Lock;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Which of a step's tables other transactions were using, in a number of looks at pg_locks. */
public final class HotTables {
    private static final int LOOKS = 25;
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(10);
    private static final int MAX_NAMED = 5;

    private record Holding(String relation, String transaction) {}

    private final Map<String, Integer> looksInUse = new HashMap<>();
    private final Set<String> transactions = new HashSet<>();
    private int looksWithAny;

    private HotTables() {}

    public static HotTables watch(Command command, List<Lock> locks) {
        HotTables hot = new HotTables();
        String query = "SELECT (pg_identify_object('pg_class'::regclass, relation, 0)).identity AS relation,"
                + " virtualtransaction AS transaction " + Blockers.conflicting(locks);
        for (int look = 0; look < LOOKS; look++) {
            command.stop().sleep(BETWEEN_LOOKS);
            hot.add(command.session().rows(Holding.class, query));
        }
        return hot;
    }

    /** Whether several transactions were seen, so that no single one is to blame. */
    public boolean isCrowded() {
        return transactions.size() > 1;
    }

    public boolean isEmpty() {
        return looksInUse.isEmpty();
    }

    /** A sentence, and a line for each of the hottest. */
    public String describe() {
        return "The step needs all its locks at the same moment. In " + looksWithAny + " of " + LOOKS
                + " looks, other sessions held some. The hottest tables:"
                + looksInUse.entrySet().stream()
                        .sorted(Map.Entry.<String, Integer>comparingByValue(Comparator.reverseOrder())
                                .thenComparing(Map.Entry.comparingByKey()))
                        .limit(MAX_NAMED)
                        .map(table -> "\n  " + table.getKey() + ", in use in " + table.getValue() + " of " + LOOKS)
                        .collect(Collectors.joining())
                + (looksInUse.size() > MAX_NAMED ? "\n  and " + (looksInUse.size() - MAX_NAMED) + " more" : "");
    }

    private void add(List<Holding> holdings) {
        holdings.stream().map(Holding::relation).distinct().forEach(table -> looksInUse.merge(table, 1, Integer::sum));
        holdings.forEach(holding -> transactions.add(holding.transaction()));
        looksWithAny += holdings.isEmpty() ? 0 : 1;
    }
}
