package io.keyswap.runbook;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.Keyswap;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.model.Listener;
import io.keyswap.model.Settings;
import io.keyswap.runbook.file.Target;
import io.keyswap.runbook.shell.StopSignal;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A target's connections, which are opened on first use. It can be used again after it is closed. */
final class TargetConnection implements AutoCloseable {
    /** Beside the workers'. The pool opens only those that are asked for. */
    private static final int SPARE_CONNECTIONS = 4;

    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final Target target;
    private final Settings settings;
    private final Function<String, Listener> listeners;
    private final StopSignal stop;
    private @Nullable HikariDataSource pool;

    TargetConnection(Target target, Settings settings, Function<String, Listener> listeners, StopSignal stop) {
        this.target = target;
        this.settings = settings.listener(listeners.apply(target.name()));
        this.listeners = listeners;
        this.stop = stop;
    }

    /** The same target for another thread, with its own connections, progress and switch. */
    TargetConnection copy(StopSignal other, UnaryOperator<Listener> wrap) {
        return new TargetConnection(target, settings, listeners.andThen(wrap), other);
    }

    Target target() {
        return target;
    }

    Settings settings() {
        return settings;
    }

    Listener listener() {
        return settings.listener();
    }

    StopSignal stop() {
        return stop;
    }

    /** Calls the public API, so that a stop cancels the call. */
    <T> T call(Function<Keyswap, T> work) {
        return call(settings.lockWait(), work);
    }

    <T> T call(Duration lockWait, Function<Keyswap, T> work) {
        try (Keyswap keyswap = Keyswap.using(pool())) {
            return stop.cancelling(keyswap::cancel, () -> work.apply(keyswap.with(settings.lockWait(lockWait))));
        }
    }

    /**
     * Whether a condition, or a query for one boolean, is true.
     *
     * @throws SqlFailure also when the time is up
     */
    boolean holds(String condition, Duration timeout) {
        return readOnly(timeout, session -> session.holds(test(condition)));
    }

    /** Has the server read a condition without running it. */
    void parse(String condition, Duration timeout) {
        readOnly(timeout, session -> session.column("EXPLAIN SELECT " + test(condition)));
    }

    boolean isSameType(String one, String other) {
        return holds("to_regtype(" + Sql.literal(one) + ") = to_regtype(" + Sql.literal(other) + ")", PATIENCE);
    }

    /** The clock that dates the history. */
    Instant serverTime() {
        return Instant.ofEpochMilli(readOnly(
                PATIENCE, session -> session.number("SELECT (extract(epoch FROM clock_timestamp()) * 1000)::bigint")));
    }

    @Override
    public void close() {
        if (pool != null) {
            pool.close();
            pool = null;
        }
    }

    private static String test(String condition) {
        return "(\n" + condition.replaceFirst(";\\s*\\z", "") + "\n) IS TRUE";
    }

    private <T> T readOnly(Duration timeout, Function<Session, T> work) {
        String limit = String.valueOf(Math.min(Integer.MAX_VALUE, timeout.toMillis()));
        try (Session session = Session.forReading(pool(), Map.of("statement_timeout", limit))) {
            return stop.cancelling(
                    session::cancel,
                    () -> session.discarding(() -> {
                        target.quotedSchema()
                                .ifPresent(schema -> session.execute(
                                        "SELECT set_config('search_path', concat_ws(', ', " + Sql.literal(schema)
                                                + ", nullif(current_setting('search_path'), '')), true)"));
                        return work.apply(session);
                    }));
        } catch (SqlFailure failure) {
            stop.check();
            throw failure;
        }
    }

    HikariDataSource pool() {
        stop.check();
        if (pool == null) {
            pool = target.connection().open(settings.workers() + SPARE_CONNECTIONS);
        }
        return pool;
    }
}
