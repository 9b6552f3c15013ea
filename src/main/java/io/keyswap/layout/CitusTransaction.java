package io.keyswap.layout;

import io.keyswap.db.Sql;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.LockScript;
import io.keyswap.step.Statements;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A step as one distributed transaction, which keeps the lock budget on every node. */
record CitusTransaction(Ddl step, Duration lockTimeout) {
    /** The statements that Citus does not pass on as they were written. */
    private static final Pattern SAFE =
            Pattern.compile("(?i)(DO|SELECT|WITH|INSERT|UPDATE|DELETE|LOCK|SAVEPOINT|ROLLBACK)\\s");

    /** Ends a statement whose worker has stopped answering, while the application waits for the locks. */
    private static final int MAX_STATEMENT_MILLIS = 10_000;

    /** Citus passes SET LOCAL on to the workers, and set_config not. */
    private static final String OUTWAIT_AUTOVACUUM = Statements.block("BEGIN EXECUTE 'SET LOCAL lock_timeout = '"
            + " || (extract(epoch FROM current_setting('deadlock_timeout')::interval) * 1000 + 700)::int; END");

    List<String> around(List<String> statements) {
        List<String> all = new ArrayList<>(List.of(
                "SET LOCAL citus.propagate_set_commands = 'local'", "SET LOCAL citus.enable_unsafe_triggers = on"));
        if (step.blocksApplication()) {
            all.add("SET LOCAL citus.multi_shard_modify_mode = 'sequential'");
            // Citus would copy a local table out of its metadata as soon as its foreign key is dropped.
            all.add("SET LOCAL citus.enable_local_reference_table_foreign_keys = off");
        }
        all.addAll(adapted(step.beforeLocks()));
        all.add(OUTWAIT_AUTOVACUUM);
        if (step.blocksApplication()) {
            all.addAll(locks());
        }
        all.addAll(adapted(statements));
        return all.stream().map(CitusTransaction::alone).toList();
    }

    /** LOCK TABLE does not reach the shards. To reset an option that no table has does, and changes nothing. */
    private List<String> locks() {
        List<Lock> tables = step.locks().stream()
                .filter(lock ->
                        lock.target() == Lock.Target.TABLE && lock.mode().blocksApplication())
                .toList();
        List<String> all = new ArrayList<>();
        tables.forEach(lock -> all.add("ALTER TABLE " + lock.relation() + " RESET (keyswap)"));
        all.addAll(onCoordinator(LockScript.statements(step.locks(), lockTimeout)));
        all.add("SET LOCAL lock_timeout = " + lockTimeout.toMillis());
        all.add("SET LOCAL statement_timeout = " + (MAX_STATEMENT_MILLIS + lockTimeout.toMillis()));
        tables.forEach(lock -> all.add(
                "LOCK TABLE ONLY " + lock.relation() + " IN " + lock.mode().sql() + " MODE"));
        // This option takes the strongest lock. So a write that is prepared on a worker ends before anything is
        // checked.
        tables.stream()
                .filter(lock -> lock.mode() == Lock.Mode.ACCESS_EXCLUSIVE)
                .forEach(lock -> all.add("ALTER TABLE " + lock.relation() + " RESET (user_catalog_table)"));
        return all;
    }

    /** Citus refuses to alter a sequence that it has copied to the workers. */
    private static List<String> adapted(List<String> statements) {
        return statements.stream()
                .flatMap(statement -> statement.startsWith("ALTER SEQUENCE ")
                        ? onCoordinator(List.of(statement)).stream()
                        : Stream.of(statement))
                .toList();
    }

    private static List<String> onCoordinator(List<String> statements) {
        String propagate = "SELECT set_config('citus.enable_ddl_propagation', '%s', true)";
        return Stream.of(List.of(propagate.formatted("off")), statements, List.of(propagate.formatted("on")))
                .flatMap(List::stream)
                .toList();
    }

    /** Citus sends the workers the whole text that DDL or SET came in, and a transaction comes as one text. */
    private static String alone(String statement) {
        return SAFE.matcher(statement).lookingAt()
                ? statement
                : "DO " + Sql.body("BEGIN EXECUTE " + Sql.dollarQuoted("ddl", statement) + "; END");
    }
}
