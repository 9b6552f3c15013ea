package io.keyswap.rule;

import io.keyswap.catalog.Server;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import java.util.List;

/** What the server, its standbys and its other roles mean for any migration. */
public record ServerRules(Job job) {
    private static final int NEWEST_TESTED = 19;

    /** @param backupRoles logins that can dump the owner's tables, and that will not be let into the ledger unasked */
    public void inspect(List<String> backupRoles, Findings findings) {
        Server server = job.catalog().server();
        if (server.version() > NEWEST_TESTED) {
            findings.warn(
                    Code.SERVER_VERSION,
                    "PostgreSQL " + server.version(),
                    "This release of keyswap was tested on PostgreSQL 14 to " + NEWEST_TESTED + ", and the server is "
                            + server.version() + ".",
                    "Look for a later release, or try the migration with keyswap rehearse first.");
        }
        if (server.readOnlyByDefault()) {
            findings.warn(
                    Code.READ_ONLY,
                    server.database(),
                    "default_transaction_read_only is on for this role or database. keyswap turns it off for its own sessions.",
                    "If your provider turned it on because the disk is nearly full, make room first.");
        }
        if (!server.blindStandbys().isEmpty() && !job.twins().isEmpty()) {
            findings.warn(
                    Code.STANDBY_FEEDBACK,
                    "pg_stat_replication",
                    "These standbys do not report their snapshots, so keyswap cannot wait for them. A transaction there that"
                            + " began before the backfill ended would read NULL keys after cutover.",
                    "Turn hot_standby_feedback on there, or end such transactions before cutover.",
                    server.blindStandbys());
        }
        // A publication of the tables is a hazard already, and says more.
        if (job.catalog().publications().isEmpty()) {
            server.logicalSlots()
                    .forEach(slot -> findings.warn(
                            Code.LOGICAL_SLOT,
                            slot,
                            "The logical replication slot " + slot
                                    + " may read these tables with no publication. Its consumer then gets an update of"
                                    + " every row, the shadow columns, and the key with its new type.",
                            "Find out what reads the slot, and prepare it as runbooks/logical-replication.md says."));
        }
        String schema = Sql.name(job.helpers().name());
        for (String role : backupRoles) {
            findings.warn(
                    Code.BACKUP_ROLE,
                    role,
                    "Role " + role + " can run pg_dump today, and cannot once keyswap has its schema "
                            + job.helpers().name() + ".",
                    "If it makes backups, run this first, and keyswap lets it read the tables there: CREATE SCHEMA IF NOT EXISTS "
                            + schema + " AUTHORIZATION " + job.keyTable().owner() + "; GRANT USAGE ON SCHEMA " + schema
                            + " TO " + role + ";");
        }
    }
}
