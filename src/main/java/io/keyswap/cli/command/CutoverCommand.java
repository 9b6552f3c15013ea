package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.all.Sweep;
import io.keyswap.cli.option.Database;
import io.keyswap.cli.option.GateOption;
import io.keyswap.cli.option.LockOptions;
import io.keyswap.db.ShellWord;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.KeyResult;
import io.keyswap.runbook.RunbookRunner;
import io.keyswap.runbook.file.Phase;
import io.keyswap.runbook.shell.SuggestedCommands;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "cutover",
        description = "Make the new key live: swap the primary key and all foreign keys in one transaction.",
        footer = {"  keyswap cutover orders", "  keyswap cutover orders --lock-timeout 50ms --lock-wait 10m"})
public final class CutoverCommand extends StageCommand {
    private static final Pattern ALLOW = Pattern.compile("(?<=give) --allow [a-z-]+");

    @Mixin
    private final LockOptions locks = new LockOptions();

    @Mixin
    private final GateOption gate = new GateOption();

    @Override
    Settings adjust(Settings settings) {
        return locks.applyTo(settings);
    }

    @Override
    Outcome act(Database database, String table) {
        gate.pass(database, table, Phase.CUTOVER);
        try {
            return act(database.keyswap(), table);
        } catch (KeyswapException error) {
            throw withWayToAllow(error, database.keyswap(), table);
        }
    }

    @Override
    Outcome act(Keyswap keyswap, String table) {
        return keyswap.cutover(table);
    }

    @Override
    List<KeyResult<Outcome>> act(Sweep sweep, List<Status> underWay) {
        requireAny(underWay, "cutover");
        sweep.requireAll(underWay, "cutover", state -> state == State.READY || state.isNewKeyLive());
        return each(sweep, underWay);
    }

    @Override
    List<KeyResult<Outcome>> act(RunbookRunner runner) {
        gate.requireNone();
        return runner.cutover();
    }

    /** A hazard that arose after the start advises --allow, which only run takes. */
    private static KeyswapException withWayToAllow(KeyswapException error, Keyswap keyswap, String table) {
        String flags = ALLOW.matcher(String.valueOf(error.getMessage()))
                .results()
                .map(MatchResult::group)
                .distinct()
                .collect(Collectors.joining());
        return flags.isEmpty()
                ? error
                : SuggestedCommands.reworded(
                        error,
                        error.getMessage() + " The flag --allow belongs to run.\nNext: keyswap run "
                                + ShellWord.of(
                                        keyswap.status(table).orElseThrow().table()) + flags);
    }
}
