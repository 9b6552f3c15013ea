package io.keyswap.step;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Waits until no transaction can still see the rows as they were before a backfill: it would find no keys. */
public record SnapshotWait(@Nullable String doneWhen) implements Step {
    /** Gives the horizon: the next transaction id. */
    public static final String HORIZON = "SELECT pg_current_xact_id()::text::bigint % 4294967296";

    /** "kswp" in ASCII: the first half of the key of each advisory lock by which a runner claims a table. */
    public static final int CLAIMS = 0x6b737770;

    /**
     * A query for the sessions whose snapshot is older than the horizon. A standby reports its oldest through its WAL sender,
     * which has no database, or through its slot. Vacuum workers have no user, and another runner reads only its own tables.
     * An index build that is concurrent is all that its transaction does, and has no lock that blocks writes.
     */
    public static String holders(String horizon) {
        String age = "age((" + horizon + ")::text::xid)";
        return "SELECT pid FROM pg_stat_activity WHERE (datname = current_database() OR pid IN (SELECT pid FROM pg_stat_replication) AND datname IS NULL)"
                + " AND pid <> pg_backend_pid() AND usesysid IS NOT NULL AND pid NOT IN (SELECT pid FROM pg_stat_progress_vacuum)"
                + " AND pid NOT IN (SELECT pid FROM pg_stat_progress_create_index EXCEPT SELECT pid FROM pg_locks"
                + " WHERE locktype = 'relation' AND mode IN ('ShareLock', 'AccessExclusiveLock'))"
                + " AND NOT EXISTS (SELECT FROM pg_locks l WHERE l.pid = pg_stat_activity.pid AND locktype = 'advisory'"
                + " AND classid = " + CLAIMS + " AND objsubid = 2)"
                + " AND greatest(age(backend_xmin), age(backend_xid)) > " + age
                + " UNION ALL SELECT coalesce(active_pid, 0) FROM pg_replication_slots s WHERE slot_type = 'physical' AND age(s.xmin) > "
                + age;
    }

    @Override
    public String description() {
        return "Wait for transactions older than the backfill";
    }

    @Override
    public @Nullable DurableId table() {
        return null;
    }

    @Override
    public List<Lock> locks() {
        return List.of();
    }

    @Override
    public List<String> sql(Duration lockTimeout) {
        return List.of(HORIZON, holders(":horizon"));
    }
}
