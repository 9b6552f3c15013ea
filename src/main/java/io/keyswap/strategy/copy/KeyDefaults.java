package io.keyswap.strategy.copy;

import static io.keyswap.step.Statements.alterOnly;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Swap;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.conversion.Conversion;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

record KeyDefaults(Job job, Conversion conversion) implements Carrier {
    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return job.twinsOn(table).stream()
                .flatMap(twin -> probe(twin, to).stream())
                .toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        job.twins().forEach(twin -> probe(twin, to)
                .map(p -> job.replays().probe(twin.table(), to, p).error())
                .ifPresent(error -> findings.refuseReplay("default of " + job.describe(twin), error)));
    }

    @Override
    public void swap(Swap swap) {
        for (Twin twin : job.twins()) {
            if (job.columnOf(twin).generated()) {
                continue;
            }
            String column = alterOnly(job.tableOf(twin)) + "ALTER " + twin.live();
            String now = Objects.requireNonNullElse(job.columnOf(twin).defaultExpression(), "");
            if (!now.isEmpty()) {
                swap.add(Swap.Phase.RETIRE_COLUMNS, column + " DROP DEFAULT");
            }
            Optional<String> text = probe(twin, swap.to())
                    .map(p -> job.replays().probe(twin.table(), swap.to(), p).spelling());
            text.ifPresent(t -> swap.add(Swap.Phase.ADD_CONSTRAINTS, column + " SET DEFAULT " + t));
            swap.remember("default " + twin.id(), now, text.orElse(""));
        }
    }

    private Optional<TableTrial.Probe> probe(Twin twin, Side to) {
        Optional<String> now =
                Optional.of(job.columnOf(twin)).filter(c -> !c.generated()).map(Column::defaultExpression);
        return (to == job.live()
                        ? now
                        : job.original(to, "default " + twin.id(), now.orElse(""))
                                .or(() -> to == Side.OLD
                                        ? now.map(t -> conversion.oldDefault(
                                                t, twin.old().baseType()))
                                        : job.spec()
                                                .defaultExpression()
                                                .filter(g -> job.isKey(twin))
                                                .or(() -> now.flatMap(conversion::newDefault))))
                .filter(t -> !t.isEmpty())
                .map(t -> new TableTrial.Probe(TableTrial.Kind.DEFAULT, t, twin.name(), false));
    }
}
