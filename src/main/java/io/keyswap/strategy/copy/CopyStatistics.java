package io.keyswap.strategy.copy;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.StatisticsSql;
import io.keyswap.carrier.Swap;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Statistics;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.db.Sql;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Extended statistics. They belong to a schema of their own choosing, so the swap makes them again, and ANALYZE follows it. */
record CopyStatistics(Job job) implements Carrier {
    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return on(table).map(statistics -> probe(statistics, to)).toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        job.tables().stream().flatMap(this::on).forEach(statistics -> {
            String name = "statistics object " + statistics.schema() + "." + statistics.name();
            findings.requireOwner(name, statistics.owned(), statistics.owner());
            Optional.ofNullable(replay(statistics, to).error()).ifPresent(error -> findings.refuseReplay(name, error));
        });
    }

    @Override
    public void swap(Swap swap) {
        for (Relation table : job.tables()) {
            on(table).forEach(statistics -> {
                String definition = replay(statistics, swap.to()).spelling();
                swap.add(
                        Swap.Phase.DROP_CONSTRAINTS,
                        "DROP STATISTICS " + Sql.name(statistics.schema(), statistics.name()));
                swap.add(
                        Swap.Phase.ADD_CONSTRAINTS,
                        StatisticsSql.create(statistics, statistics.name(), definition, table));
                swap.add(Swap.Phase.ADD_CONSTRAINTS, StatisticsSql.comment(statistics));
                swap.remember(object(statistics), statistics.definition(), definition);
                swap.validateAfterwards(Statements.analyze(job.idOf(table), table));
            });
        }
    }

    private Stream<Statistics> on(Relation table) {
        return job.catalog().statistics().stream().filter(statistics -> statistics.table() == table.oid());
    }

    private Replay replay(Statistics statistics, Side to) {
        return job.replays().probe(statistics.table(), to, probe(statistics, to));
    }

    private TableTrial.Probe probe(Statistics statistics, Side to) {
        return new TableTrial.Probe(
                TableTrial.Kind.STATISTICS, job.textFor(to, object(statistics), statistics.definition()));
    }

    private String object(Statistics statistics) {
        return "statistics on " + job.idOf(job.catalog().relation(statistics.table()));
    }
}
