package io.keyswap.strategy.column.carrier;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Swap;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.layout.Layout;
import io.keyswap.model.KeyswapException;
import io.keyswap.rule.BackfillRules;
import io.keyswap.rule.ReferenceRules;
import io.keyswap.rule.TableRules;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.strategy.column.sync.KeyRows;
import io.keyswap.strategy.column.sync.Links;
import io.keyswap.strategy.column.sync.Polymorphic;
import java.util.List;

/** Locks the tables for the swap, and says what they and the declared references must be like. */
final class ChangingTables implements Carrier {

    private final Job job;
    private final Links links;

    ChangingTables(Job job, Links links) {
        this.job = job;
        this.links = links;
    }

    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return job.twinsOn(table).stream()
                .filter(twin -> job.isPolymorphic(twin) && job.parentOf(twin).isEmpty())
                .map(twin -> Polymorphic.probe(job, twin))
                .toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        Layout.of(job).inspect(job, findings);
        job.tables().forEach(table -> {
            TableRules.inspect(job, table, findings);
            BackfillRules.inspect(job, table, findings);
        });
        if (to == Side.NEW) {
            new KeyRows(job).inspect(findings);
            ReferenceRules.inspect(job, findings);
            job.twins().stream()
                    .filter(twin ->
                            job.isPolymorphic(twin) && job.parentOf(twin).isEmpty())
                    .forEach(twin -> inspectPolymorphic(twin, findings));
        }
    }

    private void inspectPolymorphic(Twin twin, Findings findings) {
        String name = job.describe(twin);
        String error = job.replays()
                .probe(twin.table(), job.live().other(), Polymorphic.probe(job, twin))
                .error();
        if (error != null) {
            throw KeyswapException.usage("The --when condition for " + name + " does not work: " + error
                    + ". Write it in terms of that table's columns, without the table's name.");
        }
        if (links.polymorphic(twin).conditionColumns().stream()
                .anyMatch(column -> job.twin(twin.table(), column).isPresent())) {
            findings.refuse(
                    Code.POLYMORPHIC,
                    name,
                    "The --when condition for " + name
                            + " reads a column that changes, so it would pick other rows after cutover.",
                    "Write it in terms of other columns.");
        }
        int needed = job.scope().newType().equals("uuid")
                ? 36
                : links.generated()
                        .map(generated -> generated.format().length())
                        .orElse(0);
        if (Statements.length(twin.old().baseType()) < needed) {
            findings.refuse(
                    Code.POLYMORPHIC,
                    name,
                    name + " is " + twin.old().type() + ", which cannot hold a new key of " + needed + " characters.",
                    "Lengthen it first. That changes only the catalog.");
        }
    }

    @Override
    public void swap(Swap swap) {
        swap.lock(job.tables());
    }
}
