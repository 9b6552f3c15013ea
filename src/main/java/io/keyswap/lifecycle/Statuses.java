package io.keyswap.lifecycle;

import io.keyswap.command.Command;
import io.keyswap.command.TableClaims;
import io.keyswap.db.ShellWord;
import io.keyswap.db.Sql;
import io.keyswap.execute.Work;
import io.keyswap.ledger.Controls;
import io.keyswap.ledger.Deliveries;
import io.keyswap.ledger.Migration;
import io.keyswap.ledger.PendingSteps;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.scope.Origin;
import io.keyswap.strategy.Outlook;
import io.keyswap.strategy.Strategy;
import io.keyswap.survey.StoredScope;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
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
        String table = ShellWord.of(migration.tableName());
        boolean paused = controls.paused() && !state.isEnded();
        String next =
                switch (state) {
                    case STARTED, PREPARED, BACKFILLED, INDEXED ->
                        paused ? "resume " + table : runCommand(command, migration);
                    case READY -> "cutover " + table;
                    case SWAPPED -> pending > 0 ? "cutover " + table : "finalize " + table + " --yes";
                    case FINALIZING -> "finalize " + table + " --yes";
                    case ABORTING -> "abort " + table;
                    case DONE, ABORTED -> null;
                };
        Strategy<?> strategy = Strategies.of(migration.spec());
        Outlook outlook = strategy.outlook(command, migration);
        return new Status(
                migration.tableName(),
                columnName(command, migration),
                origin.oldType(),
                origin.newType(),
                state,
                (strategy.summary(state) + " " + outlook.text()).strip()
                        + hookSummary(migration, origin)
                        + (pending > 0
                                ? " The last swap has " + pending + " steps left, such as validating foreign keys."
                                : ""),
                next,
                running,
                paused,
                controls.throttle(),
                running ? controls.progress() : null,
                clientSettings(origin, state),
                migration.updatedAt(),
                state.isNewKeyLive() && state != State.SWAPPED ? Boolean.FALSE : outlook.rollbackPossible());
    }

    static KeyswapException tooEarly(Work work, String verb) {
        Status status = new Statuses(work.command()).of(work.migration(), false);
        return KeyswapException.refused(
                "Refused: the migration of " + status.table() + " is " + status.state() + ", so " + verb
                        + " is not possible.\nNothing was changed. "
                        + (status.nextCommand() == null
                                ? "Start a new one with keyswap run."
                                : "Next: keyswap " + status.nextCommand()));
    }

    /** The command that resumes a migration. References and hazards are remembered, and need no repeating. */
    static String runCommand(Command command, Migration migration) {
        Spec spec = migration.spec();
        Map<String, Optional<String>> flags = new LinkedHashMap<>();
        boolean composite = command.session()
                .holds("NOT EXISTS (SELECT FROM pg_index WHERE indisprimary AND indnkeyatts = 1 AND indrelid = "
                        + migration.table() + "::oid)");
        flags.put(
                "column",
                Optional.of(Sql.name(columnName(command, migration)))
                        .filter(name -> composite && spec.addColumn().isEmpty()));
        flags.put("to", spec.to());
        flags.put("strategy", spec.strategy());
        flags.put("add-column", spec.addColumn());
        flags.put("strip-prefix", spec.stripPrefix());
        flags.put("using", spec.using());
        flags.put("reverse", spec.reverse());
        flags.put("default", spec.defaultExpression());
        flags.put("generate", spec.generate());
        flags.put("time-from", spec.timeFrom());
        flags.put("old-schema", spec.oldSchema());
        flags.put("new-schema", spec.newSchema());
        StringBuilder text = new StringBuilder("run " + ShellWord.of(migration.tableName()));
        flags.forEach((flag, value) -> value.ifPresent(
                given -> text.append(" --" + flag + (given.startsWith("-") ? "=" : " ") + ShellWord.of(given))));
        return text.toString();
    }

    private static String columnName(Command command, Migration migration) {
        return new StoredScope(command.ledger(), migration).columnName();
    }

    private String hookSummary(Migration migration, Origin origin) {
        if (!origin.hooked()) {
            return "";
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
