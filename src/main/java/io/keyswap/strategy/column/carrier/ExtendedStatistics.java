package io.keyswap.strategy.column.carrier;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.StatisticsSql;
import io.keyswap.carrier.Swap;
import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Statistics;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.db.Sql;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Extended statistics. The twin is made before the tables are analyzed, so that it has data at cutover. A rollback does not wait for that. */
final class ExtendedStatistics implements Carrier {
    private final Job job;

    ExtendedStatistics(Job job) {
        this.job = job;
    }

    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return carried().stream()
                .filter(statistics -> statistics.table() == table.oid())
                .map(statistics -> probe(statistics, to))
                .toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        for (Statistics statistics : carried()) {
            String name = "statistics object " + statistics.schema() + "." + statistics.name();
            findings.requireOwner(name, statistics.owned(), statistics.owner());
            Optional.ofNullable(replay(statistics, to).error()).ifPresent(error -> findings.refuseReplay(name, error));
        }
    }

    @Override
    public List<Step> build(Side to) {
        List<Step> steps = new ArrayList<>();
        List<Statistics> helpers = to == job.live()
                ? List.of()
                : job.catalog().statistics().stream()
                        .filter(statistics -> DurableId.isHelper(statistics.name()))
                        .toList();
        for (Statistics helper : helpers) {
            if (carried().stream()
                    .noneMatch(statistics -> helperName(statistics, to).equals(helper.name()))) {
                steps.add(step("Drop statistics that no longer match any", helper, List.of(drop(helper))));
            }
        }
        for (Statistics statistics : to == Side.NEW ? carried() : List.<Statistics>of()) {
            String name = helperName(statistics, to);
            if (helpers.stream().noneMatch(helper -> helper.name().equals(name))) {
                String definition = replay(statistics, to).shadowSpelling();
                steps.add(step(
                                "Create statistics like " + statistics.name() + " on the " + to.word() + " columns",
                                statistics,
                                StatisticsSql.create(statistics, name, definition, tableOf(statistics)))
                        .unless("EXISTS (SELECT FROM pg_statistic_ext WHERE stxname = " + Sql.literal(name)
                                + " AND stxrelid = "
                                + Sql.regclass(tableOf(statistics).sql()) + ")"));
            }
        }
        return steps;
    }

    @Override
    public void swap(Swap swap) {
        for (Statistics statistics : carried()) {
            swap.add(Phase.DROP_CONSTRAINTS, drop(statistics));
            if (swap.to() == Side.NEW) {
                swap.add(
                        Phase.ADD_CONSTRAINTS,
                        "ALTER STATISTICS " + Sql.name(statistics.schema(), helperName(statistics, swap.to()))
                                + " RENAME TO " + Sql.name(statistics.name()));
            } else {
                Relation table = tableOf(statistics);
                swap.add(
                        Phase.ADD_CONSTRAINTS,
                        StatisticsSql.create(
                                statistics,
                                statistics.name(),
                                replay(statistics, Side.OLD).spelling(),
                                table));
                swap.validateAfterwards(Statements.analyze(job.idOf(table), table));
            }
            swap.add(Phase.ADD_CONSTRAINTS, StatisticsSql.comment(statistics));
            swap.remember(
                    object(statistics),
                    statistics.definition(),
                    replay(statistics, swap.to()).spelling());
        }
    }

    private static String drop(Statistics statistics) {
        return "DROP STATISTICS " + Sql.name(statistics.schema(), statistics.name());
    }

    private Ddl step(String description, Statistics statistics, List<String> statements) {
        Relation table = tableOf(statistics);
        return Ddl.transaction(
                description, job.idOf(table), List.of(Lock.on(table, Lock.Mode.SHARE_UPDATE_EXCLUSIVE)), statements);
    }

    private List<Statistics> carried() {
        return job.catalog().statistics().stream()
                .filter(statistics -> !DurableId.isHelper(statistics.name())
                        && !tableOf(statistics).isView()
                        && job.affects("pg_statistic_ext", statistics.oid()))
                .toList();
    }

    private String helperName(Statistics statistics, Side to) {
        String definition = replay(statistics, to).shadowSpelling() + statistics.target() + statistics.owner();
        return job.idOf(tableOf(statistics)).helper(statistics.name() + " " + definition, to);
    }

    private Replay replay(Statistics statistics, Side to) {
        return job.replays().probe(statistics.table(), to, probe(statistics, to));
    }

    private TableTrial.Probe probe(Statistics statistics, Side to) {
        return new TableTrial.Probe(
                TableTrial.Kind.STATISTICS, job.textFor(to, object(statistics), statistics.definition()));
    }

    private String object(Statistics statistics) {
        return "statistics on " + job.idOf(tableOf(statistics));
    }

    private Relation tableOf(Statistics statistics) {
        return job.catalog().relation(statistics.table());
    }
}
