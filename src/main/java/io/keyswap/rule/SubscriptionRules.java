package io.keyswap.rule;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.Side;
import java.util.List;

/** What a migration does to a subscription that writes one of its tables. */
final class SubscriptionRules {
    private SubscriptionRules() {}

    static void inspect(Job job, Relation table, Findings findings) {
        String name = table.sql();
        findings.warn(
                Code.SUBSCRIPTION,
                name,
                name
                        + " is written by a subscription, which matches columns by name and will send the key as its publisher has it.",
                "See runbooks/logical-replication.md for the order of the two cutovers.");
        if (job.live() == Side.NEW || job.twinsOn(table).isEmpty()) {
            return;
        }
        for (String subscription : table.binarySubscriptions()) {
            findings.refuse(
                    Code.SUBSCRIPTION,
                    "subscription " + subscription,
                    "Subscription " + subscription + " is binary, so it would stop at the first row of " + name
                            + " after cutover, whose key arrives in the publisher's type.",
                    "Run ALTER SUBSCRIPTION " + Sql.name(subscription)
                            + " SET (binary = false), and turn it on again once both sides have the new type.");
        }
        List<String> keyless = job.catalog().family(table).stream()
                .filter(leaf ->
                        leaf.storesRows() && leaf.lacksReplicationKey() && (leaf.equals(table) || leaf.partition()))
                .map(Relation::sql)
                .toList();
        if (!keyless.isEmpty() && !job.replacesTables()) {
            findings.hazard(
                    Code.SUBSCRIPTION,
                    name,
                    name
                            + " has no primary key and no replica identity index, so its subscription finds a row by all of"
                            + " its columns. With a shadow no row matches, and the publisher's updates and deletes are dropped"
                            + " without an error.",
                    "Give it a primary key. Or, if it gets only inserts, or you keep the subscription disabled until finalize"
                            + " or abort, give --allow subscription.",
                    table.isPartitioned() ? keyless : List.of());
        }
    }
}
