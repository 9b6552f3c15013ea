package io.keyswap.db;

/** SQL about role membership. */
public final class Roles {
    private Roles() {}

    /** Holds if the login may SET ROLE to a role, given as SQL for its name or OID. */
    public static String mayBecome(String role) {
        return "pg_has_role(session_user, " + role
                + ", CASE WHEN current_setting('server_version_num')::int < 160000 THEN 'MEMBER' ELSE 'SET' END)";
    }
}
