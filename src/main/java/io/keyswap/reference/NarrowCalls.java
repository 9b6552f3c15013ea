package io.keyswap.reference;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.routine.Definition;
import io.keyswap.routine.Disturbance;
import io.keyswap.routine.Environment;
import io.keyswap.routine.Inspector;
import io.keyswap.routine.Lexer;
import io.keyswap.routine.Table.Change;
import io.keyswap.routine.Table.Uniqueness;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the routines that pass a key to a parameter which does not take its new type. It only reads, and locks no table. */
public final class NarrowCalls {
    /** A column whose type is to change. */
    public record Changing(long table, String column, String oldType, String newType) {}

    /** @param passes what is passed to what */
    public record Call(String routine, String passes, String statement) {}

    private record Named(long oid, long root, String schema, String name, String sql, List<String> columns) {}

    private record Trigger(long table, List<String> transitionTables, List<String> arguments) {}

    private record Routine(Definition definition, List<Trigger> triggers) {}

    private NarrowCalls() {}

    public static List<Call> find(Session session, List<Changing> changing) {
        Map<Long, List<Changing>> byTable = changing.stream().collect(Collectors.groupingBy(Changing::table));
        Map<Long, io.keyswap.routine.Table> tables = new HashMap<>();
        session.lenientRows(Named.class, Sql.file("scan/table-columns.sql"), Sql.array(byTable.keySet()))
                .forEach(named -> tables.put(named.oid(), table(named, byTable.getOrDefault(named.root(), List.of()))));
        String oids = Sql.array(tables.keySet());
        Set<String> names = tables.values().stream()
                .flatMap(table -> Lexer.words(table.name()).stream())
                .collect(Collectors.toSet());
        List<Routine> all = routines(session, oids, "");
        List<Routine> reached = all.stream()
                .filter(routine ->
                        !routine.triggers().isEmpty() || !Collections.disjoint(words(routine.definition()), names))
                .toList();
        if (reached.isEmpty()) {
            return List.of();
        }
        // Letters outside ASCII may not exist in the database's encoding.
        String words = Sql.array(all.stream()
                .flatMap(routine -> Lexer.words(routine.definition().source()).stream())
                .filter(word -> word.matches("\\p{ASCII}+"))
                .collect(Collectors.toSet()));
        Environment environment = session.lenientRows(
                        Environment.class, Sql.file("catalog/routine-names.sql"), oids, words)
                .get(0)
                .with(Stream.concat(all.stream(), routines(session, "{}", words).stream())
                        .map(Routine::definition)
                        .toList());
        Inspector inspector = new Inspector(List.copyOf(tables.values()), environment);
        return reached.stream()
                .flatMap(routine -> routine.triggers().isEmpty()
                        ? inspector.routine(routine.definition(), null).stream()
                        : routine.triggers().stream()
                                .flatMap(trigger -> inspector
                                        .routine(
                                                routine.definition(),
                                                new Inspector.Firing(
                                                        Objects.requireNonNull(tables.get(trigger.table())),
                                                        trigger.transitionTables(),
                                                        trigger.arguments()))
                                        .stream()))
                .filter(one -> one.kind() == Disturbance.Kind.NARROW_ARGUMENT)
                .map(one -> new Call(
                        one.routine(), one.detail(), one.statement().strip().replaceAll("\\s+", " ")))
                .distinct()
                .sorted(Comparator.comparing(Call::routine).thenComparing(Call::passes))
                .toList();
    }

    /** A routine that takes a table's row need not name the table in its body. */
    private static Set<String> words(Definition routine) {
        return Lexer.words(routine.source()
                + routine.parameters().stream().map(Definition.Parameter::type).toList());
    }

    private static List<Routine> routines(Session session, String tables, String builtInNames) {
        return session.lenientRows(
                Routine.class,
                "SELECT definition, triggers FROM (\n" + Sql.file("catalog/routines.sql") + "\n) routine",
                tables,
                builtInNames);
    }

    private static io.keyswap.routine.Table table(Named named, List<Changing> changing) {
        Map<String, Change> changes = changing.stream()
                .collect(Collectors.toMap(
                        Changing::column,
                        one -> new Change(named.sql() + "." + one.column(), "", one.oldType(), one.newType())));
        return new io.keyswap.routine.Table(
                named.schema(),
                named.name(),
                named.sql(),
                named.columns().stream()
                        .map(name -> new io.keyswap.routine.Table.Column(name, false, changes.get(name)))
                        .toList(),
                Uniqueness.NONE);
    }
}
