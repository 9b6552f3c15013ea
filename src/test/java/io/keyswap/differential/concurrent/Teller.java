package io.keyswap.differential.concurrent;

import java.sql.SQLException;
import java.util.List;

/**
 * A background session, at any isolation level, that checks invariants as it goes. Its writes commute with those of
 * every other session, so the twin can get them later.
 */
final class Teller {
    /** Gives true at any moment, and in any snapshot. */
    static final String BOOKS_BALANCE = """
            select count(*) = 8 and sum(balance) = 0 and bool_and(balance = coalesce(entries, 0))
            from public.accounts a left join (select account_id, sum(amount) entries from public.journal group by 1) j
              on j.account_id = a.id
            where tag < 0""";

    private static final int ACCOUNTS = 8;

    private final Client client;
    private final Schema schema;
    private final Dice dice;
    private int lastTag;

    /** @param number from 1, and unlike that of any other teller */
    Teller(int number, Client client, Schema schema, Dice dice) {
        this.client = client;
        this.schema = schema;
        this.dice = dice;
        lastTag = -number * 100_000;
    }

    /** Commits one transaction, and gives its writes. */
    List<String> transact() throws SQLException {
        Habits habits = Habits.draw(dice, schema.settings());
        return switch (dice.between(0, 5)) {
            case 0, 1 -> commit(habits, this::transfer);
            case 2 -> commit(habits, this::audit);
            case 3 -> commit(habits.serializable(), this::changeGuard);
            default -> commit(habits, this::writeOwnRows);
        };
    }

    private List<String> commit(Habits habits, Client.Work<List<String>> decision) throws SQLException {
        return client.retrying(() -> {
            client.send(habits.begin());
            List<String> writes = decision.run();
            for (String write : writes) {
                client.send(habits.apply(write));
            }
            client.send("commit");
            return writes;
        });
    }

    /** In the order of the tags, so that two transfers do not deadlock. */
    private List<String> transfer() {
        int first = dice.between(1, ACCOUNTS - 1);
        int amount = dice.between(-50, 50);
        String entry = "with a as (update public.accounts set balance = balance + %2$d where tag = -%1$d returning id)"
                + " insert into public.journal (account_id, amount) select id, %2$d from a";
        return List.of(entry.formatted(first, amount), entry.formatted(dice.between(first + 1, ACCOUNTS), -amount));
    }

    private List<String> audit() throws SQLException {
        if (!client.send(BOOKS_BALANCE).equals(List.of("t"))) {
            throw new Fault("a session finds that the books do not balance", BOOKS_BALANCE);
        }
        return List.of();
    }

    /** A guard is on call after an even number of changes, and leaves only while the other is there. */
    private List<String> changeGuard() throws SQLException {
        List<String> onCall = client.send("select tag from public.guards where changes % 2 = 0");
        if (onCall.isEmpty()) {
            throw new Fault("write skew", "No guard is on call.");
        }
        String guard = dice.pick("-1", "-2");
        return onCall.equals(List.of(guard))
                ? List.of()
                : List.of("update public.guards set changes = changes + 1 where tag = " + guard);
    }

    private List<String> writeOwnRows() {
        String table = dice.pick(Schema.REFERRING);
        String recent = " where tag between " + lastTag + " and " + (lastTag + 200);
        if (dice.oneIn(2)) {
            return List.of(
                    dice.pick("update public." + table + " set amount = amount + 1", "delete from public." + table)
                            + recent);
        }
        int last = lastTag - 1;
        lastTag -= dice.oneIn(8) ? 40 : 1;
        return List.of(
                "insert into public.%s (account_id, tag, slot, k) select id, n, -n %% 4, %s from generate_series(%d, %d) n, public.accounts where tag = -1"
                        .formatted(table, schema.typeOf(table).of("n % 1000"), lastTag, last));
    }
}
