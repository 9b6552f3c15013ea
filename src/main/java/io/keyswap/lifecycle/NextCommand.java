package io.keyswap.lifecycle;

import io.keyswap.command.Command;
import io.keyswap.db.Session;
import io.keyswap.db.ShellWord;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.ledger.Deliveries;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.scope.Origin;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Side;
import io.keyswap.survey.StoredScope;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A command to suggest, which works as it is written.
 *
 * @param words without the program's name
 * @param note what to know before running it, or empty
 */
record NextCommand(String words, String note) {
    /** Empty at the end, and where only the application can go on. */
    static Optional<NextCommand> of(Command command, Migration migration, boolean paused, boolean pendingSteps) {
        return Optional.ofNullable(
                switch (migration.state()) {
                    case STARTED, PREPARED, BACKFILLED, INDEXED ->
                        paused ? plain("resume", migration) : run(command, migration, "");
                    case READY ->
                        needsApplication(command, migration)
                                ? run(command, migration, " --cutover")
                                : plain("cutover", migration);
                    case SWAPPED -> {
                        if (needsApplication(command, migration)) {
                            yield run(command, migration, "");
                        }
                        yield pendingSteps ? plain("cutover", migration) : dropping(Side.OLD, command, migration);
                    }
                    case FINALIZING -> dropping(Side.OLD, command, migration);
                    case ABORTING -> dropping(Side.NEW, command, migration);
                    case DONE, ABORTED -> null;
                });
    }

    /** Finalize or abort. */
    static NextCommand dropping(Side side, Command command, Migration migration) {
        String verb = PlanStage.dropping(side).word();
        String words = plain(verb, migration).words() + (side == Side.OLD ? " --yes" : "");
        String note = migration.state() == State.SWAPPED
                ? "Finalize only when you are sure, because there is no rollback after it. "
                : "";
        String flag = "--" + side.word() + "-schema-unused";
        return StoredScope.origin(migration).viewSchemas().stream()
                .skip(side.ordinal())
                .limit(1)
                .filter(schema ->
                        command.session().holds("to_regnamespace(" + Sql.literal(Sql.name(schema)) + ") IS NOT NULL"))
                .findFirst()
                .map(schema -> new NextCommand(
                        words + " " + flag,
                        note + "The flag " + flag + " says that no client uses the schema " + schema
                                + " any more, and lets " + verb + " drop it."))
                .orElse(new NextCommand(words, note.strip()));
    }

    /** What the migration was started with, less what only Java or a shell can supply. */
    static Spec storedSpec(Command command, Migration migration) {
        Spec spec = migration.spec();
        boolean needsColumn = spec.addColumn().isEmpty()
                && command.session()
                        .holds("NOT EXISTS (SELECT FROM pg_index WHERE indisprimary AND indnkeyatts = 1 AND indrelid = "
                                + migration.table() + "::oid)");
        return needsColumn ? spec.column(Sql.name(new StoredScope(command.ledger(), migration).columnName())) : spec;
    }

    /** The command that resumes a migration. References and hazards are remembered, and need no repeating. */
    static String runWords(Command command, Migration migration) {
        Spec spec = storedSpec(command, migration);
        Map<String, Optional<String>> flags = new LinkedHashMap<>();
        flags.put("column", spec.column());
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
        StringBuilder text = new StringBuilder(plain("run", migration).words());
        flags.forEach(
                (flag, value) -> value.ifPresent(given -> text.append(' ').append(ShellWord.flag("--" + flag, given))));
        return text.toString();
    }

    private static NextCommand plain(String verb, Migration migration) {
        return new NextCommand(verb + " " + ShellWord.of(migration.tableName()), "");
    }

    /** A row hook's command is not stored: it may hold a secret, and a shell must not run what a database says. */
    private static @Nullable NextCommand run(Command command, Migration migration, String flags) {
        Origin origin = StoredScope.origin(migration);
        if (origin.ownGenerator()) {
            return null;
        }
        return new NextCommand(
                runWords(command, migration) + flags + (origin.hooked() ? " --row-hook COMMAND" : ""), "");
    }

    /** Whether rows wait for a row hook or a generator, which only run is given. */
    private static boolean needsApplication(Command command, Migration migration) {
        Origin origin = StoredScope.origin(migration);
        if (!origin.isMadeOutside()) {
            return false;
        }
        Deliveries deliveries = new Deliveries(command.ledger(), migration.id());
        return deliveries.any(Deliveries.Phase.PREPARE)
                || deliveries.any(Deliveries.Phase.DISCARD)
                || (migration.state() == State.READY && mayLackValues(command, migration));
    }

    /** Gives up after a moment, since status must answer at once. */
    private static boolean mayLackValues(Command command, Migration migration) {
        Session session = command.session();
        String column = Sql.name(new StoredScope(command.ledger(), migration).columnName());
        try {
            return migration.spec().addColumn().isPresent()
                    && session.discarding(() -> {
                        session.execute("SET LOCAL statement_timeout = 100");
                        return session.holds(
                                "EXISTS (SELECT FROM " + migration.tableName() + " WHERE " + column + " IS NULL)");
                    });
        } catch (SqlFailure failure) {
            if (failure.isConnectionLost()) {
                throw failure;
            }
            return true;
        }
    }
}
