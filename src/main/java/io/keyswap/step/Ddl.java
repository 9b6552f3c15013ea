package io.keyswap.step;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Statements that change the schema. The ledger stores these, so the components are a format.
 *
 * @param atomic whether they run as one transaction; concurrent index builds cannot
 * @param undo what clears up after a failure of statements that are not atomic
 * @param beforeLocks statements of the same transaction that need none of its locks
 */
public record Ddl(
        String description,
        @Nullable DurableId table,
        List<Lock> locks,
        List<String> statements,
        boolean atomic,
        @Nullable String doneWhen,
        List<String> undo,
        List<String> beforeLocks)
        implements Step {

    public Ddl {
        // Format 1 did not have it.
        beforeLocks = Objects.requireNonNullElse(beforeLocks, List.of());
    }

    public static Ddl transaction(
            String description, @Nullable DurableId table, List<Lock> locks, List<String> statements) {
        return new Ddl(description, table, locks, List.copyOf(statements), true, null, List.of(), List.of());
    }

    public static Ddl concurrently(String description, @Nullable DurableId table, Lock lock, List<String> statements) {
        return new Ddl(description, table, List.of(lock), statements, false, null, List.of(), List.of());
    }

    public Ddl unless(String done) {
        return new Ddl(description, table, locks, statements, atomic, done, undo, beforeLocks);
    }

    public Ddl startingWith(String statement) {
        return new Ddl(
                description,
                table,
                locks,
                Stream.concat(Stream.of(statement), statements.stream()).toList(),
                atomic,
                doneWhen,
                undo,
                beforeLocks);
    }

    Ddl undoneBy(String statement) {
        return new Ddl(description, table, locks, statements, atomic, doneWhen, List.of(statement), beforeLocks);
    }

    public Ddl after(List<String> unlocked) {
        return new Ddl(description, table, locks, statements, atomic, doneWhen, undo, List.copyOf(unlocked));
    }

    /** All that comes before its own statements. */
    public List<String> opening(Duration lockTimeout) {
        return Stream.concat(beforeLocks.stream(), LockScript.statements(locks, lockTimeout).stream())
                .toList();
    }

    public boolean blocksApplication() {
        return locks.stream().anyMatch(lock -> lock.mode().blocksApplication());
    }

    @Override
    public List<String> sql(Duration lockTimeout) {
        if (!atomic) {
            return statements;
        }
        List<String> sql = new ArrayList<>(List.of("BEGIN"));
        sql.addAll(opening(lockTimeout));
        sql.addAll(statements);
        sql.add("COMMIT");
        return sql;
    }
}
