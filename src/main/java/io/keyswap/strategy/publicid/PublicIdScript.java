package io.keyswap.strategy.publicid;

import static io.keyswap.step.Steps.join;

import io.keyswap.scope.Job;
import io.keyswap.step.DurableId;
import io.keyswap.step.Script;
import io.keyswap.step.Script.Phase;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import io.keyswap.strategy.ScriptBuilder;
import java.util.List;

/** Arranges the steps of a public id into a script. */
final class PublicIdScript extends ScriptBuilder {
    private final Job job;

    PublicIdScript(Job job) {
        super(job);
        this.job = job;
    }

    Script of(PublicIdPlan id) {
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
                job.keyTable().describe(job.scope().column()),
                new Script.Turn(
                        List.of(),
                        conditions(join(id.index(), proof)),
                        id.swap(Side.NEW).step(),
                        List.of()),
                new Script.Turn(List.of(), List.of(), id.swap(Side.OLD).step(), List.of()),
                join(unmute(id.muting()), List.of(id.abort(job.scope().origin().addsColumn()))),
                List.of(id.finish()));
    }
}
