package io.keyswap.lifecycle;

import io.keyswap.layout.Layout;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.scope.Job;
import io.keyswap.strategy.Strategy;
import io.keyswap.strategy.column.ShadowColumns;
import io.keyswap.strategy.copy.ShadowTables;
import io.keyswap.strategy.publicid.PublicId;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** The one place that knows the strategies. */
final class Strategies {
    /** Those that change a key. The first is the default. */
    private static final List<Strategy<?>> FOR_KEYS = List.of(new ShadowColumns(), new ShadowTables());

    /** Up to this much, speed counts for more than disk. */
    private static final long MODEST_DISK = 20L << 30;

    private Strategies() {}

    static Strategy<?> of(Spec spec) {
        String name = spec.strategy().orElse(FOR_KEYS.get(0).name());
        Strategy<?> named = FOR_KEYS.stream()
                .filter(strategy -> strategy.name().equals(name))
                .findFirst()
                .orElseThrow(() -> KeyswapException.usage("There is no strategy " + name + ". Give "
                        + FOR_KEYS.stream().map(Strategy::name).collect(Collectors.joining(" or ")) + "."));
        return spec.addColumn().isPresent() && named == FOR_KEYS.get(0) ? new PublicId() : named;
    }

    /** Points from a finding that stops a run to a strategy that does not have it. */
    static Finding withWayOut(Finding finding, Job job) {
        if (Layout.of(job).isSharded()) {
            return finding;
        }
        Spec spec = job.spec();
        return able(spec).stream()
                .filter(other -> finding.severity() != Finding.Severity.WARNING && avoids(other, finding))
                .filter(other -> !other.name().equals(of(spec).name()))
                .findFirst()
                .map(other -> new Finding(
                        finding.severity(),
                        finding.code(),
                        finding.object(),
                        finding.message(),
                        finding.advice() + " Or try --strategy " + other.name() + ".",
                        finding.evidence()))
                .orElse(finding);
    }

    /** @param findings those of the job's own strategy */
    static List<Plan.Option> compare(Job job, List<Finding> findings) {
        List<Strategy<?>> able = able(job.spec());
        if (able.size() < 2 || Layout.of(job).isSharded()) {
            return List.of();
        }
        List<Plan.Option> options =
                able.stream().map(strategy -> strategy.option(job)).toList();
        Optional<String> wayOut = able.stream()
                .filter(other -> !other.name().equals(of(job.spec()).name()))
                .filter(other -> findings.stream()
                        .anyMatch(finding -> finding.severity() != Finding.Severity.WARNING && avoids(other, finding)))
                .map(Strategy::name)
                .findFirst();
        Plan.Option quickest = Collections.min(options, Comparator.comparingDouble(Plan.Option::timeFactor));
        Plan.Option smallest = Collections.min(options, Comparator.comparingLong(Plan.Option::extraDiskBytes));
        boolean modest = quickest.extraDiskBytes() <= MODEST_DISK;
        String best = wayOut.orElse((modest ? quickest : smallest).strategy());
        String reason = wayOut.isPresent()
                ? "It avoids a finding that stops the other."
                : modest ? "It is quicker, and needs little disk here." : "It needs less disk.";
        return options.stream()
                .map(option -> new Plan.Option(
                        option.strategy(),
                        option.timeFactor(),
                        option.extraDiskBytes(),
                        option.walBytes(),
                        option.notices(),
                        option.strategy().equals(best) ? reason : null))
                .toList();
    }

    private static boolean avoids(Strategy<?> strategy, Finding finding) {
        return strategy.avoids().stream().anyMatch(code -> code.word().equals(finding.code()));
    }

    private static List<Strategy<?>> able(Spec spec) {
        return FOR_KEYS.stream().filter(strategy -> accepts(strategy, spec)).toList();
    }

    private static boolean accepts(Strategy<?> strategy, Spec spec) {
        try {
            strategy.validate(spec);
            return true;
        } catch (KeyswapException unable) {
            return false;
        }
    }
}
