package io.keyswap.rule;

import io.keyswap.catalog.Relation;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;

/** What every strategy needs of a table that changes. */
public final class TableRules {
    private TableRules() {}

    public static void inspect(Job job, Relation table, Findings findings) {
        String name = table.sql();
        findings.requireOwner(table);
        if (table.owned() && !table.schemaOpen()) {
            findings.refuseClosedSchema(table);
        }
        if (table.owned() && !table.lockable()) {
            findings.refuse(
                    Code.PRIVILEGE, name, "This role may not update " + name + ".", "Grant UPDATE on it to its owner.");
        }
        if (table.kind() == Relation.Kind.FOREIGN_TABLE || table.typed() || table.inExtension()) {
            findings.refuse(
                    Code.TABLE,
                    name,
                    name + " cannot be changed: it "
                            + (table.typed()
                                    ? "is a typed table."
                                    : table.inExtension() ? "belongs to an extension." : "is a foreign table."),
                    "Detach it, or drop the foreign key that leads to it, for the migration.");
        }
        if (table.owned() && table.hidesRows()) {
            findings.refuse(
                    Code.ROW_SECURITY,
                    name,
                    name + " forces row security on its owner, so keyswap could miss rows that this role cannot see.",
                    "Connect as a role with BYPASSRLS, or ALTER TABLE " + name
                            + " NO FORCE ROW LEVEL SECURITY until finalize.");
        }
        if (table.subscribed()) {
            SubscriptionRules.inspect(job, table, findings);
        }
    }
}
