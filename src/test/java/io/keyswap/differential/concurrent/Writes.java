package io.keyswap.differential.concurrent;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Draws transactions of a few rows or of many, and sends each to both databases. They touch only tags above zero. */
final class Writes {
    /** Rows refer to the first accounts only. */
    private static final int REFERRED = 40;

    private static final String SPARE_COLUMNS = """
            select attname, format('(n * 7 + %%s)::text::%%s', attnum + %d, atttypid::regtype) from pg_attribute
            where attrelid = '%s'::regclass and attname ~ 'price|cost|weight|extra' order by attnum""";

    private final Databases databases;
    private final Schema schema;
    private final Dice dice;

    Writes(Databases databases, Dice dice) {
        this.databases = databases;
        this.dice = dice;
        schema = databases.schema;
    }

    void populate() {
        Schema.REFERRING.forEach(table -> databases.write("a write", List.of(insert(table, "1, 80"))));
    }

    void send(int transactions) {
        for (int left = transactions; left > 0; left--) {
            databases.write("a write", transaction());
        }
    }

    List<String> transaction() {
        List<String> statements = new ArrayList<>();
        for (int left = dice.between(1, 3); left > 0; left--) {
            String write = dice.oneIn(5) ? onAccounts() : on(dice.pick(Schema.REFERRING));
            statements.addAll(
                    dice.oneIn(6)
                            ? List.of("savepoint attempt", write, dice.pick("release attempt", "rollback to attempt"))
                            : List.of(write));
        }
        return Habits.draw(dice, schema.settings()).transaction(statements);
    }

    private String onAccounts() {
        String range = range();
        String where = where(range);
        return switch (dice.between(0, 5)) {
            case 0, 1 -> {
                Map<String, String> row = row("accounts");
                row.put("id", schema.key().of("n"));
                yield "insert into public.accounts (%s) select %s from generate_series(%s) n on conflict do nothing"
                        .formatted(String.join(", ", row.keySet()), String.join(", ", row.values()), range);
            }
            case 2 ->
                "update public.accounts set id = " + schema.key().of("tag + " + 1000 * dice.between(0, 9)) + where;
            case 3 -> "delete from public.accounts" + where + " and tag % 4 = " + dice.between(0, 3);
            default -> updateValues("accounts", where);
        };
    }

    private String on(String table) {
        String range = range();
        String where = where(range);
        String update = "update public." + table + " set ";
        return switch (dice.between(0, 12)) {
            case 0, 1, 2 -> insert(table, range);
            case 3 -> copy(table, range);
            case 4, 5 -> updateValues(table, where);
            case 6 -> update + "k = " + schema.typeOf(table).of("tag + " + dice.between(0, 2)) + where;
            case 7 -> update + "k = " + schema.typeOf(table).respelled + where;
            case 8 -> update + dice.pick("slot = " + dice.between(0, 3), "tag = tag + 200") + where;
            case 9 ->
                update + "account_id = (select id from public.accounts where tag = " + dice.between(1, REFERRED) + ")"
                        + where;
            case 10 -> "delete from public." + table + where + " returning tag, k::text";
            case 11 -> "delete from public." + table + where + "; " + insert(table, range);
            default ->
                "select t.k::text, t.amount, a.tag from public.%s t join public.accounts a on a.id = t.account_id%s"
                        .formatted(table, where.replace("tag", "t.tag"));
        };
    }

    private String insert(String table, String range) {
        Map<String, String> row = referringRow(table);
        return "insert into public.%s (%s) %s on conflict do nothing"
                .formatted(table, String.join(", ", row.keySet()), select(String.join(", ", row.values()), range));
    }

    /** The twin prints the data. */
    private String copy(String table, String range) {
        Map<String, String> row = referringRow(table);
        String line = row.values().stream()
                .map(value -> "'\"' || replace((" + value + ")::text, '\"', '\"\"') || '\"'")
                .collect(Collectors.joining(" || ',' || "));
        List<String> lines =
                databases.onTwin.must(select(line, range) + " and n not in (select tag from " + table + ")");
        return "copy public.%s (%s) from stdin (format csv)%s%s"
                .formatted(
                        table,
                        String.join(", ", row.keySet()),
                        Client.COPY_DATA,
                        lines.stream().map(one -> one + "\n").collect(Collectors.joining()));
    }

    private static String select(String values, String range) {
        return "select %s from generate_series(%s) n join public.accounts a on a.tag = n %% %d + 1"
                .formatted(values, range, REFERRED);
    }

    private String updateValues(String table, String where) {
        Map<String, String> row = row(table);
        row.keySet().removeAll(List.of("tag", "slot", "during"));
        return "update public.%s set amount = amount + 1, (%s) = (select %s from (values (tag)) v (n))%s"
                .formatted(table, String.join(", ", row.keySet()), String.join(", ", row.values()), where);
    }

    private Map<String, String> referringRow(String table) {
        Map<String, String> row = row(table);
        row.put("account_id", "a.id");
        row.put("k", schema.typeOf(table).of("n + " + dice.between(0, 1)));
        return row;
    }

    /** Values for the number {@code n}, also in the columns that deploys have added or changed. */
    private Map<String, String> row(String table) {
        Map<String, String> row = new LinkedHashMap<>();
        row.put("tag", "n");
        row.put("slot", "n % 4");
        row.put("label", "'" + dice.pick("Ann", "Bob") + "' || n");
        row.put("during", "int4range(n * 10, n * 10 + 5)");
        for (String column : databases.onTwin.must(SPARE_COLUMNS.formatted(dice.between(0, 99), table))) {
            String[] nameAndValue = column.split(" ", 2);
            row.put(nameAndValue[0], nameAndValue[1]);
        }
        return row;
    }

    /** A copy treats the first rows of a transaction in another way than the rest. */
    private String range() {
        int first = dice.between(1, 100);
        return first + ", " + (first + (dice.oneIn(2) ? dice.between(0, 3) : dice.between(33, 99)));
    }

    private static String where(String range) {
        return " where tag between " + range.replace(",", " and");
    }
}
