package io.keyswap.plan;

import static io.keyswap.plan.Steps.join;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a job into findings and steps. Work that the catalog shows to be done is left out, or says when it is. */
public final class Planner {
    private final Job job;
    private final Carriers carriers;
    private final Backfills backfills;

    public Planner(Job job) {
        this.job = job;
        carriers = Carriers.of(job);
        backfills = new Backfills(job, carriers.links(), carriers.guards());
    }

    public Job job() {
        return job;
    }

    /** Whether every column and sequence has the new type already. */
    public boolean hasNothingToDo() {
        return job.twins().isEmpty() && !carriers.sequences().anyTooNarrow();
    }

    public void inspect(Side to, Findings findings) {
        carriers.links().sync().inspect(to, findings);
        carriers.all().forEach(carrier -> carrier.inspect(to, findings));
        if (to == Side.NEW) {
            carriers.muting().inspect(findings);
        }
    }

    /** Creates the functions that conversions call. The prechecks need them too, in a transaction that is undone. */
    public List<Step> conversionFunctions() {
        return carriers.links().conversionFunctions();
    }

    public List<Scan> prechecks() {
        return new Prechecks(job, carriers.links(), carriers.indexes(), carriers.checks()).scans();
    }

    public List<Step> prepare() {
        List<Step> steps = new ArrayList<>(carriers.schemas().create(Side.OLD));
        steps.addAll(new Adoption(job).steps());
        steps.addAll(carriers.columns().add());
        steps.addAll(helpers());
        steps.addAll(new Adoption(job).dropIndexesOnWrongValues(carriers.links()));
        steps.addAll(carriers.triggers().functions(Side.NEW));
        steps.addAll(carriers.triggers().install(Side.NEW));

        return steps;
    }

    /** Leaves users' triggers muted. */
    public List<Step> backfill(Predicate<Backfill> wanted) {
        return muted(backfills.fill(wanted));
    }

    /** Mends the rows that something wrote past the trigger. Leaves users' triggers muted. */
    public List<Step> repair(Side to) {
        List<Step> steps = muted(backfills.repair(to));
        steps.add(new Drain(null));
        return steps;
    }

    public List<Step> muteKeyTable() {
        return carriers.muting().mute(job.keyTable()::equals);
    }

    public List<Step> unmute() {
        return carriers.muting().unmute();
    }

    /** @param filled whether the shadows were filled since the tables were last analyzed */
    public List<Step> index(Side to, boolean filled) {
        List<Step> builds = carriers.gather(carrier -> carrier.build(to));
        List<Step> steps = new ArrayList<>();
        if (to == Side.NEW && (filled || !builds.isEmpty())) {
            steps.add(new Drain(null));
        }
        steps.addAll(builds);
        Set<DurableId> built =
                builds.stream().map(Step::table).filter(Objects::nonNull).collect(Collectors.toSet());
        for (Relation table : job.tables()) {
            boolean stale = filled
                    || job.catalog().family(table).stream().map(job::idOf).anyMatch(built::contains);
            if (stale && !table.partition()) {
                steps.add(Statements.analyze(job.idOf(table), table));
            }
        }
        return steps;
    }

    /** Rows that would make a swap impossible. These only read. */
    public List<Scan> obstacles(Side to) {
        return carriers.gather(carrier -> carrier.obstacles(to));
    }

    public List<Step> prove(Side to) {
        List<Step> steps = new ArrayList<>(carriers.checks().dropStale(to));
        // On the way back they come first, while the guards still say which tables need them.
        steps.addAll(to == Side.OLD ? backfills.linkProbes(to) : List.of());
        steps.addAll(carriers.gather(carrier -> carrier.prove(to)));
        steps.addAll(to == Side.NEW ? backfills.linkProbes(to) : List.of());
        if (to == Side.NEW) {
            steps.addAll(carriers.schemas().create(Side.NEW));
        }
        return steps;
    }

    /** Drops the twins of CHECK constraints that proved nothing, and the guards of an earlier release. Both reject writes. */
    public List<Step> unprove() {
        return carriers.checks().dropRejecting();
    }

    /** What the way back needs in order to look at the rows. It changes none of the user's tables. */
    public List<Step> lookups() {
        return join(carriers.guards().install(), carriers.links().install());
    }

