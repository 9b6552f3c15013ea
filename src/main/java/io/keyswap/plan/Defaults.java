package io.keyswap.plan;

import static io.keyswap.plan.Statements.alterOnly;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Replay;
import io.keyswap.catalog.TableTrial;
import io.keyswap.plan.Swap.Phase;
import java.util.List;
import java.util.Optional;

/** Column defaults. The live column has the default and the shadow none, so that a value in the shadow stands out. */
final class Defaults implements Carrier {
    private static final String NONE = "";

    private final Job job;
    private final Links links;

    Defaults(Job job, Links links) {
        this.job = job;
        this.links = links;
    }

    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return job.twinsOn(table).stream()
                .flatMap(twin -> probe(twin, to).stream())
                .toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        for (Twin twin : job.twins()) {
            replay(twin, to)
                    .map(Replay::error)
                    .ifPresent(error -> findings.refuse(
                            "default",
                            job.describe(twin),
                            "The default of " + job.describe(twin) + " does not work with the key's other type: "
                                    + error + ".",
                            job.isKey(twin) && to == Side.NEW
                                    ? "Give the new default with --default."
                                    : "Drop the default, and set it again afterwards."));
        }
    }

    @Override
    public void swap(Swap swap) {
        for (Twin twin : job.twins()) {
            String column = alterOnly(job.tableOf(twin)) + "ALTER " + twin.live();
            boolean generatedKey = links.generated().isPresent() && job.isKey(twin);
            // A generated key's old column goes on making old keys, for a rollback.
            if (generatedKey
                    ? swap.from() == Side.NEW
                    : current(twin).isPresent() || wanted(twin, swap.from()).isPresent()) {
                swap.add(Phase.RETIRE_COLUMNS, column + " DROP DEFAULT");
            }
            Optional<String> spelling =
                    replay(twin, swap.to()).map(Replay::spelling).filter(text -> !text.isEmpty());
            links.generated()
                    .filter(generated -> generatedKey && swap.to() == Side.NEW)
                    .flatMap(Generated::retryingDefault)
                    .or(() -> spelling)
                    .ifPresent(text -> swap.add(Phase.ADD_CONSTRAINTS, column + " SET DEFAULT " + text));
            if (!generatedKey) {
                swap.remember(object(twin), current(twin).orElse(NONE), spelling.orElse(NONE));
            }
        }
    }

    private Optional<String> current(Twin twin) {
        return Optional.of(job.columnOf(twin))
                .filter(column -> !column.generated())
                .map(Column::defaultExpression);
    }

    private Optional<String> wanted(Twin twin, Side to) {
        if (links.generated().isPresent() && job.isKey(twin)) {
            return links.sync().defaultFor(twin, to, Optional.empty());
        }
        if (to == job.live()) {
            return current(twin);
        }
        return job.original(to, object(twin), current(twin).orElse(NONE))
                .or(() -> links.sync().defaultFor(twin, to, current(twin)))
                .filter(text -> !text.equals(NONE));
    }

    private Optional<TableTrial.Probe> probe(Twin twin, Side to) {
        return wanted(twin, to).map(text -> new TableTrial.Probe(TableTrial.Kind.DEFAULT, text, twin.name()));
    }

    private Optional<Replay> replay(Twin twin, Side to) {
        return probe(twin, to).map(probe -> job.replays().probe(twin.table(), to, probe));
    }

    private static String object(Twin twin) {
        return "default " + twin.id();
    }
}
