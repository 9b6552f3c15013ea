package io.keyswap.cli;

import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "run",
        description = "Prepare, backfill, index and verify, then stop at READY. Repeat it to resume.",
        footer = {
            "  keyswap run orders --to bigint --workers 2 --max-lag 5s",
            "  keyswap run trackingevents --to uuid --strip-prefix trk_ --until backfill",
            "  keyswap run users --to uuid --generate uuid7 --time-from created_at --cutover"
        })
final class RunCommand implements Callable<Integer> {
    @Mixin
    private final Subject subject = new Subject();

    @Mixin
    private final SpecOptions specOptions = new SpecOptions();

    @Option(
            names = "--until",
            paramLabel = "STAGE",
            order = 150,
            description = "Stop after prepare, backfill, index, verify (the default) or cutover.")
    private @Nullable Stage until;

    @Option(names = "--cutover", order = 151, description = "Go on to cutover.")
    private boolean cutover;

    @Mixin
    private final SettingsOptions settingsOptions = new SettingsOptions();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        Spec spec = specOptions.spec(subject.table());
        Stage last = lastStage().orElse(Stage.VERIFY);
        Outcome outcome = common.withKeyswap(settingsOptions.settings(), keyswap -> keyswap.run(spec, last));
        return common.output().print(outcome, () -> StatusText.outcome(outcome, common.url() != null));
    }

    private Optional<Stage> lastStage() {
        if (cutover && until != null && until != Stage.CUTOVER) {
            throw KeyswapException.usage("--until stops before cutover and --cutover goes on to it. Give only one.");
        }
        return Optional.ofNullable(cutover ? Stage.CUTOVER : until);
    }
}
