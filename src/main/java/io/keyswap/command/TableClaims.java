package io.keyswap.command;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
import io.keyswap.step.SnapshotWait;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Advisory locks on tables, which keep two runners apart and end with their connection. */
public final class TableClaims implements AutoCloseable {

    /** The server takes a moment to notice that a killed runner is gone. */
    private static final Duration GRACE = Duration.ofSeconds(3);

    private static final int URGENT = SnapshotWait.CLAIMS + 1;

    private final Command command;
    private final Set<Long> held = new HashSet<>();

    public TableClaims(Command command) {
        this.command = command;
    }

    public static boolean isClaimed(Session session, long table) {
        return !holders(session, table).isEmpty();
    }

    /** Holds while a command that must not wait is asking for the table. */
    public static String isWanted(long table) {
        return "EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND classid = " + URGENT + " AND objid = "
                + table + "::oid AND objsubid = 2"
                + " AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))";
    }

    /** Has a command that is doing work which can wait give the table up. */
    public void claimUrgently(long table) {
        String key = "(" + URGENT + ", " + table + "::oid::int)";
        command.session().column("SELECT pg_advisory_lock_shared" + key);
        try {
            claim(List.of(table));
        } finally {
            command.session().column("SELECT pg_advisory_unlock_shared" + key);
        }
    }

    /** Never waits inside a statement: its snapshot would hold up the other runner's index build. */
    public void claim(Collection<Long> tables) {
        long deadline = System.nanoTime() + GRACE.toNanos();
        while (true) {
            List<Long> wanted = tables.stream()
                    .filter(table -> !held.contains(table))
                    .distinct()
                    .toList();
            if (wanted.isEmpty()) {
                return;
            }
            command.session()
                    .column(
                            "SELECT t FROM unnest(?::oid[]) t WHERE pg_try_advisory_lock(" + SnapshotWait.CLAIMS
                                    + ", t::int)",
                            Sql.array(wanted))
                    .forEach(table -> held.add(Long.parseLong(table)));
            Optional<Long> taken =
                    wanted.stream().filter(table -> !held.contains(table)).findFirst();
            if (taken.isPresent() && System.nanoTime() > deadline) {
                throw busy(taken.get());
            }
            taken.ifPresent(table -> command.stop().sleep(Duration.ofMillis(100)));
        }
    }

    private KeyswapException busy(long table) {
        String name = command.session()
                .value("SELECT " + table + "::oid::regclass::text")
                .orElse("a table");
        return KeyswapException.busy("Busy: another keyswap command is working on " + name + " ("
                + String.join("; ", holders(command.session(), table))
                + "). Run keyswap status to follow it, and try again when it has ended.");
    }

    private static List<String> holders(Session session, long table) {
        return session.column("SELECT concat('pid ', pid, ', user ' || usename, ', from ' || host(client_addr))"
                + " FROM pg_locks LEFT JOIN pg_stat_activity USING (pid) WHERE locktype = 'advisory' AND granted"
                + " AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
                + " AND classid = " + SnapshotWait.CLAIMS + " AND objid = " + table + "::oid AND objsubid = 2");
    }

    @Override
    public void close() {
        try {
            command.session()
                    .column(
                            "SELECT pg_advisory_unlock(" + SnapshotWait.CLAIMS + ", t::int) FROM unnest(?::oid[]) t",
                            Sql.array(held));
        } catch (SqlFailure lost) {
            command.session().abort();
        }
    }
}
