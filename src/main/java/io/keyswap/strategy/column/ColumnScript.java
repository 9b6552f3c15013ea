package io.keyswap.strategy.column;

import static io.keyswap.step.Steps.join;

import io.keyswap.carrier.Swap;
import io.keyswap.scope.Job;
import io.keyswap.step.Backfill;
import io.keyswap.step.Ddl;
import io.keyswap.step.Scan;
import io.keyswap.step.Script;
import io.keyswap.step.Script.Phase;
import io.keyswap.step.Side;
import io.keyswap.step.SnapshotWait;
import io.keyswap.step.Step;
import io.keyswap.strategy.ScriptBuilder;
import io.keyswap.strategy.column.carrier.Carriers;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Arranges the steps of shadow columns into a script. */
final class ColumnScript extends ScriptBuilder {
    private final Job job;

    private ColumnScript(Job job) {
        super(job);
        this.job = job;
    }

    static Script of(ColumnPlan planned) {
        return new ColumnScript(planned.job()).key(planned);
    }

    private Script key(ColumnPlan planner) {
        Carriers carriers = planner.carriers();
        together(
                Phase.CHECK,
                join(
                        planner.conversionFunctions(),
                        prechecks(planner.prechecks()),
                        carriers.schemas().create(Side.OLD)));
        byTable(Phase.COLUMNS, carriers.columns().add());
        together(Phase.HELPERS, join(planner.helpers(), List.of(job.helpers().restricting())));
        List<Step> triggers = join(
                carriers.triggers().functions(Side.NEW), carriers.triggers().install(Side.NEW));
        Predicate<Step> onKey = step -> job.idOf(job.keyTable()).equals(step.table());
        byTable(Phase.KEY_TRIGGER, only(triggers, onKey));
        byTable(Phase.TRIGGERS, only(triggers, onKey.negate()));

        List<Step> fills = planner.backfills().fill(backfill -> true);
        List<Step> keys = fills.stream().takeWhile(Backfill.class::isInstance).toList();
        boolean keysFirst = keys.size() < fills.size();
        mute(
                carriers.muting(),
                job.leaves().stream().map(carriers.guards()::isProved).collect(Collectors.joining(" AND ")));
        byTable(Phase.KEYS, keysFirst ? keys : List.of());
        together(Phase.SETTLE_KEYS, only(fills, SnapshotWait.class::isInstance));
        byTable(Phase.BACKFILL, keysFirst ? fills.subList(keys.size() + 1, fills.size()) : fills);

        List<Step> index = planner.index(Side.NEW, true);
        indexes(index);
        List<Step> proof = planner.prove(Side.NEW);
        Predicate<Step> isViews = step -> step.table() == null;
        byTable(
                Phase.VERIFY,
                join(planner.obstacles(Side.NEW), only(proof, isViews.negate().and(Ddl.class::isInstance))));
        together(Phase.VIEWS, join(only(proof, isViews), List.of(job.helpers().restricting())));

        List<Step> back = join(planner.obstacles(Side.OLD), planner.index(Side.OLD, false), planner.prove(Side.OLD));
        return script(
                job.twins().isEmpty()
                        ? job.idOf(job.keyTable())
                        : job.twins().get(0).routineId(),
                job.keyTable().describe(job.scope().key().name()),
                turn(planner, Side.NEW, only(proof, Scan.class::isInstance), join(index, proof)),
                turn(planner, Side.OLD, back, back),
                join(unmute(carriers.muting()), planner.cleanup(Side.NEW, Optional.empty())),
                planner.cleanup(Side.OLD, Optional.empty()));
    }

    private static Script.Turn turn(ColumnPlan planner, Side to, List<Step> before, List<Step> required) {
        Swap swap = planner.swap(to);
        return new Script.Turn(
                join(
                        before,
                        planner.justBefore(to),
                        List.of(planner.job().helpers().restricting())),
                conditions(required),
                swap.step(),
                Stream.concat(swap.finishing().stream(), swap.validations().stream())
                        .toList());
    }
}
