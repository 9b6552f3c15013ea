package io.keyswap.cli.option;

import io.keyswap.Keyswap;
import io.keyswap.cli.output.JsonFormat;
import io.keyswap.cli.output.MigrationView;
import io.keyswap.cli.output.Output;
import io.keyswap.cli.output.StatusText;
import io.keyswap.db.Session;
import io.keyswap.model.Outcome;
import io.keyswap.model.Status;
import io.keyswap.runbook.WaitingGate;
import io.keyswap.runbook.shell.SuggestedCommands;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** The database that a command without a runbook works on. */
public record Database(Keyswap keyswap, DataSource source, SuggestedCommands commands) {
    public String name() {
        try (Session session = Session.forReading(source, Map.of())) {
            return session.value("SELECT pg_catalog.current_database()").orElseThrow();
        }
    }

    public List<MigrationView> views(List<Status> statuses) {
        Function<Status, Optional<WaitingGate>> gates = WaitingGate.finder(keyswap, source);
        return statuses.stream()
                .map(status -> new MigrationView(status, gates.apply(status).orElse(null), commands, ""))
                .toList();
    }

    public Optional<MigrationView> view(@Nullable Status status) {
        return views(Stream.ofNullable(status).toList()).stream().findFirst();
    }

    /** Prints how a command ended, and what comes next. */
    public int print(Output output, Outcome outcome, String rowHookFlags) {
        Outcome adapted = commands.adapt(outcome);
        Optional<MigrationView> view = view(outcome.status()).map(found -> found.withRowHook(rowHookFlags));
        return output.printEither(
                () -> view.map(found -> JsonFormat.with(adapted, "status", found.document()))
                        .orElse(adapted),
                () -> StatusText.outcome(adapted, view));
    }
}
