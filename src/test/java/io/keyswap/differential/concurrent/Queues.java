package io.keyswap.differential.concurrent;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Statements that have to wait for a lock, and find the tables changed when they get it. */
final class Queues {
    private static final String PREPARE = """
            deallocate all;
            prepare pay (int) as update accounts set amount = amount + 1 where tag = $1 returning id::text""";

    /** It may fail if the plan has warned of it. */
    private static final String ROW_TYPE_CALL = "select amount from whole_account(#)";

    /** Each works on the account with the tag {@code #}, which no other call has. */
    private static final List<String> CALLS = List.of(
            "update accounts set amount = amount + 1 where tag = #",
            "execute pay (#)",
            "select pay_atomic(#)",
            "select pay_procedural(#)",
            ROW_TYPE_CALL,
            "update holdings set amount = amount + 1 where tag = #",
            "select id::text, amount from accounts where tag = # for update",
            "insert into events (account_id, tag) select id, 300 + # from accounts where tag = #",
            "insert into accounts (tag) values (500 + #); delete from accounts where tag = 500 + #");

    private static final String HELPERS = """
            select string_agg(oid::regclass::text, ', ') from pg_class
            where relkind = 'r' and oid::regclass::text ~ 'id\\$' and relnamespace <> 'public'::regnamespace having count(*) > 0""";

    private final Databases databases;
    private final Operator operator;
    private final Dice dice;

    Queues(Databases databases, Operator operator, Dice dice) {
        this.databases = databases;
        this.operator = operator;
        this.dice = dice;
    }

    /** A reader holds the command up until each call waits behind it, in a session that has made that call before. */
    void behind(Command command) {
        Map<Client, List<String>> calls = new LinkedHashMap<>();
        try (Client reader = databases.connect()) {
            databases.onTwin.must(PREPARE);
            databases.script.statements(List.of(PREPARE));
            for (String template : dice.some(4, CALLS)) {
                if (template.equals(ROW_TYPE_CALL) && operator.wasWarnedOf("whole_account")) {
                    continue;
                }
                Client client = databases.connect();
                List<String> call = List.of(
                        "begin isolation level " + Habits.draw(dice, List.of()).isolation(),
                        template.replace("#", String.valueOf(calls.size() + 11)),
                        "commit");
                calls.put(client, call);
                client.must(PREPARE + "; set plan_cache_mode = force_generic_plan");
                databases.expect("a call", call, client.answer(call));
            }
            reader.must("begin; lock accounts in access share mode");
            CompletableFuture<Boolean> started =
                    operator.start(command, Operator.IMPATIENT.lockTimeout(Duration.ofSeconds(20)));
            Background.untilDoneOrFound(started, databases.onSubject, OpenTransactions.blockedBy(reader));
            Map<List<String>, CompletableFuture<Client.Answer>> answers = new LinkedHashMap<>();
            calls.forEach((client, call) -> answers.put(call, queue(client, call, Duration.ZERO)));
            reader.must("commit");
            answers.forEach((call, answer) -> databases.expect("a queued call", call, Background.result(answer)));
            operator.complete(command, started);
        } finally {
            calls.keySet().forEach(Client::close);
        }
    }

    /** While keyswap's own tables are locked, as by REINDEX DATABASE, a write may wait but must not fail. */
    void behindMaintenance() {
        List<String> write = new Writes(databases, dice).transaction();
        try (Client maintenance = databases.connect();
                Client writer = databases.connect()) {
            for (String tables : maintenance.must(HELPERS)) {
                databases.script.comment("Another session holds a SHARE lock on " + tables);
                maintenance.answer(List.of("begin", "lock " + tables + " in share mode"));
            }
            CompletableFuture<Client.Answer> answer = queue(writer, write, Duration.ofMillis(200));
            maintenance.must("rollback");
            databases.expect("a write during maintenance", write, Background.result(answer));
        }
    }

    /** Returns when the transaction has ended, or has waited this long for a lock. */
    private CompletableFuture<Client.Answer> queue(Client client, List<String> transaction, Duration wait) {
        CompletableFuture<Client.Answer> answer = Background.call(() -> client.answer(transaction));
        Background.untilDoneOrFound(
                answer,
                databases.onSubject,
                "select from pg_locks where pid = %s and waitstart < clock_timestamp() - interval '%d ms'"
                        .formatted(client.pid, wait.toMillis()));
        return answer;
    }
}
