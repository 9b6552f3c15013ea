package io.keyswap.catalog;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.routine.Definition;
import io.keyswap.routine.Environment;
import io.keyswap.routine.Lexer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Finds the routines through which rows of some relations may pass. */
public final class RoutineReader {
    /**
     * A routine through which such rows may pass.
     *
     * @param words those of its source, arguments and result
     * @param mayHoldRows false for one that only calls others, and keeps nothing but values of fixed types
     */
    public record Reached(Routine routine, Set<String> words, boolean mayHoldRows) {}

    /** A view, rule, policy or trigger condition that uses a whole row, as a statement. */
    public record RowUser(String object, long relation, boolean enabled, String statement) {}

    /** The routines in the order of their signatures, the other users of rows, and what the names in them mean. */
    public record Result(List<Reached> reached, List<RowUser> rowUsers, Environment environment) {}

    private record Statement(String query) {}

    private record Text(Routine routine, Set<String> words) {}

    private final Session session;

    RoutineReader(Session session) {
        this.session = session;
    }

    Result read(Collection<Relation> relations) {
        String oids = Sql.array(relations.stream().map(Relation::oid).toList());
        List<Routine> all = session.lenientRows(Routine.class, Sql.file("catalog/routines.sql"), oids, "");
        List<Reached> reached = reached(all, relations);
        Set<String> words = new HashSet<>();
        reached.forEach(one -> words.addAll(one.words()));
        relations.stream()
                .filter(Relation::isView)
                .forEach(view -> words.addAll(Lexer.words(String.valueOf(view.definition()))));
        List<RowUser> rowUsers = session.lenientRows(RowUser.class, Sql.file("catalog/whole-row-users.sql"), oids);
        rowUsers.forEach(user -> words.addAll(Lexer.words(user.statement())));
        Environment environment = session.lenientRows(
                        Environment.class, Sql.file("catalog/routine-names.sql"), oids, array(words))
                .get(0);
        return new Result(
                reached,
                rowUsers,
                environment.with(all.stream().map(Routine::definition).toList()).with(builtIn(words)));
    }

    /** @param view the qualified name of pg_stat_statements */
    CatalogReader.Recent recent(String view) {
        List<String> texts = session
                .lenientRows(
                        Statement.class,
                        "SELECT query FROM " + view + " WHERE query IS NOT NULL"
                                + " AND dbid = (SELECT oid FROM pg_database WHERE datname = current_database()) ORDER BY calls DESC")
                .stream()
                .map(Statement::query)
                .toList();
        return new CatalogReader.Recent(texts, builtIn(Lexer.words(String.join(" ", texts))));
    }

    /** The functions of these names that are built in or written in C. */
    private List<Definition> builtIn(Set<String> words) {
        return words.isEmpty()
                ? List.of()
                : session.lenientRows(Routine.class, Sql.file("catalog/routines.sql"), "{}", array(words)).stream()
                        .map(Routine::definition)
                        .toList();
    }

    /** Letters outside ASCII may not exist in the database's encoding. */
    private static String array(Set<String> words) {
        return Sql.array(words.stream()
                .filter(word -> word.chars().allMatch(letter -> letter < 128))
                .toList());
    }

    private static List<Reached> reached(List<Routine> all, Collection<Relation> relations) {
        List<Text> texts = all.stream()
                .map(routine -> new Text(
                        routine, Lexer.words(routine.source() + " " + routine.arguments() + " " + routine.result())))
                .toList();
        Map<String, List<Text>> byWord = new HashMap<>();
        texts.forEach(text -> text.words().forEach(word -> byWord.computeIfAbsent(word, unused -> new ArrayList<>())
                .add(text)));
        Map<String, Reached> reached = new TreeMap<>();
        Stream.concat(
                        texts.stream()
                                .filter(text -> text.routine().inDefault()
                                        || !text.routine().triggers().isEmpty()),
                        relations.stream().flatMap(relation -> naming(relation.name(), texts, byWord)))
                .forEach(text ->
                        reached.put(text.routine().signature(), new Reached(text.routine(), text.words(), true)));
        Set<String> used = new HashSet<>();
        reached.values().forEach(one -> used.addAll(one.words()));
        // Dynamic SQL, a cursor or an argument can bring any table's row. Extensions have hundreds of such routines.
        Deque<Text> pending = new ArrayDeque<>(texts.stream()
                .filter(text -> reached.containsKey(text.routine().signature())
                        || (mayMeetAnyRow(text)
                                && (!text.routine().inExtension()
                                        || used.containsAll(Lexer.words(
                                                text.routine().definition().name())))))
                .toList());
        Set<String> followed = new HashSet<>();
        for (Text text = pending.poll(); text != null; text = pending.poll()) {
            Routine routine = text.routine();
            reached.putIfAbsent(
                    routine.signature(),
                    new Reached(
                            routine,
                            text.words(),
                            text.words().contains("cursor")
                                    || !Collections.disjoint(text.words(), Definition.ANY_ROW)));
            if (followed.add(routine.definition().name())) {
                naming(routine.definition().name(), texts, byWord).forEach(pending::add);
            }
        }
        return List.copyOf(reached.values());
    }

    private static boolean mayMeetAnyRow(Text text) {
        return text.words().contains("execute")
                || text.words().contains("fetch")
                || !Collections.disjoint(Lexer.words(text.routine().arguments()), Definition.ANY_ROW);
    }

    private static Stream<Text> naming(String name, List<Text> all, Map<String, List<Text>> byWord) {
        Set<String> words = Lexer.words(name);
        return words.stream().findAny().map(word -> byWord.getOrDefault(word, List.of())).orElse(all).stream()
                .filter(text -> text.words().containsAll(words));
    }
}
