package io.keyswap.differential.concurrent;

import io.keyswap.testing.Journeys;
import io.keyswap.testing.TestDatabase;
import java.util.List;

/** The subject, which is migrated, and its twin, which gets the same statements. */
final class Databases implements AutoCloseable {
    private static final String QUERIES = """
            select format('select %L, row(%s)::text from only public.%I', relname,
              string_agg(quote_ident(attname), ', ' order by attnum), relname)
            from pg_class c join pg_attribute on attrelid = c.oid and attnum > 0 and not attisdropped
            where relnamespace = 'public'::regnamespace and relkind = 'r' group by relname""";

    private static final String LOOKUPS = """
            set local enable_seqscan = off;
            select count(*) from accounts where canonical(label) >= 'a';
            select count(*) from rates where canonical(label) >= 'a';
            select count(*) from events where canonical(label) >= 'a'""";

    final TestDatabase subject = TestDatabase.create();
    final TestDatabase twin = TestDatabase.create();
    final Schema schema;
    final Client onSubject = new Client(subject.dataSource("app_owner"));
    final Client onTwin = new Client(twin.dataSource("app_owner"));
    final Script script;

    Databases(Dice dice, Script script) {
        this.script = script;
        schema = Schema.draw(dice, subject);
        // A deadlock is an error that clients retry, and a second is long to wait for it.
        subject.set("deadlock_timeout = '200ms'");
        script.comment("Replay this as app_owner, with a login " + schema.clerk() + " and as a member of "
                + schema.heir() + ".");
    }

    Client connect() {
        return new Client(subject.dataSource("app_owner"));
    }

    /** Sends a transaction to both. Gives whether it succeeded. */
    boolean send(String what, List<String> transaction) {
        return !expect(what, transaction, onSubject.answer(transaction)).failed();
    }

    /** The same for one that may break a constraint, but that is the test's own mistake if it fails otherwise. */
    void write(String what, List<String> transaction) {
        Client.Answer answer = expect(what, transaction, onSubject.answer(transaction));
        if (answer.failed() && !answer.lines().equals(List.of("error 23000"))) {
            throw new IllegalStateException(answer.error());
        }
    }

    /** Sends the twin a transaction that the subject has answered. */
    Client.Answer expect(String what, List<String> transaction, Client.Answer got) {
        script.comment(what);
        script.statements(transaction);
        Client.Answer wanted = onTwin.answer(transaction);
        if (got.failed()) {
            script.comment(got.error());
        }
        if (got.failed() != wanted.failed()) {
            throw new Fault(
                    what + (got.failed() ? " fails" : " succeeds") + " only with keyswap",
                    got.failed() ? got.lines() + " " + got.error() : wanted.error());
        }
        Fault.unlessSame(what + " gets another answer", got.lines(), wanted.lines());
        return wanted;
    }

    /** For each table, a query for its rows. The twin says which columns are the application's. */
    List<String> queries() {
        return onTwin.must(QUERIES);
    }

    void compareRows(String after) {
        String queries = String.join(";", queries());
        Fault.unlessSame("rows differ after " + after, onSubject.must(queries), onTwin.must(queries));
        Fault.unlessSame("an index misses rows", onSubject.must(LOOKUPS), onTwin.must(LOOKUPS));
    }

    void compareSchemas() {
        Fault.unlessSame(
                "the schemas differ",
                List.copyOf(Journeys.loosely(subject.fingerprint())),
                List.copyOf(Journeys.loosely(twin.fingerprint())));
    }

    @Override
    public void close() {
        onSubject.close();
        onTwin.close();
        subject.close();
        // Roles belong to the server, which other tests share.
        twin.executeAsSuperuser("revoke " + schema.heir() + " from app_owner");
        twin.close();
    }
}
