package io.keyswap.lifecycle;

import io.keyswap.command.Command;
import io.keyswap.command.TableClaims;
import io.keyswap.db.ShellWord;
import io.keyswap.db.Sql;
import io.keyswap.execute.PendingWork;
import io.keyswap.execute.Work;
import io.keyswap.ledger.Controls;
import io.keyswap.ledger.Deliveries;
import io.keyswap.ledger.Migration;
import io.keyswap.ledger.PendingSteps;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.scope.Origin;
import io.keyswap.strategy.Outlook;
import io.keyswap.strategy.Strategy;
import io.keyswap.survey.StoredScope;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says where migrations stand, and what comes next. */
public record Statuses(Command command) {
    public List<Status> all() {
        return command.inEveryLedger(
                () -> command.migrations().stream().map(this::of).toList());
    }

    public Optional<Status> of(String table) {
        return command.migration(table).map(this::of);
    }

    Status of(Migration migration) {
        return of(
                migration,
                TableClaims.isClaimed(command.session(), migration.table())
                        && !migration.state().isEnded());
    }

    Status of(Migration migration, boolean running) {
        Origin origin = StoredScope.origin(migration);
        Controls.Reading controls = new Controls(command.ledger(), migration.id()).read();
        int pending = new PendingSteps(command.ledger(), migration.id()).all().size();
        State state = migration.state();

        boolean paused = controls.paused() && !state.isEnded();
        Optional<NextCommand> next = NextCommand.of(command, migration, paused, pending > 0);
        Strategy<?> strategy = Strategies.of(migration.spec());
        Outlook outlook = strategy.outlook(command, migration);
        StoredScope stored = new StoredScope(command.ledger(), migration);
        return new Status(
                migration.tableName(),
                stored.columnName(),
                origin.oldType(),
                origin.newType(),
                state,
                (strategy.summary(state) + " " + outlook.text()).strip()
                        + hookSummary(migration, origin)
                        + pendingSummary(migration, pending)
                        + next.map(NextCommand::note)
                                .filter(note -> !note.isEmpty())
                                .map(note -> "\n" + note)
                                .orElse(""),
                next.map(NextCommand::words).orElse(null),
                running,
                paused,
                controls.throttle(),
                running ? controls.progress() : null,
                clientSettings(origin, state),
                migration.updatedAt(),
                state.isNewKeyLive() && state != State.SWAPPED ? Boolean.FALSE : outlook.rollbackPossible(),
                stored.keyNames());
    }

    static KeyswapException tooEarly(Work work, String verb) {
        Status status = new Statuses(work.command()).of(work.migration(), false);
        return KeyswapException.refused(
                "Refused: the migration of " + status.table() + " is " + status.state() + ", so " + verb
                        + " is not possible.\nNothing was changed. "
                        + wayOn(status));
    }

    static String wayOn(Status status) {
        if (status.nextCommand() == null) {
            return status.state().isEnded()
                    ? "Start a new one with keyswap run."
                    : "Go on from the application, which has the generator.";
        }
        String note = status.summary().lines().skip(1).collect(Collectors.joining("\n"));
        return (note + "\nNext: keyswap " + status.nextCommand()).strip();
    }

    /** It is one line, since the lines after the first are the note on the next command. */
    private String pendingSummary(Migration migration, int pending) {
        if (pending == 0) {
            return "";
        }
        String problems = PendingWork.problems(command.ledger(), command.session(), migration.id()).stream()
                .map(problem -> " " + problem.replaceAll("\\s*\\R(\\s*--.*\\R)*\\s*", " ") + ";")
                .collect(Collectors.joining());
        if (migration.state().isEnded()) {
            return problems;
        }
        return " The last swap has " + pending + " steps left, such as validating foreign keys." + problems;
    }

    private String hookSummary(Migration migration, Origin origin) {
        if (!origin.hooked()) {
            return origin.ownGenerator() && !migration.state().isEnded()
                    ? " Each run needs the application's generator."
                    : "";
        }
        Deliveries deliveries = new Deliveries(command.ledger(), migration.id());
        long waiting = deliveries.count(Deliveries.Phase.PREPARE);
        if (waiting > 0) {
            return String.format(
                    Locale.ROOT,
                    " %,d rows wait for the row hook, and %,d of them have failed.",
                    waiting,
                    deliveries.countFailed(Deliveries.Phase.PREPARE));
        }
        if (migration.state().isEnded()) {
            return deliveries.any(Deliveries.Phase.CLEAN_UP)
                    ? " Repeat the run with its row hook to clean up the old objects."
                    : "";
        }
        return " Give each run its row hook.";
    }

    private static List<String> clientSettings(Origin origin, State state) {
        List<String> lines = new ArrayList<>();
        for (int position = 0; position < origin.viewSchemas().size(); position++) {
            boolean old = position == 0;
            boolean exists = old
                    ? state != State.FINALIZING && state != State.DONE
                    : state == State.READY || state.isNewKeyLive();
            if (exists) {
                String path = Stream.concat(Stream.of(origin.viewSchemas().get(position)), origin.searchPath().stream())
                        .map(name -> name.matches("[a-z_][a-z0-9_]*") ? name : Sql.name(name))
                        .collect(Collectors.joining(","));
                String side = (old ? "Old" : "New") + " key, ";
                lines.add(side + "JDBC: currentSchema="
                        + URLEncoder.encode(path, StandardCharsets.UTF_8).replace("%2C", ","));
                lines.add(side + "libpq: PGOPTIONS="
                        + ShellWord.of(
                                "-c search_path=" + path.replace("\\", "\\\\").replace(" ", "\\ ")));
                lines.add(side + "role: ALTER ROLE name SET search_path = " + path);
            }
        }
        return lines;
    }
}
