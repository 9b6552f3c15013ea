package io.keyswap.command;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.step.Lock;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the sessions that a step waits for. They are named, and never cancelled. */
public final class Blockers {
    private static final int MAX_NAMED = 10;

    /**
     * @param transaction tells a session's transactions apart
     * @param wraparound whether it is a vacuum that PostgreSQL will not interrupt
     */
    public record Blocker(
            @Nullable Integer pid,
            @Nullable String transaction,
            @Nullable String user,
            @Nullable Long seconds,
            @Nullable String query,
            boolean autovacuum,
            @Nullable String standby,
            boolean wraparound) {
        String describe() {
            if (standby != null) {
                return standby;
            }
            if (pid == null) {
                return "a prepared transaction (see pg_prepared_xacts)";
            }
            if (autovacuum) {
                return "pid " + pid
                        + (wraparound ? ", an anti-wraparound vacuum, which has to finish first" : ", autovacuum");
            }
            return "pid " + pid + ", user " + user
                    + (seconds == null
                            ? " (its age and query show only to a role with pg_read_all_stats)"
                            : ", in its transaction for " + seconds + " s: " + query);
        }
    }

    private Blockers() {}

    /** The holders of locks that conflict with these. */
    public static List<Blocker> of(Session session, List<Lock> locks) {
        return find(session, "SELECT pid, virtualtransaction " + conflicting(locks));
    }

    /** The rows of pg_locks that conflict with these, as FROM and WHERE. */
    static String conflicting(List<Lock> locks) {
        String compatible =
                switch (locks.stream().map(Lock::mode).max(Lock.Mode::compareTo).orElse(Lock.Mode.ACCESS_SHARE)) {
                    case ACCESS_EXCLUSIVE -> "";
                    case SHARE_ROW_EXCLUSIVE -> ", 'AccessShareLock', 'RowShareLock'";
                    case SHARE_UPDATE_EXCLUSIVE, ROW_EXCLUSIVE, ACCESS_SHARE ->
                        ", 'AccessShareLock', 'RowShareLock', 'RowExclusiveLock'";
                };
        return "FROM pg_locks WHERE granted AND pid IS DISTINCT FROM pg_backend_pid()"
                + " AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
                + " AND relation IN (SELECT to_regclass(unnest("
                + Sql.literal(Sql.array(locks.stream().map(Lock::relation).toList())) + "::text[])))"
                + " AND mode NOT IN ('SIReadLock'" + compatible + ")";
    }

    /** The sessions that a query gives the pids of. */
    public static List<Blocker> among(Session session, String pids) {
        return find(session, "SELECT pid, NULL::text FROM (" + pids + ") found (pid)");
    }

    public static String brief(List<Blocker> blockers) {
        return blockers.get(0).describe() + (blockers.size() > 1 ? ", and " + (blockers.size() - 1) + " more" : "");
    }

    public static String list(List<Blocker> blockers) {
        return blockers.stream()
                .limit(MAX_NAMED)
                .map(blocker -> "\n  " + blocker.describe())
                .collect(Collectors.joining());
    }

    private static List<Blocker> find(Session session, String holders) {
        return session.rows(Blocker.class, Sql.file("catalog/blockers.sql").replace(":holders", holders));
    }
}
