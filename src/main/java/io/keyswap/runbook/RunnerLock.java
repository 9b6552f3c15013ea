package io.keyswap.runbook;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import javax.sql.DataSource;

/**
 * Shows that the process which waits at a gate is alive: an advisory lock, which ends with its connection. Every
 * database of a server sees it, so any number of targets there need one connection and one lock.
 */
final class RunnerLock implements AutoCloseable {
    private static final int CLASS = 0x6b737767;

    /** The connection is idle for days, and must end within two minutes if this machine has gone. */
    private static final Map<String, String> SETTINGS = Map.of(
            "idle_session_timeout", "0",
            "tcp_keepalives_idle", "60",
            "tcp_keepalives_interval", "10",
            "tcp_keepalives_count", "6");

    private final String id = String.valueOf(ThreadLocalRandom.current().nextInt(1, Integer.MAX_VALUE));
    private final List<HikariDataSource> pools = new ArrayList<>();

    /** The ids of the processes that hold their lock on this server. */
    static Set<String> alive(DataSource source) {
        try (Session session = Session.forReading(source, Map.of())) {
            return Set.copyOf(session.column("SELECT objid FROM pg_catalog.pg_locks"
                    + " WHERE locktype = 'advisory' AND objsubid = 2 AND classid = " + CLASS));
        } catch (SqlFailure failure) {
            throw TaskScheduler.explain(failure);
        }
    }

    String id() {
        return id;
    }

    /** Takes the lock on the target's server, unless it is held there. A restart of the server loses it. */
    synchronized void hold(TargetConnection connection) {
        if (alive(connection.pool()).contains(id)) {
            return;
        }
        // The second connection is for the test of a pooler.
        HikariDataSource pool = connection.target().connection().open(2);
        try {
            Session session = Session.open(pool);
            session.set(SETTINGS);
            session.column("SELECT pg_catalog.pg_advisory_lock_shared(" + CLASS + ", " + id + ")");
            pools.add(pool);
        } catch (SqlFailure failure) {
            throw TaskScheduler.explain(failure);
        } finally {
            if (!pools.contains(pool)) {
                pool.close();
            }
        }
    }

    @Override
    public synchronized void close() {
        pools.forEach(HikariDataSource::close);
    }
}
