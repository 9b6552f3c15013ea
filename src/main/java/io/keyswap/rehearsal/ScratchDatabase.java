package io.keyswap.rehearsal;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Listener;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;

/** A database that exists from {@link #create} until {@link #close}. */
final class ScratchDatabase implements AutoCloseable {
    private static final String ELSEWHERE = "give --scratch-url for a server where you may create one.";

    private record Locale(String encoding, String collation, String searchPath) {}

    private final String name = "keyswap_rehearsal_" + HexFormat.of().toHexDigits(new SecureRandom().nextLong());
    private final ConnectionSettings server;
    private final HikariDataSource pool;
    private final Session keeper;
    private final Listener listener;
    private boolean mayExist;

    ScratchDatabase(ConnectionSettings server, Listener listener) {
        this.server = server;
        this.listener = listener;
        pool = server.open(2);
        keeper = Session.open(pool);
        keeper.set(Map.of("default_transaction_read_only", "off", "quote_all_identifiers", "off"));
    }

    /** Refuses before any work is spent, and gives the server's major version. */
    int checkServer() {
        if (keeper.holds("pg_is_in_recovery()")) {
            throw KeyswapException.refused(server + " is a replica, and a rehearsal needs a scratch database. Connect"
                    + " to the primary, or " + ELSEWHERE);
        }
        if (!keeper.holds("SELECT rolcreatedb OR rolsuper FROM pg_roles WHERE rolname = current_user")) {
            String role = keeper.value("SELECT quote_ident(current_user)").orElseThrow();
            throw KeyswapException.refused("A rehearsal needs a scratch database, and " + role + " may not create one."
                    + "\nAsk for ALTER ROLE " + role + " CREATEDB, or " + ELSEWHERE);
        }
        return majorVersion(keeper);
    }

    static int majorVersion(Session session) {
        return (int) session.number("SELECT current_setting('server_version_num')::int / 10000");
    }

    /** With the encoding, collation and search path of the source. */
    void create(Session source) {
        Locale locale = source.row(Locale.class, Sql.file("rehearsal/locale.sql"));
        keeper.set(Map.of("application_name", name, "statement_timeout", "0", "idle_session_timeout", "0"));
        removeAbandoned();
        String create = "CREATE DATABASE " + name + " TEMPLATE template0 " + locale.encoding() + " ";
        mayExist = true;
        try {
            keeper.execute(create + locale.collation());
        } catch (SqlFailure failure) {
            if (!failure.isAboutStatement()) {
                throw failure;
            }
            keeper.execute(create + "LOCALE 'C'");
            listener.notice("The copy has the C locale: " + failure.getMessage());
        }
        // It will hold real rows.
        keeper.execute("REVOKE ALL ON DATABASE " + name + " FROM PUBLIC");
        keeper.set(Map.of("search_path", locale.searchPath()));
        keeper.execute("ALTER DATABASE " + name + " SET search_path FROM CURRENT");
    }

    String name() {
        return name;
    }

    ConnectionSettings settings() {
        return server.withDatabase(name);
    }

    @Override
    public void close() {
        try (pool;
                keeper) {
            if (mayExist) {
                drop();
            }
        }
    }

    /** On a new connection, since the keeper's may have been lost while it was idle. */
    private void drop() {
        try (Session session = keeper.another()) {
            session.set(Map.of("statement_timeout", "0", "lock_timeout", "0", "default_transaction_read_only", "off"));
            // WITH (FORCE) fails when it meets an autovacuum worker, which a plain DROP stops by itself.
            session.column(
                    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = ? AND usename = session_user",
                    name);
            session.execute("DROP DATABASE IF EXISTS " + name);
        } catch (SqlFailure failure) {
            throw KeyswapException.failed(
                    "Cannot remove the scratch database: " + failure.getMessage() + "\nRun DROP DATABASE " + name
                            + " on " + server + ", or let the next rehearsal do it.",
                    failure);
        }
    }

    private void removeAbandoned() {
        for (String abandoned : keeper.column(Sql.file("rehearsal/abandoned.sql"))) {
            try {
                keeper.execute("DROP DATABASE IF EXISTS " + Sql.name(abandoned));
                listener.notice("Removed " + abandoned + ", which a killed rehearsal left behind.");
            } catch (SqlFailure failure) {
                listener.notice("Cannot remove " + abandoned + ": " + failure.getMessage());
            }
        }
    }
}
