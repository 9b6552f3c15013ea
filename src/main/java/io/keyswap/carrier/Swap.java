package io.keyswap.carrier;

import static io.keyswap.step.Steps.join;

import io.keyswap.catalog.Relation;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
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
    public enum Phase {
        SET_UP,
        DROP_ATTACHMENTS,
        DROP_VIEWS,
        DROP_FOREIGN_KEYS,
        DROP_CONSTRAINTS,
        RETIRE_COLUMNS,
        DROP_ROUTINES,
        EXCHANGE_NAMES,
        DRESS_COLUMNS,
        EXCHANGE_INDEXES,
        MOVE_SEQUENCES,
        CREATE_ROUTINES,
        ADD_CONSTRAINTS,
        CREATE_VIEWS,
        CREATE_ATTACHMENTS,
        LAST_CHECKS
    }

    private final Side to;
    private final String description;
    private final List<String> beforeLocks = new ArrayList<>();
    private final Map<Phase, List<String>> statements = new EnumMap<>(Phase.class);
    private final Set<Relation> locked = new LinkedHashSet<>();
    private final List<Lock> firstLocks = new ArrayList<>();
    private final List<Ddl> finishing = new ArrayList<>();
    private final List<Ddl> validations = new ArrayList<>();
    private final List<String> notices = new ArrayList<>();
    private final Map<String, String> originals = new LinkedHashMap<>();

    public Swap(Side to, String description) {
        this.to = to;
        this.description = description;
    }

    /** The swap of a key, from what each carrier adds. */
    public static Swap of(Job job, Side to, List<Carrier> carriers) {
        Swap swap = new Swap(to, to == Side.NEW ? "Swap to the new key" : "Swap back to the original key");
        swap.add(Phase.SET_UP, job.definitionPath());
        carriers.forEach(carrier -> carrier.swap(swap));
        return swap;
    }

    /** Adds statements that commit with the swap, and need not make the application wait. */
    public void addBeforeLocks(List<String> more) {
        beforeLocks.addAll(more);
    }

    /** This swap and all that follows it. */
    public List<Step> steps() {
        return join(List.of(step()), finishing, validations);
    }

    /** The side that becomes live. */
    public Side to() {
        return to;
    }

    public Side from() {
        return to.other();
    }

    public void add(Phase phase, String statement) {
        add(phase, List.of(statement));
    }

    public void add(Phase phase, Collection<String> more) {
        statements.computeIfAbsent(phase, empty -> new ArrayList<>()).addAll(more);
    }

    public void lock(Collection<Relation> relations) {
        locked.addAll(relations);
    }

    public void lockFirst(List<Lock> locks) {
        firstLocks.addAll(locks);
    }

    /** Adds work that is too slow for the lock, and must be done before the next swap. */
    public void finishAfterwards(Ddl step) {
        finishing.add(step);
    }

    public List<Ddl> finishing() {
        return List.copyOf(finishing);
    }

    /** Adds work that is too slow for the lock, and reads the same on both sides, so that a rollback need not wait. */
    public void validateAfterwards(Ddl step) {
        validations.add(step);
    }

    public List<Ddl> validations() {
        return List.copyOf(validations);
    }

    /** Adds what the operator has to hear once the swap has committed. */
    public void tell(String notice) {
        notices.add(notice);
    }

    public List<String> notices() {
        return List.copyOf(notices);
    }

    /** Keeps an object's original definition for a rollback. */
    public void remember(String object, String original, String respelled) {
        if (!original.equals(respelled)) {
            restoreOnRollback(object, original, respelled);
        }
    }

    /** The same, even where both read alike. */
    public void restoreOnRollback(String object, String original, String respelled) {
        if (to == Side.NEW) {
            originals.put(Job.originalKey(object, respelled), original);
        }
    }

    public Map<String, String> originals() {
        return Map.copyOf(originals);
    }

    /** Runs this swap and then some statements, and undoes all. One that had to read a table would be stopped. */
    public Ddl triedWith(List<String> back) {
        Ddl there = step();
        return Ddl.transaction(
                "Try the swap" + (back.isEmpty() ? ", and undo it" : " and the swap back, and undo both"),
                null,
                there.locks(),
                Stream.of(
                                List.of("SAVEPOINT trial", "SET LOCAL statement_timeout = 2000"),
                                there.statements(),
                                back,
                                List.of("ROLLBACK TO trial"))
                        .flatMap(List::stream)
                        .toList());
    }

    public Ddl step() {
        // The order in which a query takes them: views, their tables, then the sequence behind a default.
        List<Relation> ordered = locked.stream()
                .sorted(Comparator.comparing((Relation relation) ->
                        relation.isView() ? 0 : relation.kind() == Relation.Kind.SEQUENCE ? 2 : 1))
                .toList();
        return Ddl.transaction(
                        description,
                        null,
                        Stream.concat(firstLocks.stream(), Lock.exclusive(ordered).stream())
                                .toList(),
                        statements.values().stream().flatMap(List::stream).toList())
                .after(beforeLocks);
    }
}
