package io.keyswap.cli.all;

import io.keyswap.Keyswap;
import io.keyswap.cli.option.GateOption;
import io.keyswap.model.Outcome;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.Status;
import io.keyswap.runbook.KeyResult;
import io.keyswap.runbook.file.Phase;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Takes every migration of a database to a stage. None starts unless all can, and none cuts over unless all are ready. */
public record AllRuns(Sweep sweep, GateOption gate) {
    public List<KeyResult<Outcome>> until(Phase last, List<Spec> specs) {
        // The plan of one that is cut over is about its rollback.
        Set<String> swapped = sweep.underWay().stream()
                .filter(status -> status.state().isNewKeyLive())
                .map(Status::table)
                .collect(Collectors.toSet());
        new AllPlans(
                        sweep,
                        specs.stream()
                                .filter(spec -> !swapped.contains(spec.table()))
                                .toList())
                .requireNoRefusal("run");
        specs.forEach(spec -> gate.pass(sweep.database(), spec.table(), last));
        Keyswap keyswap = sweep.database().keyswap();
        Stage stage = last == Phase.CUTOVER ? Stage.VERIFY : Stage.valueOf(last.name());
        List<KeyResult<Outcome>> rows = sweep.each(specs, Spec::table, spec -> keyswap.run(spec, stage));
        return last == Phase.CUTOVER && rows.stream().allMatch(row -> row.result() != null)
                ? sweep.each(specs, Spec::table, spec -> keyswap.run(spec, Stage.CUTOVER))
                : rows;
    }
}
