package io.keyswap.carrier;

import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.Publication;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.db.Sql;
import io.keyswap.finding.Findings;
import io.keyswap.rule.PublicationRules;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.List;
import java.util.Map;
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
            new PublicationRules(job, findings).inspect();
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
        if (job.replacesTables()) {
            job.catalog().publications().stream()
                    .filter(publication ->
                            publication.listedAsException() && job.tables().contains(table(publication)))
                    .collect(Collectors.groupingBy(
                            Publication::name,
                            TreeMap::new,
                            Collectors.mapping(publication -> table(publication).sql(), Collectors.toList())))
                    .forEach((name, tables) -> keepExceptions(name, tables, swap));
        }
    }

    /**
     * An exception stays with the table that is no longer live. Only a superuser can list the other, and a rollback
     * must not depend on that, so for any other role it is left as a step that is seen to fail.
     */
    private static void keepExceptions(String publication, List<String> tables, Swap swap) {
        String names = Sql.literal(Sql.array(tables));
        String listing =
                Sql.fill("steps/keep-exception.sql", Map.of("publication", Sql.literal(publication), "tables", names));
        swap.add(
                Phase.ADD_CONSTRAINTS,
                Statements.block("BEGIN\n" + listing + ";\nEXCEPTION WHEN insufficient_privilege THEN NULL;\nEND"));
        swap.validateAfterwards(Ddl.transaction(
                        "Leave " + String.join(", ", tables) + " out of publication " + publication
                                + " again, which sends every change until then",
                        null,
                        List.of(),
                        List.of(Statements.block(listing)))
                .unless("NOT EXISTS (SELECT FROM pg_publication p WHERE pubname = " + Sql.literal(publication)
                        + " AND NOT " + names + "::regclass[] <@ ARRAY(SELECT prrelid::regclass"
                        + " FROM pg_publication_rel WHERE prpubid = p.oid))"));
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
