package io.keyswap.routine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads routines and statements, and gathers what a migration of some tables disturbs in them. */
public final class Inspector {
    private static final int MAX_CALL_DEPTH = 8;

    /** How a trigger or rule is set off. */
    public record Firing(Table table, List<String> transitionTables, List<String> arguments) {}

    final Schema schema;
    final Set<Disturbance> found = new LinkedHashSet<>();

    /** They outlive the routine or statement that makes them. */
    final Map<String, Row> temporaryTables = new HashMap<>();

    private final Set<List<Object>> followed = new HashSet<>();
    private int callDepth;

    /** Whether a trigger is being read. All that it calls is part of a write. */
    boolean inTrigger;

    public Inspector(List<Table> tables, Environment environment) {
        schema = new Schema(tables, environment);
    }

    /** What a routine would notice, with those that it hands a row or key to. A trigger includes all that it calls. */
    public List<Disturbance> routine(Definition routine, @Nullable Firing firing) {
        inTrigger = firing != null;
        if (routine.isReadable()) {
            new BodyReader(scope(routine.signature(), routine.path(), firing)).read(routine, Map.of());
        }
        return drain();
    }

    public List<Disturbance> statements(String text) {
        Scope scope = scope("", List.of("public"), null);
        new BodyReader(scope).statements(text).forEach(scope::handOut);
        return drain();
    }

    /** The same for a view, a rule or a condition, as it is stored. */
    public List<Disturbance> stored(String text, @Nullable Firing firing) {
        Scope scope = scope("", List.of("public"), firing);
        scope.bound = true;
        new BodyReader(scope).statements(text);
        return drain();
    }

    /** Reads a routine again with what one call passes to it. */
    void follow(Definition routine, Map<Definition.Parameter, Value> arguments) {
        if (routine.isReadable()
                && callDepth < MAX_CALL_DEPTH
                && followed.add(List.of(routine.signature(), arguments))) {
            callDepth++;
            new BodyReader(scope(routine.signature(), routine.path(), null)).read(routine, arguments);
            callDepth--;
        }
    }

    private Scope scope(String routine, List<String> path, @Nullable Firing firing) {
        Scope scope = new Scope(this, routine, path);
        if (firing != null) {
            Table table = firing.table();
            Row row = Row.of(table);
            List.of("new", "old").forEach(name -> scope.declare(name, Value.of(row)));
            firing.transitionTables().forEach(name -> scope.tables.put(name, row));
            List.of("tg_table_name", "tg_relname").forEach(name -> scope.declare(name, Value.of(table.name())));
            scope.declare("tg_table_schema", Value.of(table.schema()));
            scope.declare("tg_relid", Value.of(table.sql()));
            for (int index = 0; index < firing.arguments().size(); index++) {
                scope.declare(
                        "tg_argv[" + index + "]", Value.of(firing.arguments().get(index)));
            }
        }
        return scope;
    }

    private List<Disturbance> drain() {
        List<Disturbance> all = new ArrayList<>(found);
        found.clear();
        followed.clear();
        inTrigger = false;
        return all;
    }
}
