package io.keyswap.strategy;

import io.keyswap.conversion.IntegerType;
import io.keyswap.db.Session;
import io.keyswap.db.SqlFailure;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Scope;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a quick look at a migration's tables says of its next swap.
 *
 * @param rollbackPossible null before cutover, and where only reading the tables can tell
 */
public record Outlook(@Nullable Boolean rollbackPossible, String text) {
    public static final Outlook NONE = new Outlook(null, "");
    public static final Outlook POSSIBLE = new Outlook(true, "Rollback is possible until finalize.");

    private static final int MAX_MILLIS = 300;

    /** Looks for keys that the old type cannot hold, in the sequences and in some tables, for a moment at most. */
    public static Outlook ofRollback(Session session, Scope scope, Set<Long> suspects) {
        try {
            return session.discarding(() -> {
                session.execute("SET LOCAL statement_timeout = " + MAX_MILLIS);
                return scope.twins().stream()
                        .flatMap(twin -> overflow(session, scope, twin, suspects.contains(twin.table())).stream())
                        .findFirst()
                        .map(reason -> new Outlook(
                                false, "Rollback is not possible: " + reason + ", which the old type cannot hold."))
                        .orElseGet(() -> suspects.isEmpty() || ChangingColumns.widens(scope) ? POSSIBLE : unknown());
            });
        } catch (SqlFailure failure) {
            if (failure.isConnectionLost()) {
                throw failure;
            }
            return unknown();
        }
    }

    private static Optional<String> overflow(Session session, Scope scope, Twin twin, boolean suspect) {
        Optional<IntegerType> old = IntegerType.of(twin.old().baseType());
        if (old.isEmpty() || !(suspect || scope.keys().contains(twin.column()))) {
            return Optional.empty();
        }
        String table = session.value(
                        "SELECT relnamespace::regnamespace || '.' || quote_ident(relname) FROM pg_class WHERE oid = "
                                + twin.table())
                .orElseThrow();
        String outside =
                "%1$s < " + old.get().minimum() + " OR %1$s > " + old.get().maximum();
        boolean widens = ChangingColumns.widens(scope);
        Optional<String> row = suspect
                        && (widens
                                || scope.spec().generate().isPresent()
                                        && twin.column().equals(scope.key()))
                ? session.value("SELECT " + twin.live() + " FROM ONLY " + table + " WHERE "
                        + (widens ? outside.formatted(twin.live()) : twin.shadow(Side.OLD) + " IS NULL") + " LIMIT 1")
                : Optional.empty();
        return row.map(value -> table + "." + twin.name() + " has the key " + value)
                .or(() -> session.value(
                        "SELECT 'its sequence has reached ' || last FROM pg_sequence_last_value(pg_get_serial_sequence(?, ?)) last WHERE "
                                + outside.formatted("last"),
                        table,
                        twin.name()));
    }

    private static Outlook unknown() {
        return new Outlook(
                null, "Some rows may have no old key. A rollback checks that first, and refuses if they have none.");
    }
}
