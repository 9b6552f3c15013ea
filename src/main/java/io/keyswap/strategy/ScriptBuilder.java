package io.keyswap.strategy;

import io.keyswap.carrier.TriggerMuting;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.Scan;
import io.keyswap.step.Script;
import io.keyswap.step.Script.Phase;
import io.keyswap.step.SnapshotWait;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Gathers the steps of a migration that has not started into the parts of a script. */
public abstract class ScriptBuilder {
    private final Job job;
    private final List<Script.Part> parts = new ArrayList<>();
    private final Map<DurableId, DurableId> roots = new HashMap<>();

    protected ScriptBuilder(Job job) {
        this.job = job;
        job.roots()
                .forEach(root ->
                        job.catalog().family(root).forEach(table -> roots.put(job.idOf(table), job.idOf(root))));
    }

    protected Script script(
            DurableId id,
            String subject,
            Script.Turn cutover,
            Script.Turn rollback,
            List<Step> abort,
            List<Step> finish) {
        String facts = Sql.fill(
                "export/facts.sql",
                Map.of(
                        "tables", array(job.tables().stream().map(Relation::sql)),
                        "owners",
                                array(job.twins().stream()
                                        .map(twin -> job.tableOf(twin).sql())),
                        "columns", array(job.twins().stream().map(Twin::name)),
                        "schemas", array(job.scope().boundSchemas().stream())));
        parts.sort(Comparator.comparing(Script.Part::phase));
        return new Script(
                id,
                subject,
                job.helpers(),
                job.keyTable().sql(),
                job.catalog().server().workingPath(),
                job.catalog().server().version(),
                facts,
                List.copyOf(parts),
                cutover,
                rollback,
                abort,
                finish);
    }

    protected List<Step> prechecks(List<Scan> scans) {
        return job.spec().scan() ? List.copyOf(scans) : List.of();
    }

    protected void mute(TriggerMuting muting, String filled) {
        byTable(
                Phase.MUTE,
                muting.mute(table -> true).stream()
                        .map(step -> ((Ddl) step).unless(filled))
                        .toList());
        byTable(Phase.UNMUTE, unmute(muting));
    }

    protected List<Step> unmute(TriggerMuting muting) {
        return muting.unmuteAll().stream()
                .<Step>map(step -> ((Ddl) step)
                        .unless(TriggerMuting.noneMuted(step.locks().get(0).relation())))
                .toList();
    }

    /** Flyway can only repeat a whole file, so the builds, which start by dropping their index, have their own. */
    protected void indexes(List<Step> steps) {
        together(Phase.SETTLE, only(steps, SnapshotWait.class::isInstance));
        byTable(Phase.INDEXES, only(steps, step -> step instanceof Ddl ddl && !ddl.atomic()));
        byTable(Phase.CONSTRAINTS, only(steps, step -> step instanceof Ddl ddl && ddl.atomic()));
    }

    protected void together(Phase phase, List<Step> steps) {
        if (!steps.isEmpty()) {
            parts.add(new Script.Part(phase, null, steps));
        }
    }

    protected void byTable(Phase phase, List<? extends Step> steps) {
        Map<Optional<DurableId>, List<Step>> groups = new LinkedHashMap<>();
        steps.forEach(
                step -> groups.computeIfAbsent(Optional.ofNullable(roots.get(step.table())), none -> new ArrayList<>())
                        .add(step));
        groups.forEach((table, some) -> parts.add(new Script.Part(phase, table.orElse(null), some)));
    }

    protected static List<String> conditions(List<Step> steps) {
        return only(steps, Ddl.class::isInstance).stream()
                .map(Step::doneWhen)
                .filter(Objects::nonNull)
                .toList();
    }

    protected static List<Step> only(List<Step> steps, Predicate<Step> which) {
        return steps.stream().filter(which).toList();
    }

    private static String array(Stream<String> values) {
        return Sql.literal(Sql.array(values.toList()));
    }
}
