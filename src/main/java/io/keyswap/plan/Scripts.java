package io.keyswap.plan;

import static io.keyswap.plan.Steps.join;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.plan.Script.Phase;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Arranges the steps of a migration that has not started into a script. */
public final class Scripts {
    private final Job job;
    private final List<Script.Part> parts = new ArrayList<>();
    private final Map<DurableId, DurableId> roots = new HashMap<>();

    private Scripts(Job job) {
        this.job = job;
        job.roots()
                .forEach(root ->
                        job.catalog().family(root).forEach(table -> roots.put(job.idOf(table), job.idOf(root))));
    }

    public static Script of(Planner planned) {
        return new Scripts(planned.job()).key(planned);
    }

    public static Script of(PublicId planned) {
        return new Scripts(planned.job()).publicId(planned);
    }

    private Script key(Planner planner) {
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
        together(Phase.SETTLE_KEYS, only(fills, Drain.class::isInstance));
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

    private Script publicId(PublicId id) {
        together(Phase.CHECK, prechecks(id.prechecks()));
        byTable(Phase.COLUMNS, id.addColumn());
        byTable(Phase.HELPERS, join(id.prepare(), List.of(job.helpers().restricting())));
        mute(id.muting(), "false");
        byTable(Phase.BACKFILL, List.of(id.backfill(false)));
        indexes(id.index());
        List<Step> proof = List.of(id.close(), id.prove());
        byTable(Phase.VERIFY, proof);
        return script(
                new DurableId(job.scope().origin().routineId()),
                job.keyTable().describe(id.column()),
                new Script.Turn(List.of(), conditions(join(id.index(), proof)), id.require(), List.of()),
                new Script.Turn(List.of(), List.of(), id.release(), List.of()),
                join(unmute(id.muting()), List.of(id.abort(job.scope().origin().addsColumn()))),
                List.of(id.finish()));
    }

    private Script script(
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

    private static Script.Turn turn(Planner planner, Side to, List<Step> before, List<Step> required) {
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

    private List<Step> prechecks(List<Scan> scans) {
        return job.spec().scan() ? List.copyOf(scans) : List.of();
    }

    private void mute(Muting muting, String filled) {
        byTable(
                Phase.MUTE,
                muting.mute(table -> true).stream()
                        .map(step -> ((Ddl) step).unless(filled))
                        .toList());
        byTable(Phase.UNMUTE, unmute(muting));
    }

    private List<Step> unmute(Muting muting) {
        return muting.unmuteAll().stream()
                .<Step>map(step ->
                        ((Ddl) step).unless(Muting.noneMuted(step.locks().get(0).relation())))
                .toList();
    }

    /** Flyway can only repeat a whole file, so the builds, which start by dropping their index, have their own. */
    private void indexes(List<Step> steps) {
        together(Phase.SETTLE, only(steps, Drain.class::isInstance));
        byTable(Phase.INDEXES, only(steps, step -> step instanceof Ddl ddl && !ddl.atomic()));
        byTable(Phase.CONSTRAINTS, only(steps, step -> step instanceof Ddl ddl && ddl.atomic()));
    }

    private void together(Phase phase, List<Step> steps) {
        if (!steps.isEmpty()) {
            parts.add(new Script.Part(phase, null, steps));
        }
    }

    private void byTable(Phase phase, List<? extends Step> steps) {
        Map<Optional<DurableId>, List<Step>> groups = new LinkedHashMap<>();
        steps.forEach(
                step -> groups.computeIfAbsent(Optional.ofNullable(roots.get(step.table())), none -> new ArrayList<>())
                        .add(step));
        groups.forEach((table, some) -> parts.add(new Script.Part(phase, table.orElse(null), some)));
    }

    private static List<String> conditions(List<Step> steps) {
        return only(steps, Ddl.class::isInstance).stream()
                .map(Step::doneWhen)
                .filter(Objects::nonNull)
                .toList();
    }

    private static List<Step> only(List<Step> steps, Predicate<Step> which) {
        return steps.stream().filter(which).toList();
    }

    private static String array(Stream<String> values) {
        return Sql.literal(Sql.array(values.toList()));
    }
}
