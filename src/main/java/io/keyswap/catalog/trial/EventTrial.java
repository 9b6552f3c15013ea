package io.keyswap.catalog.trial;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** Learns what event triggers do to a new table, by making and dropping one in a transaction that never commits. */
public final class EventTrial {
    /**
     * One thing that was done to the table.
     *
     * @param triggers those that may have done it
     * @param keyword a word of the statement that does it, or "error"
     * @param deed follows the trigger's name in a sentence
     */
    public record Effect(List<String> triggers, String keyword, String deed) {}

    private record Trigger(String name, String function, String source, boolean seesNewTables) {}

    private record Change(String keyword, String deed) {}

    private final Session session;
    private final List<Trigger> triggers;

    public EventTrial(Session session) {
        this.session = session;
        triggers = session.rows(Trigger.class, Sql.file("catalog/event-triggers.sql"));
    }

    /**
     * @param setUp statements that make the table's schema
     * @param owner a role that the table may be given to
     * @param columns their declarations
     */
    public List<Effect> run(List<String> setUp, String table, String owner, List<String> columns, List<String> key) {
        if (triggers.isEmpty()) {
            return List.of();
        }
        String changes = Sql.fill(
                "catalog/event-effects.sql",
                Map.of(
                        "table", Sql.literal(table),
                        "owner", Sql.literal(owner),
                        "columns", String.valueOf(columns.size())));
        try {
            return session.discarding(() -> {
                session.execute(setUp);
                session.execute("CREATE TABLE " + table + " (" + String.join(", ", columns) + ")");
                // A table that has been given away can no longer be altered, and its effects say more than that error.
                if (!key.isEmpty() && isOwned(table)) {
                    session.execute("ALTER TABLE " + table + " ADD PRIMARY KEY (" + Sql.names(key) + ")");
                }
                List<Change> found = session.rows(Change.class, changes);
                if (isOwned(table)) {
                    session.execute("DROP TABLE " + table + " CASCADE");
                }
                return found.stream().map(this::blamed).toList();
            });
        } catch (SqlFailure failure) {
            if (!failure.isAboutStatement()) {
                throw failure;
            }
            // Any other error, such as a missing privilege, has a finding or a message of its own.
            return raised(failure).stream().toList();
        }
    }

    /** The error as an effect, if it came from the function of an event trigger. */
    public Optional<Effect> raised(SqlFailure failure) {
        ServerErrorMessage error =
                failure.getCause() instanceof PSQLException cause ? cause.getServerErrorMessage() : null;
        String context = error == null ? "" : String.valueOf(error.getWhere()).replace("\"", "");
        List<String> names = triggers.stream()
                .filter(trigger -> context.contains(trigger.function() + "()"))
                .map(Trigger::name)
                .toList();
        if (names.isEmpty() || !failure.isAboutStatement()) {
            return Optional.empty();
        }
        return Optional.of(new Effect(names, "error", "raises the error \"" + failure.getMessage() + "\""));
    }

    private boolean isOwned(String table) {
        return session.holds("SELECT pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = to_regclass("
                + Sql.literal(table) + ")");
    }

    /** Only a superuser could try the triggers one by one, so their source has to tell them apart. */
    private Effect blamed(Change change) {
        Pattern word = Pattern.compile("(?i)\\b" + Pattern.quote(change.keyword()) + "\\b");
        List<Trigger> fired = triggers.stream().filter(Trigger::seesNewTables).toList();
        List<Trigger> likely = fired.stream()
                .filter(trigger -> word.matcher(trigger.source()).find())
                .toList();
        List<Trigger> suspects = likely.isEmpty() ? fired : likely;
        return new Effect(suspects.stream().map(Trigger::name).toList(), change.keyword(), change.deed());
    }
}