    /** Puts right the triggers that were disabled, or that an earlier release installed. */
    public List<Step> refresh(Side shadow) {
        return join(carriers.triggers().functions(shadow), carriers.triggers().install(shadow));
    }

    /** Work for the moment before a swap, which changes nothing that the swap was planned on. */
    public List<Step> justBefore(Side to) {
        List<Step> steps = new ArrayList<>(carriers.triggers().functions(to.other()));
        steps.addAll(carriers.gather(carrier -> carrier.justBefore(to)));

        return steps;
    }

    public Swap swap(Side to) {
        Swap swap = new Swap(to);
        swap.add(Swap.Phase.SET_UP, job.definitionPath());
        carriers.all().forEach(carrier -> carrier.swap(swap));
        return swap;
    }

    /** Tries the swap, and the swap back where that needs nothing built, and undoes both. Needs the trials of both sides. */
    public List<Step> rehearsal() {
        Planner trial = new Planner(job.forTrial());
        Ddl there = trial.swap(Side.NEW).step();
        List<String> statements = new ArrayList<>(there.statements());
        if (carriers.indexes().rebuiltForRollback().isEmpty()
                && !carriers.foreignKeys().anyAddedAfterwards()) {
            statements.addAll(trial.swap(Side.OLD).step().statements());
        }
        return join(
                carriers.triggers().functions(Side.OLD),
                List.of(Ddl.transaction(
                        "Try the swap and the swap back, and undo both",
                        null,
                        there.locks(),
                        Statements.undone(statements))));
    }

    public Map<Twin, Scan> comparisons() {
        return backfills.comparisons(job.live().other());
    }

    /** @param keptAs the name under which the key's table keeps that side */
    public List<Step> cleanup(Side side, Optional<String> keptAs) {
        return new Cleanup(job, carriers, side, keptAs).steps();
    }

    /** Drops a shadow that has lost its live column. */
    public static Ddl dropStray(Relation table, String shadow) {
        return Ddl.transaction(
                "Drop " + table.describe(shadow),
                null,
                Lock.exclusive(List.of(table)),
                List.of(Statements.alter(table) + "DROP IF EXISTS " + Sql.name(shadow), RowMark.drop(table)));
    }

    public void inspectCleanup(Side side, Optional<String> keptAs, Findings findings) {
        new Cleanup(job, carriers, side, keptAs).inspect(findings);
    }

    /** Every stage and ending that is still open, by its name. Needs the trials of both sides. */
    public Map<String, List<Step>> outline() {
        Map<String, List<Step>> stages = new LinkedHashMap<>();
        if (job.live() == Side.OLD) {
            stages.put("prepare", join(prepare(), List.of(job.helpers().restricting())));
            stages.put(
                    "backfill",
                    join(backfill(backfill -> true), carriers.muting().unmuteAll()));
            stages.put("index", index(Side.NEW, true));
            stages.put("verify", join(obstacles(Side.NEW), prove(Side.NEW), rehearsal()));
            stages.put("cutover", swapSteps(Side.NEW));
        }
        stages.put("rollback", join(obstacles(Side.OLD), index(Side.OLD, false), prove(Side.OLD), swapSteps(Side.OLD)));
        if (job.live() == Side.OLD) {
            stages.put("abort", cleanup(Side.NEW, Optional.empty()));
        }
        stages.put("finalize", cleanup(Side.OLD, Optional.empty()));
        return stages;
    }

    /** What the triggers need, once the columns are there. */
    List<Step> helpers() {
        boolean indexFirst =
                carriers.links().generated().filter(Generated::isIndexedFirst).isPresent();
        return join(
                indexFirst ? new IndexTwins(job, carriers.indexes(), Side.NEW).lookupSteps() : List.of(),
                carriers.guards().install(),
                carriers.links().install());
    }

    Carriers carriers() {
        return carriers;
    }

    Backfills backfills() {
        return backfills;
    }

    private List<Step> swapSteps(Side to) {
        Swap swap = swap(to);
        return join(justBefore(to), List.of(swap.step()), swap.finishing(), swap.validations());
    }

    private List<Step> muted(List<Step> fills) {
        Set<Long> filled = fills.stream()
                .flatMap(step -> step instanceof Backfill backfill
                        ? Stream.of(backfill.relation().oid())
                        : Stream.empty())
                .collect(Collectors.toSet());
        return join(carriers.muting().mute(table -> filled.contains(table.oid())), fills);
    }
}
