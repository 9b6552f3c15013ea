package io.keyswap.lifecycle;

import io.keyswap.carrier.ForeignKeys;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.layout.Layout;
import io.keyswap.model.Finding;
import io.keyswap.model.Plan;
import io.keyswap.scope.Job;
import io.keyswap.scope.Scope;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import io.keyswap.strategy.StrategyPlan;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/** A plan as the public API shows it. */
record PlanSummary(StrategyPlan plan) {
    void warnOfCost(Findings findings) {
        Plan.Option cost = Strategies.of(plan.job().spec()).option(plan.job());
        findings.warn(
                Code.RESOURCES,
                plan.job().keyTable().sql(),
                "The migration needs about " + size(cost.extraDiskBytes())
                        + " of disk until finalize, and writes about " + size(cost.walBytes()) + " of WAL.",
                "Check free space, replicas and the WAL archive. For what the application can notice, see docs/application.md.");
    }

    /** A migration that is refused has no steps. */
    Plan of(List<Finding> findings, Duration lockTimeout) {
        Job job = plan.job();
        Scope scope = job.scope();
        boolean idle = plan.hasNothingToDo();
        boolean refused = findings.stream().anyMatch(finding -> finding.severity() == Finding.Severity.REFUSAL);
        Plan.Option cost = Strategies.of(job.spec()).option(job);
        return new Plan(
                job.keyTable().sql(),
                scope.column(),
                scope.oldType(),
                scope.newType(),
                scope.closure().stream()
                        .sorted(Comparator.comparing(column -> !scope.keys().contains(column)))
                        .map(column -> member(job, column))
                        .toList(),
                links(job),
                findings,
                PlanStage.openWith(job.live()).stream()
                        .filter(stage -> !idle && !refused)
                        .map(stage -> new Plan.StagePlan(
                                stage.word(),
                                plan.steps(stage).stream()
                                        .map(step -> describe(step, lockTimeout))
                                        .toList()))
                        .toList(),
                idle ? 0 : cost.extraDiskBytes(),
                idle ? 0 : cost.walBytes(),
                idle || job.live() == Side.NEW ? List.of() : Strategies.compare(job, findings),
                scope.keys().stream()
                        .map(key -> job.catalog().relation(key.table()).describe(key.name()))
                        .toList());
    }

    private Plan.Member member(Job job, ColumnName column) {
        Relation table = job.catalog().relation(column.table());
        boolean subject = column.equals(job.scope().key());
        return new Plan.Member(
                table.sql(),
                subject ? job.scope().column() : column.name(),
                subject
                        ? job.scope().oldType()
                        : job.twin(column.table(), column.name())
                                .map(twin -> twin.old().type())
                                .orElse(table.column(column.name()).type()),
                plan.shadowOf(column).orElse(null),
                table.rows(),
                table.bytes(),
                table.indexBytes());
    }

    private static List<Plan.Link> links(Job job) {
        LongFunction<String> name = oid -> job.catalog().relation(oid).sql();
        return Stream.concat(
                        new ForeignKeys(job)
                                .carried().stream()
                                        .map(key -> new Plan.Link(
                                                name.apply(key.table()),
                                                name.apply(key.referencedTable()),
                                                key.name())),
                        // Among several keys, nothing says which one a declared reference holds.
                        job.scope().references().keySet().stream()
                                .filter(column -> job.scope().keys().size() == 1)
                                .map(column -> new Plan.Link(
                                        name.apply(column.table()),
                                        job.keyTable().sql(),
                                        column.name())))
                .toList();
    }

    private static String size(long bytes) {
        List<String> units = List.of("kB", "MB", "GB", "TB");
        double value = bytes / 1024.0;
        int unit = 0;
        while (value >= 1024 && unit < units.size() - 1) {
            value /= 1024;
            unit++;
        }
        return String.format(Locale.ROOT, "%.1f %s", value, units.get(unit));
    }

    private Plan.Step describe(Step step, Duration lockTimeout) {
        return new Plan.Step(
                step.description(),
                Layout.of(plan.job()).sql(step, lockTimeout),
                step.locks().stream()
                        .map(lock -> new Plan.Lock(
                                lock.relation(), lock.mode().sql(), lock.mode().blocksApplication()))
                        .toList(),
                step.doneWhen());
    }
}
