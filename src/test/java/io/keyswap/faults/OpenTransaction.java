package io.keyswap.faults;

import io.keyswap.db.Session;
import io.keyswap.testing.TestDatabase;
import javax.sql.DataSource;

/** An application's transaction that stays open, and keeps its snapshot, until the test commits it. */
final class OpenTransaction implements AutoCloseable {
    private final Session session;
    private final long pid;

    OpenTransaction(TestDatabase database) {
        this(database.dataSource());
    }

    OpenTransaction(DataSource source) {
        session = Session.open(source);
        pid = session.number("select pg_backend_pid()");
    }

    OpenTransaction begin(String statement) {
        session.execute("begin isolation level repeatable read");
        session.execute(statement);
        return this;
    }

    long execute(String statement) {
        return session.execute(statement);
    }

    /** As keyswap names it. */
    String name() {
        return "pid " + pid + ",";
    }

    /** A query that gives a row once this transaction waits for a lock. */
    String isWaiting() {
        return "select from pg_locks where not granted and pid = " + pid;
    }

    /** Fails if the transaction was cancelled or ended meanwhile. */
    void commit() {
        session.execute("select 1; commit");
    }

    @Override
    public void close() {
        session.close();
    }
}
