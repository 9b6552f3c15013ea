package io.keyswap.strategy.copy;

import io.keyswap.catalog.Relation;
import io.keyswap.db.ShellWord;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import io.keyswap.strategy.copy.sync.TableCopy;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The user's types, functions and the like that a copy needs as its table does, and that a deploy therefore cannot drop. */
record CopyDependencies(CopySet copies) {
    void inspect(Findings findings) {
        Job job = copies.job();
        for (Relation root : job.roots()) {
            List<String> objects = job.catalog().family(root).stream()
                    .flatMap(table -> copies.state().dependenciesOf(table).stream())
                    .distinct()
                    .toList();
            if (!objects.isEmpty()) {
                findings.warn(
                        Code.COPY_DEPENDENCY,
                        root.sql(),
                        "Until the migration ends, the copy of " + root.sql() + " also uses "
                                + String.join(", ", objects)
                                + ". A deploy that drops one of these fails, and so may one that adds a constraint to a domain.",
                        "Before such a deploy, run keyswap drop-copies "
                                + ShellWord.of(job.keyTable().sql())
                                + " and afterwards repeat your last command, which copies the table again.");
            }
        }
    }

    /** The tables in whose tree a copy has such a need. */
    Set<Relation> tables() {
        Job job = copies.job();
        return job.roots().stream()
                .map(job.catalog()::family)
                .filter(family -> family.stream()
                        .flatMap(table -> copies.state().entry(table).stream())
                        .flatMap(entry -> copies.state().table(entry.standby()).stream())
                        .anyMatch(copy -> !copies.state().dependenciesOf(copy).isEmpty()))
                .flatMap(List::stream)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** Drops their copies, and the logs of both sides, whose columns have the key's types. */
    List<Step> drop() {
        Job job = copies.job();
        Set<Relation> tables = tables();
        List<Step> steps = new ArrayList<>();
        tables.stream().filter(Relation::storesRows).forEach(leaf -> steps.add(CopyPlan.dropTrigger(job, leaf)));
        steps.add(CopySet.onCopies(
                "Drop the logs of those tables",
                Stream.of(Side.values())
                        .flatMap(side -> TableCopy.of(job, side).stream())
                        .filter(copy -> tables.contains(copy.table()))
                        .map(copy -> copy.log().drop())
                        .toList()));
        steps.add(new EmptyCopies(copies).drop("Drop their copies", tables));
        return steps;
    }
}
