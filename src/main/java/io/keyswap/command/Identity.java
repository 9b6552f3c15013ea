package io.keyswap.command;

import io.keyswap.catalog.Lookup;
import io.keyswap.db.Roles;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.model.KeyswapException;
import java.util.Map;

/** The role as which a command's connections act, and the search path that goes with it. */
final class Identity {
    private record Paths(String userPath, String workingPath) {}

    private final Session session;
    private final String ownRole;
    private final String ownPath;
    private volatile Map<String, String> settings = Map.of();

    Identity(Session session) {
        this.session = session;
        ownRole = session.value("SHOW role").orElseThrow();
        ownPath = session.value("SHOW search_path").orElseThrow();
        become(ownRole);
    }

    /** What another connection needs to act the same. */
    Map<String, String> settings() {
        return settings;
    }

    /** Finds a table, also in a schema that only its owner may use, where the login can become that owner. */
    long table(String written) {
        Lookup lookup = new Lookup(session);
        try {
            return lookup.table(written);
        } catch (KeyswapException | SqlFailure notFound) {
            for (String owner : lookup.assumableOwners(written)) {
                become(owner);
                if (lookup.sees(written)) {
                    return lookup.table(written);
                }
            }
            become(ownRole);
            throw notFound;
        }
    }

    /** A member that inherits the owner's privileges stays itself, and so keeps its others, such as pg_monitor. */
    void serve(String owner) {
        String role = Sql.literal(owner);
        if (session.holds("NOT pg_has_role(" + role + ", 'USAGE') AND " + Roles.mayBecome(role))) {
            become(owner);
        }
    }

    void reset() {
        become(ownRole);
    }

    private void become(String role) {
        session.set(Map.of("role", role, "search_path", ownPath));
        Paths paths = session.row(Paths.class, Sql.file("catalog/search-path.sql"));
        settings = Map.of("role", role, "search_path", paths.workingPath(), "keyswap.user_path", paths.userPath());
        session.set(settings);
    }
}
