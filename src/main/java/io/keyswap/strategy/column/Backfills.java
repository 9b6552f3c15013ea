package io.keyswap.strategy.column;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.helper.Row;
import io.keyswap.rule.StoredValues;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Backfill;
import io.keyswap.step.DurableId;
import io.keyswap.step.Scan;
import io.keyswap.step.Side;
import io.keyswap.step.SnapshotWait;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import io.keyswap.strategy.KeyWidths;
import io.keyswap.strategy.column.carrier.RowGuards;
import io.keyswap.strategy.column.sync.GeneratedKey;
import io.keyswap.strategy.column.sync.Link;
import io.keyswap.strategy.column.sync.Links;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The steps that fill the shadow columns, and those that look at what they hold. */
final class Backfills {
    private final Job job;
    private final Links links;
    private final RowGuards guards;

    Backfills(Job job, Links links, RowGuards guards) {
        this.job = job;
        this.links = links;
        this.guards = guards;
    }

    /** Generated keys come first, since every other column is looked up from them. */
    List<Step> fill(Predicate<Backfill> wanted) {
        List<Step> keys = passes(Side.NEW, false, true, wanted);
        List<Step> others = passes(Side.NEW, false, false, wanted);
        List<Step> steps = new ArrayList<>(keys);
        if (links.generated().isPresent() && !others.isEmpty()) {
            // A transaction that found a parent without its key may yet commit the child.
            steps.add(new SnapshotWait(null));
        }
        steps.addAll(others);
        return steps;
    }

    /** One pass over every row, for the few that are wrong. */
    List<Step> repair(Side shadow) {
        List<Step> steps = new ArrayList<>(passes(shadow, true, true, backfill -> true));
        steps.addAll(passes(shadow, true, false, backfill -> true));
        return steps;
    }

    /** For each twin, the rows whose shadow is missing or wrong. */
    Map<Twin, Scan> comparisons(Side shadow) {
        return scans(shadow, link -> {
            Row row = Row.called("t", shadow);
            Link.Probe probe = link.probe(row).orElse(new Link.Probe("", "false"));
            return Optional.of(new Link.Probe(probe.joins(), "NOT " + link.agrees(row) + " OR " + probe.wrong()));
        });
    }

    /** For the twins that need one, the comparison with the referenced table that no constraint can make. */
    List<Scan> linkProbes(Side shadow) {
        return List.copyOf(
                scans(shadow, link -> link.probe(Row.called("t", shadow))).values());
    }

    private Map<Twin, Scan> scans(Side shadow, Function<Link, Optional<Link.Probe>> probeOf) {
        Map<Twin, Scan> scans = new LinkedHashMap<>();
        for (Relation table : job.leaves()) {
            for (Link link : links.on(table)) {
                String name = job.describe(link.twin());
                probeOf.apply(link)
                        .ifPresent(probe -> scans.put(
                                link.twin(),
                                new Scan(
                                        "Compare " + name + " with its shadow",
                                        job.idOf(table),
                                        table,
                                        Statements.rowsOf(table) + probe.joins(),
                                        Row.called("t", shadow).liveOf(link.twin()),
                                        probe.wrong(),
                                        Scan.Complaint.refusal(
                                                Code.OUT_OF_STEP,
                                                name,
                                                "have a shadow that does not match",
                                                "Check whether something writes to the table with triggers disabled, and try again."),
                                        shadow == Side.OLD && !isDoubted(link)
                                                ? guards.isProved(table) + " AND " + triggersOn(table)
                                                : null)));
            }
        }
        return scans;
    }

    /** No trigger can keep a generated key's shadow right in a row that no foreign key ties to its parent. */
    private boolean isDoubted(Link link) {
        return links.generated().isPresent() && !job.isPolymorphic(link.twin()) && job.mayHaveOrphans(link.twin());
    }

    private static String triggersOn(Relation table) {
        return "NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = " + Sql.regclass(table.sql())
                + " AND tgtype & 1 = 1 AND tgenabled <> 'A' AND tgname ~ " + Sql.literal(DurableId.HELPER) + ")";
    }

    private List<Step> passes(Side shadow, boolean repair, boolean generatedKeys, Predicate<Backfill> wanted) {
        List<Step> steps = new ArrayList<>();
        for (Relation table : job.leaves()) {
            List<Link> some = links.on(table).stream()
                    .filter(link -> (link instanceof GeneratedKey) == generatedKeys)
                    .toList();
            Optional.of(some)
                    .filter(list -> !list.isEmpty())
                    .map(list -> backfill(table, list, shadow, repair))
                    .filter(wanted)
                    .ifPresent(steps::add);
        }
        return steps;
    }

    private Backfill backfill(Relation table, List<Link> some, Side shadow, boolean repair) {
        Row row = Row.called("t", shadow);
        // What was filled by hand may be wrong as well as missing.
        boolean distrust = repair || job.spec().adopt();
        List<String> assignments = new ArrayList<>();
        List<String> pending = new ArrayList<>();
        List<String> unfinished = new ArrayList<>();
        for (Link link : some) {
            Twin twin = link.twin();
            String value = link.value(row, shadow);
            String wrong = repair && link.probe(row).isPresent()
                    ? row.shadowOf(twin) + " IS DISTINCT FROM " + value
                    : distrust
                            ? "NOT " + link.agrees(row)
                            : row.shadowOf(twin) + " IS NULL AND " + row.liveOf(twin) + " IS NOT NULL";
            String mendable = link.problem(shadow).isEmpty()
                    ? wrong
                    : wrong + " AND (" + row.liveOf(twin) + " IS NULL OR " + value + " IS NOT NULL)";
            assignments.add(twin.shadow(shadow) + " = "
                    + (distrust
                            ? "CASE WHEN %s IS NOT NULL THEN coalesce(%s, %s) END"
                                    .formatted(row.liveOf(twin), value, row.shadowOf(twin))
                            : some.size() == 1
                                    ? link.fill(row)
                                    : "coalesce(" + row.shadowOf(twin) + ", " + link.fill(row) + ")"));
            pending.add(distrust ? mendable : wrong);
            unfinished.add(mendable);
        }

        boolean probed = some.stream().anyMatch(link -> link.probe(row).isPresent());
        String columns =
                some.stream().map(link -> link.twin().id().text()).sorted().collect(Collectors.joining(" "));
        return new Backfill(
                (repair ? "Repair " : "Backfill ")
                        + (some.size() == job.twinsOn(table).size()
                                ? table.sql()
                                : job.describe(some.get(0).twin())),
                job.idOf(table),
                job.idOf(table).part("backfill " + columns).text(),
                table,
                String.join(", ", assignments),
                String.join(" OR ", pending),
                String.join(" OR ", unfinished),
                some.stream()
                        .mapToInt(link -> new KeyWidths(job).fresh(link.twin()))
                        .sum(),
                repair,
                repair,
                StoredValues.guard(table).filter(guard -> shadow == Side.NEW),
                Backfill.isSilent(table),
                repair && probed ? null : guards.isProved(table));
    }
}
