package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.all.Sweep;
import io.keyswap.cli.option.Database;
import io.keyswap.cli.option.GateOption;
import io.keyswap.cli.option.LockOptions;
import io.keyswap.cli.output.Terminal;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.Settings;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.runbook.KeyResult;
import io.keyswap.runbook.RunbookRunner;
import io.keyswap.runbook.file.Phase;
import io.keyswap.runbook.file.Runbook;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "finalize",
        description = "Drop the old columns or tables, and every helper. After this there is no rollback.",
        footer = {"  keyswap finalize orders", "  keyswap finalize users --yes --keep-old-as legacy_id"})
public final class FinalizeCommand extends StageCommand {
    @Option(
            names = {"-y", "--yes"},
            order = 100,
            description = "Do not ask. Needed where there is no terminal.")
    private boolean yes;

    @Option(
            names = "--keep-old-as",
            paramLabel = "NAME",
            order = 101,
            description = "Keep the old key in the key's table, under this name.")
    private @Nullable String keepOldAs;

    @Option(
            names = "--old-schema-unused",
            order = 102,
            description = "No client uses the --old-schema views any more, so drop them.")
    private boolean oldSchemaUnused;

    @Mixin
    private final LockOptions locks = new LockOptions();

    @Mixin
    private final GateOption gate = new GateOption();

    @Override
    public Integer call() {
        if (all.selection(subject).isPresent()) {
            if (keepOldAs != null) {
                throw KeyswapException.usage("--keep-old-as is about one key. Name its table in place of --all.");
            }
        } else if (!subject.hasRunbook()) {
            confirm(subject.table());
        }
        return super.call();
    }

    @Override
    Settings adjust(Settings settings) {
        return locks.applyTo(settings);
    }

    @Override
    Outcome act(Database database, String table) {
        gate.pass(database, table, Phase.FINALIZE);
        return act(database.keyswap(), table);
    }

    @Override
    Outcome act(Keyswap keyswap, String table) {
        return keyswap.finish(table, new Finish(keepOldAs, oldSchemaUnused));
    }

    @Override
    List<KeyResult<Outcome>> act(Sweep sweep, List<Status> underWay) {
        sweep.requireAll(underWay, "finalize", State::isNewKeyLive);
        if (!underWay.isEmpty()) {
            confirm(underWay.stream().flatMap(status -> status.keys().stream()).collect(Collectors.joining(", ")));
        }
        return each(sweep, underWay);
    }

    @Override
    List<KeyResult<Outcome>> act(RunbookRunner runner) {
        gate.requireNone();
        int places = runner.size() / runner.tables().size();
        confirm(String.join(", ", runner.tables()) + (places == 1 ? "" : " in " + places + " databases or schemas"));
        return runner.finish(key -> new Runbook.Key(
                key.spec(),
                new Finish(
                        keepOldAs == null ? key.finish().keepOldAs() : keepOldAs,
                        oldSchemaUnused || key.finish().oldSchemaUnused()),
                key.newSchemaUnused()));
    }

    private void confirm(String what) {
        if (yes) {
            return;
        }
        Terminal terminal = common.terminal();
        String consequence = "finalize drops the old key of " + what + ", and rollback is impossible afterwards.";
        if (!terminal.isInteractive(Terminal.Channel.INPUT) || !terminal.isInteractive(Terminal.Channel.ERROR)) {
            throw KeyswapException.usage(consequence + "\nThere is no terminal to ask on. Add --yes to go ahead.");
        }
        String answer = terminal.ask(consequence + "\nGo ahead? [y/N] ");
        if (!List.of("y", "yes").contains(answer.toLowerCase(Locale.ROOT))) {
            throw KeyswapException.refused("Not confirmed. Nothing was changed.");
        }
    }
}
