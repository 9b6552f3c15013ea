package io.keyswap.differential.concurrent;

import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** Transactions and jobs that begin before a command, and go on when it has ended or waits for them. */
final class OpenTransactions {
    private static final String SNAPSHOT = "begin isolation level repeatable read; select count(*) from nurses";

    private final Databases databases;
    private final Operator operator;
    private final Dice dice;

    OpenTransactions(Databases databases, Operator operator, Dice dice) {
        this.databases = databases;
        this.operator = operator;
        this.dice = dice;
    }

    /** A report that first touches the tables after the command must see them as they were. */
    void oldSnapshot(Command command) {
        String queries = databases.queries().stream()
                .filter(query -> !query.matches(".*(journal|guards|doctors|nurses)"))
                .map(query -> query + " where tag > 0;")
                .collect(Collectors.joining("", "", Teller.BOOKS_BALANCE));
        List<String> expected = databases.onTwin.must(queries);
        try (Client report = databases.connect();
                Client holder = databases.connect()) {
            // A session that builds an index looks like one whose snapshot does not matter.
            String work =
                    dice.oneIn(2) ? "select 1" : "create temp table t as select 1 n; create index on t (held_up(n))";
            databases.script.comment("A report stays open: " + SNAPSHOT + "; " + work);
            holder.must("select pg_advisory_lock(7)");
            report.must(SNAPSHOT);
            CompletableFuture<?> working = Background.call(() -> report.must(work));
            Background.untilDoneOrFound(working, databases.onSubject, blockedBy(holder));
            new Writes(databases, dice).send(3);
            across(command, report, () -> {
                holder.must("select pg_advisory_unlock(7)");
                Background.result(working);
                Fault.unlessSame("an old snapshot sees other rows", report.send(queries), expected);
                return report.send("commit");
            });
        }
    }

    /** The last doctor and the last nurse each leave if the other is there, one before the command and one after. */
    void writeSkew(Command command) {
        String begin = "begin isolation level serializable; select count(*) from nurses";
        String leave = "update %s set on_call = false where exists (select from %s where on_call); commit";
        // A swap that has writes to catch up on waits for every older transaction anyway.
        operator.complete(command == Command.ROLLBACK ? Command.CUTOVER : Command.VERIFY);
        try (Client doctor = databases.connect()) {
            databases.script.comment("A doctor's transaction stays open, and a nurse leaves: " + begin);
            doctor.must(begin);
            databases.onSubject.answer(List.of(begin, leave.formatted("nurses", "doctors")));
            across(command, doctor, () -> doctor.send(leave.formatted("doctors", "nurses")));
        }
        if (databases
                .onSubject
                .must("select from doctors where on_call union all select from nurses where on_call")
                .isEmpty()) {
            throw new Fault("write skew", "No doctor and no nurse is on call.");
        }
        databases.onSubject.answer(List.of("update doctors set on_call = true; update nurses set on_call = true"));
    }

    /** A job looks its table up before the command, and writes it afterwards. If told to retry, it starts over. */
    void regclassJob(Command command) {
        String table = dice.pick("accounts", dice.pick(Schema.REFERRING));
        String lookUp =
                "do $$ begin perform set_config('job.target', '" + table + "'::regclass::oid::text, false); end $$";
        String write =
                "do $$ begin execute format('%s where tag between 1 and %d', current_setting('job.target')::oid::regclass); end $$"
                        .formatted(
                                dice.pick("update %s set amount = amount + 1", "delete from %s"), dice.between(1, 10));
        try (Client job = databases.connect()) {
            databases.script.comment("A job holds on to " + table + ": " + lookUp);
            job.must(lookUp);
            operator.complete(command);
            Client.Answer answer;
            try {
                answer = new Client.Answer(job.send(write), "");
            } catch (SQLException e) {
                answer = startOver(e, job, List.of(lookUp, write));
            }
            databases.expect("a job that holds a regclass", List.of(lookUp, write), answer);
        }
    }

    /** A query that gives a row while a session waits for this one. */
    static String blockedBy(Client client) {
        return "select from pg_locks where not granted and " + client.pid + " = any (pg_blocking_pids(pid))";
    }

    private static Client.Answer startOver(SQLException error, Client job, List<String> statements) {
        if (!Client.isRetryable(error)) {
            throw Client.failure(error);
        }
        return job.answer(statements);
    }

    /** The command may wait for the transaction or give up, and the transaction may fail to serialize. */
    private void across(Command command, Client open, Client.Work<?> rest) {
        CompletableFuture<Boolean> started = operator.start(command, Operator.IMPATIENT);
        Background.untilDoneOrFound(started, databases.onSubject, blockedBy(open));
        databases.script.comment("The open transaction goes on.");
        try {
            rest.run();
        } catch (SQLException e) {
            if (!Client.isRetryable(e)) {
                throw Client.failure(e);
            }
            open.must("rollback");
        }
        operator.complete(command, started);
    }
}
