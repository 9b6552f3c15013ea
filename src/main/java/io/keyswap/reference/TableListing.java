package io.keyswap.reference;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Reads every table of the database, and keeps the answer, so that plans which are made together read it once. */
public final class TableListing {
    record Listed(List<Table> all, Tables byName) {}

    /** The role decides which columns can be read. */
    private record Question(String role, List<String> patterns) {}

    private final Map<Question, Listed> answers = new HashMap<>();

    synchronized Listed read(Session session, List<ReferenceFinder.Key> keys) {
        return answers.computeIfAbsent(
                new Question(session.value("SELECT current_user").orElseThrow(), patterns(keys)),
                question -> query(session, question.patterns()));
    }

    private static List<String> patterns(List<ReferenceFinder.Key> keys) {
        Set<String> endings = new TreeSet<>(NameLeads.ENDINGS);
        endings.addAll(PolymorphicPair.ENDINGS);
        // Other letters may not exist in the database's encoding, and a pattern that fits too much does no harm.
        keys.stream()
                .map(key -> key.column().toLowerCase(Locale.ROOT))
                .filter(name -> !name.endsWith("id"))
                .forEach(name -> endings.add(name.replaceAll("[^a-z0-9]+", ".*") + "s?"));
        return List.of("(" + String.join("|", endings) + "|_name|_list)$", "^(ids?|fk)");
    }

    private static Listed query(Session session, List<String> patterns) {
        List<Table> all = session.discarding(() -> {
            // The planner cannot size the query's own lists, and a nested loop over thousands of tables takes minutes.
            session.execute("SET LOCAL search_path = pg_catalog; SET LOCAL enable_nestloop = off; SET LOCAL jit = off");
            return session.lenientRows(Table.class, Sql.file("catalog/reference-tables.sql"), Sql.array(patterns));
        });
        return new Listed(all, new Tables(all));
    }
}
