package io.keyswap.plan;

import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Replay;
import io.keyswap.catalog.Statistics;
import io.keyswap.catalog.TableTrial;
import io.keyswap.db.Sql;
import io.keyswap.plan.Swap.Phase;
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
                                "Create the twin of statistics " + statistics.name(),
                                statistics,
                                create(statistics, name, definition, tableOf(statistics)))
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
                        create(
                                statistics,
                                statistics.name(),
                                replay(statistics, Side.OLD).spelling(),
                                table));
                swap.validateAfterwards(Statements.analyze(job.idOf(table), table));
            }
            swap.add(Phase.ADD_CONSTRAINTS, comment(statistics));
            swap.remember(
                    object(statistics),
                    statistics.definition(),
                    replay(statistics, swap.to()).spelling());
        }
    }

    static List<String> create(Statistics like, String name, String definition, Relation on) {
        String qualified = Sql.name(like.schema(), name);
        return List.of(
                "CREATE STATISTICS " + qualified + " " + definition + " FROM " + on.sql(),
                "ALTER STATISTICS " + qualified + " SET STATISTICS " + like.target(),
                "ALTER STATISTICS " + qualified + " OWNER TO " + like.owner());
    }

    static List<String> comment(Statistics statistics) {
        return Statements.comment(
                "STATISTICS " + Sql.name(statistics.schema(), statistics.name()), statistics.comment());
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
