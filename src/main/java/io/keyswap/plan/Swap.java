package io.keyswap.plan;

import io.keyswap.catalog.Relation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The transaction that exchanges live and shadow columns, as the carriers put it together. */
public final class Swap {
    /** The order that PostgreSQL's dependencies demand. */
    enum Phase {
        SET_UP,
        DROP_ATTACHMENTS,
        DROP_VIEWS,
        DROP_FOREIGN_KEYS,
        DROP_CONSTRAINTS,
        RETIRE_COLUMNS,
        RENAME_COLUMNS,
        DRESS_COLUMNS,
        EXCHANGE_INDEXES,
        MOVE_SEQUENCES,
        ADD_CONSTRAINTS,
        CREATE_VIEWS,
        CREATE_ATTACHMENTS,
        LAST_CHECKS
    }

    private final Side to;
    private final Map<Phase, List<String>> statements = new EnumMap<>(Phase.class);
    private final Set<Relation> locked = new LinkedHashSet<>();
    private final List<Lock> firstLocks = new ArrayList<>();
    private final List<Ddl> finishing = new ArrayList<>();
    private final List<Ddl> validations = new ArrayList<>();
    private final Map<String, String> originals = new LinkedHashMap<>();

    Swap(Side to) {
        this.to = to;
    }

    /** The side that becomes live. */
    Side to() {
        return to;
    }

    Side from() {
        return to.other();
    }

    void add(Phase phase, String statement) {
        add(phase, List.of(statement));
    }

    void add(Phase phase, Collection<String> more) {
        statements.computeIfAbsent(phase, empty -> new ArrayList<>()).addAll(more);
    }

    void lock(Collection<Relation> relations) {
        locked.addAll(relations);
    }

    void lockFirst(List<Lock> locks) {
        firstLocks.addAll(locks);
    }

    /** Adds work that is too slow for the lock, and must be done before the next swap. */
    void finishAfterwards(Ddl step) {
        finishing.add(step);
    }

    public List<Ddl> finishing() {
        return List.copyOf(finishing);
    }

    /** Adds work that is too slow for the lock, and reads the same on both sides, so that a rollback need not wait. */
    void validateAfterwards(Ddl step) {
        validations.add(step);
    }

    public List<Ddl> validations() {
        return List.copyOf(validations);
    }

    /** Keeps an object's original definition for a rollback. */
    void remember(String object, String original, String respelled) {
        if (to == Side.NEW && !original.equals(respelled)) {
            originals.put(Job.originalKey(object, respelled), original);
        }
    }

    public Map<String, String> originals() {
        return Map.copyOf(originals);
    }

    public Ddl step() {
        // The order in which a query takes them: views, their tables, then the sequence behind a default.
        List<Relation> ordered = locked.stream()
                .sorted(Comparator.comparing((Relation relation) ->
                        relation.isView() ? 0 : relation.kind() == Relation.Kind.SEQUENCE ? 2 : 1))
                .toList();
        return Ddl.transaction(
                to == Side.NEW ? "Swap to the new key" : "Swap back to the original key",
                null,
                Stream.concat(firstLocks.stream(), Lock.exclusive(ordered).stream())
                        .toList(),
                statements.values().stream().flatMap(List::stream).toList());
    }
}
