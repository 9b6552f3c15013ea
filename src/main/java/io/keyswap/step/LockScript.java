package io.keyswap.step;

import io.keyswap.db.Sql;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The statements with which a transaction takes its locks without holding up the application. */
public final class LockScript {
    /** Autovacuum gives way only to a lock that has waited for deadlock_timeout. */
    private static final String OUTWAIT_AUTOVACUUM = "SELECT set_config('lock_timeout',"
            + " (extract(epoch FROM current_setting('deadlock_timeout')::interval) * 1000 + 700)::int::text, true)";

    private LockScript() {}

    /** Takes the weak lock that stops autovacuum first, then all blocking ones within one budget. */
    public static List<String> statements(List<Lock> locks, Duration budget) {
        List<Lock> blocking = locks.stream()
                .filter(lock -> lock.mode().blocksApplication() && lock.target() != Lock.Target.IMPLICIT)
                .toList();
        List<String> statements = new ArrayList<>();
        statements.add(OUTWAIT_AUTOVACUUM);
        if (locks.stream().noneMatch(lock -> lock.mode().blocksApplication())) {
            return statements;
        }
        String tables = locks.stream()
                .filter(lock -> lock.target() == Lock.Target.TABLE
                        && lock.mode().compareTo(Lock.Mode.SHARE_UPDATE_EXCLUSIVE) >= 0)
                .map(lock -> "ONLY " + lock.relation())
                .collect(Collectors.joining(", "));
        if (!tables.isEmpty()) {
            statements.add("LOCK TABLE " + tables + " IN SHARE UPDATE EXCLUSIVE MODE");
        }
        // No LOCK statement takes a materialized view. This takes the weak lock, and the view is about to be dropped.
        blocking.stream()
                .filter(lock -> lock.target() == Lock.Target.MATERIALIZED_VIEW)
                .forEach(lock ->
                        statements.add("ALTER MATERIALIZED VIEW " + lock.relation() + " RESET (user_catalog_table)"));
        statements.add("SET LOCAL lock_timeout = " + budget.toMillis());
        if (blocking.size() == 1 && blocking.get(0).target() == Lock.Target.TABLE) {
            statements.add("LOCK TABLE ONLY " + blocking.get(0).relation() + " IN "
                    + blocking.get(0).mode().sql() + " MODE");
        } else if (!blocking.isEmpty()) {
            statements.add(together(blocking));
        }
        return statements;
    }

    private static String together(List<Lock> locks) {
        String relations =
                locks.stream().map(lock -> Sql.literal(lock.relation())).collect(Collectors.joining(", "));
        String mode = locks.stream()
                .map(Lock::mode)
                .max(Lock.Mode::compareTo)
                .orElseThrow()
                .sql();
        return Statements.block(Sql.fill("steps/lock-together.sql", Map.of("mode", mode, "relations", relations)));
    }
}
