package io.keyswap.carrier;

import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.Publication;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.Side;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Logical replication: column lists and row filters move to the live column, and subscribers are a hazard. */
public final class Publications implements Carrier {
    private final Job job;

    public Publications(Job job) {
        this.job = job;
    }

    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return carried().stream()
                .filter(publication -> publication.table() == table.oid())
                .flatMap(publication -> probe(publication, to).stream())
                .toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        for (Publication publication : carried()) {
            String name = "publication " + publication.name();
            findings.requireOwner(name, publication.owned(), "another role");
            replay(publication, to)
                    .map(Replay::error)
                    .ifPresent(error -> findings.refuseReplay(
                            "the row filter of " + name + " on "
                                    + table(publication).sql(),
                            error));
        }
        if (to == Side.NEW) {
            job.catalog().publications().stream()
                    .filter(publication -> job.tables().contains(table(publication)))
                    .collect(Collectors.groupingBy(Publication::name, TreeMap::new, Collectors.toList()))
                    .forEach((name, members) -> inspectSubscribers(name, members, findings));
        }
    }

    private void inspectSubscribers(String name, List<Publication> members, Findings findings) {
        findings.hazard(
                Code.PUBLICATION,
                "publication " + name,
                "Publication " + name + " sends tables that change. Its subscribers "
                        + (job.replacesTables()
                                ? "stop at a key that their column cannot hold."
                                : "get every backfilled row, and stop at a column or a type that they do not have.")
                        + (members.get(0).allTables()
                                ? " It covers all tables, so they need those of the schema keyswap too."
                                : ""),
                "Prepare them as runbooks/logical-replication.md says, then give --allow publication.",
                members.stream().map(member -> table(member).sql()).toList());
        for (Publication member : members) {
            Relation table = table(member);
            if (!job.replacesTables()
                    && member.publishesUpdates()
                    && table.storesRows()
                    && !table.hasReplicaIdentity()) {
                findings.refuse(
                        Code.REPLICA_IDENTITY,
                        table.sql(),
                        table.sql() + " is in publication " + name
                                + " and has no replica identity, so its rows cannot be updated.",
                        "Give it a primary key, or REPLICA IDENTITY FULL.");
            }
        }
    }

    @Override
    public void swap(Swap swap) {
        for (Publication publication : carried()) {
            String alter = "ALTER PUBLICATION " + Sql.name(publication.name());
            String table = " TABLE ONLY " + table(publication).sql();
            swap.add(Phase.DROP_CONSTRAINTS, alter + " DROP" + table);
            swap.add(
                    Phase.ADD_CONSTRAINTS,
                    alter + " ADD" + table
                            + (publication.columns().isEmpty() ? "" : " (" + Sql.names(publication.columns()) + ")")
                            + probe(publication, swap.to())
                                    .map(filter -> " WHERE (" + filter.text() + ")")
                                    .orElse(""));
            replay(publication, swap.to())
                    .ifPresent(replay -> swap.remember(
                            object(publication), String.valueOf(publication.filter()), replay.spelling()));
        }
    }

    private List<Publication> carried() {
        return job.catalog().publications().stream()
                .filter(publication ->
                        publication.oid() != null && job.affects("pg_publication_rel", publication.oid()))
                .toList();
    }

    private Optional<TableTrial.Probe> probe(Publication publication, Side to) {
        return Optional.ofNullable(publication.filter())
                .map(filter ->
                        new TableTrial.Probe(TableTrial.Kind.CHECK, job.textFor(to, object(publication), filter)));
    }

    private Optional<Replay> replay(Publication publication, Side to) {
        return probe(publication, to).map(probe -> job.replays().probe(publication.table(), to, probe));
    }

    private String object(Publication publication) {
        return "filter on " + job.idOf(table(publication));
    }

    private Relation table(Publication publication) {
        return job.catalog().relation(publication.table());
    }
}
