package io.keyswap.rule;

import io.keyswap.catalog.Publication;
import io.keyswap.catalog.Relation;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What the way to the new key does to the subscribers of a publication. */
public record PublicationRules(Job job, Findings findings) {
    public void inspect() {
        job.catalog().publications().stream()
                .filter(publication -> job.tables().contains(table(publication)))
                .collect(Collectors.groupingBy(Publication::name, TreeMap::new, Collectors.toList()))
                .forEach(this::inspect);
    }

    private void inspect(String name, List<Publication> members) {
        List<Publication> sent =
                members.stream().filter(member -> !member.leftOut()).toList();
        findings.hazard(
                Code.PUBLICATION,
                "publication " + name,
                "Publication " + name + effect(sent, members.get(0)),
                "Prepare them as runbooks/logical-replication.md says, then give --allow publication.",
                sent.stream().map(member -> table(member).sql()).toList());
        if (job.replacesTables()) {
            members.stream().filter(Publication::listedAsException).forEach(this::refuseException);
        } else {
            sent.stream().filter(member -> table(member).storesRows()).forEach(this::inspectIdentity);
        }
    }

    private String effect(List<Publication> sent, Publication any) {
        if (sent.isEmpty()) {
            return " leaves out the tables that change, but sends those of the schema "
                    + job.helpers().name() + ", and its subscribers stop until they have them.";
        }
        String effect = " sends tables that change. Its subscribers " + consequence();
        if (!job.twins().isEmpty()) {
            effect += " One whose subscription is binary stops whenever a column's type differs from the publisher's.";
        }
        if (any.allTables()) {
            effect += " It covers all tables, so they need those of the schema "
                    + job.helpers().name() + " too.";
        }
        return effect;
    }

    private String consequence() {
        if (!job.replacesTables()) {
            return "get every backfilled row, and stop at a column or a type that they do not have.";
        }
        if (ChangingColumns.widens(job.scope())) {
            return "stop at a key that their column cannot hold.";
        }
        return "keep the old keys in their rows, and drop updates and deletes that come with a new one, without an error.";
    }

    private void refuseException(Publication member) {
        String table = table(member).sql();
        findings.refuse(
                Code.COPY,
                table,
                "Publication " + member.name() + " leaves out " + table + " with EXCEPT, and would send its copy.",
                "Publish the tables by name.");
    }

    private void inspectIdentity(Publication member) {
        Relation table = table(member);
        String where = table.sql() + " is in publication " + member.name();
        if (member.publishesUpdates() && !table.hasReplicaIdentity()) {
            findings.refuse(
                    Code.REPLICA_IDENTITY,
                    table.sql(),
                    where + " and has no replica identity, so its rows cannot be updated.",
                    "Give it a primary key, or REPLICA IDENTITY FULL.");
        } else if ((member.publishesUpdates() || member.publishesDeletes())
                && table.replicaIdentity().equals("f")) {
            findings.hazard(
                    Code.PUBLICATION,
                    table.sql(),
                    where
                            + " with REPLICA IDENTITY FULL. A subscriber that has no key on it finds a row by all of its own"
                            + " columns. Once finalize or abort has dropped a column here that it still has, it drops"
                            + " updates and deletes without an error.",
                    "Give the table a primary key on each subscriber, or follow \"Tables without a key\" in"
                            + " runbooks/logical-replication.md. Then give --allow publication.",
                    List.of());
        }
    }

    private Relation table(Publication publication) {
        return job.catalog().relation(publication.table());
    }
}
