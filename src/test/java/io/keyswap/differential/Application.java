package io.keyswap.differential;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;

/**
 * Draws the statements that frameworks send. Two applications with one seed make the same choices for as long as they
 * get the same answers, so no choice may depend on a key's value or on keyswap's columns.
 */
final class Application {
    private static final List<String> TABLES = List.of("parents", "children", "notes", "events");

    /** A row as it was once read, with the numbers of its keys. */
    private record Loaded(Map<String, String> values, Map<String, Integer> keys) {}

    private final Client client;
    private final Scenario scenario;
    private final int serverVersion;
    private final Random random;
    private final Map<String, List<Map<String, String>>> committed = new HashMap<>();
    private final Map<String, List<Loaded>> cache = new HashMap<>();
    private Route route = new Route("public", false, true, true);
    private int lastTag = 10_000;

    Application(Client client, Scenario scenario, int serverVersion) {
        this.client = client;
        this.scenario = scenario;
        this.serverVersion = serverVersion;
        random = new Random(scenario.seed());
    }

    void take(Route next) {
        route = next;
        client.enterRoute(next);
        readTables();
    }

    void transact() {
        if (committed.values().stream().anyMatch(List::isEmpty)
                || committed.get("parents").size() < 4) {
            populate();
        } else if (oneIn(3)) {
            client.send("begin");
            for (int left = 2 + random.nextInt(3); left > 0 && !client.failed(); left--) {
                writeInTransaction();
            }
            client.send(oneIn(8) ? "rollback" : "commit");
        } else {
            write();
        }
        readTables();
    }

    private void readTables() {
        TABLES.forEach(table -> committed.put(table, client.send("select * from " + table)));
    }

    private void populate() {
        client.send("insert into parents (tag) select generate_series(%d, %d)".formatted(lastTag + 1, lastTag += 6));
        for (String table : TABLES.subList(1, TABLES.size())) {
            client.send("insert into %s (tag, parent_id) select tag, id from parents where tag > %d"
                    .formatted(table, lastTag - 3));
        }
    }

    private void writeInTransaction() {
        switch (random.nextInt(10)) {
            case 0 -> {
                String key = client.unusedKey();
                client.send("insert into events (tag, parent_id) values (%d, %s)".formatted(++lastTag, key));
                giveParent(key);
            }
            case 1 -> {
                String key = anyKey();
                client.send(pick("delete from parents where id = " + key, changeKey(key, client.unusedKey())));
                giveParent(key);
            }
            case 2 -> client.send("set constraints all " + pick("immediate", "deferred"));
            case 3 -> {
                String from = anyKey();
                String to = client.unusedKey();
                client.send(changeKey(from, to));
                client.send("update events set parent_id = %s where parent_id = %s".formatted(to, from));
            }
            case 4, 5 -> write();
            default -> {
                client.send("savepoint attempt");
                write();
                client.send(client.failed() || oneIn(4) ? "rollback to attempt" : "release attempt");
            }
        }
    }

    /** Satisfies the deferred constraint, with a new parent or with another's change of key. */
    private void giveParent(String key) {
        String insert = "insert into parents (id, tag) overriding system value values (%s, %d)";
        client.send(oneIn(4) ? changeKey(anyKey(), key) : insert.formatted(key, ++lastTag));
    }

    /** The manual says that a generated key changes only on the live side. */
    private String changeKey(String from, String to) {
        boolean allowed = route.live() || !scenario.key().generated();
        return "update parents set id = %s where id = %s%s".formatted(allowed ? to : "id", from, returning());
    }

    private void write() {
        String table = oneIn(4) ? "parents" : pick(TABLES);
        String where = " where tag = " + anyTag(table);
        switch (random.nextInt(21)) {
            case 0, 1 -> client.send(insert(table, newRow(table)) + returning());
            case 2, 3, 4 -> upsert(table);
            case 5 -> copyIn(table);
            case 6 -> merge(table);
            case 7, 8 -> insertByPosition(table);
            case 9, 10 -> copyOnServer(table, where);
            case 11, 12 -> saveWholeRow(table);
            case 13 -> {
                String columns = client.columns(table).stream()
                        .filter(column -> !List.of("id", "tag").contains(column))
                        .collect(joining(", "));
                client.send("update %1$s set (%2$s) = (select %2$s from %1$s where tag = %3$s)%4$s"
                        .formatted(table, columns, anyTag(table), where));
            }
            case 14, 15 ->
                client.send("update %s set %s%s%s"
                        .formatted(
                                table,
                                pick("parent_id = " + updatable(reference()), "slot = " + slot(), "name = " + name()),
                                pick(where, where, " where parent_id = " + anyKey()),
                                returning()));
            case 16 -> client.send(changeKey(anyKey(), pick(client.unusedKey(), updatable("default"), anyKey(), "id")));
            case 17 -> client.send("delete from " + table + where + returning());
            case 18 -> {
                String key = anyKey();
                client.send("delete from events where parent_id = " + key);
                client.send("delete from parents where id = " + key + returning());
            }
            case 19 ->
                client.send(pick(
                                "with p as (insert into parents (tag) values (%2$d) returning id) insert into %1$s (tag, parent_id) select %3$d, id from p",
                                "insert into parents (id, tag, parent_id) values (default, %2$d, %5$s), (%5$s, %3$d, null)",
                                "with gone as (delete from %1$s%4$s returning *) insert into %1$s select * from gone")
                        .formatted(table, ++lastTag, ++lastTag, where, client.unusedKey()));
            default ->
                client.send(
                        !route.throughViews() && oneIn(5)
                                ? "truncate " + table + pick("", " cascade")
                                : "select c.*, p.name from %s c join parents p on p.id = c.parent_id where p.id = %s"
                                        .formatted(table, anyKey()));
        }
    }

    private void upsert(String table) {
        Map<String, String> row = newRow(table);
        String[] arbiter =
                switch (table) {
                    case "parents" -> new String[] {"(id)", "on constraint parents_pkey"};
                    case "children" -> new String[] {"(parent_id, slot)", "on constraint children_slot"};
                    case "notes" -> new String[] {"(parent_id) where slot = 0"};
                    default -> new String[] {"(tag, slot)", "on constraint events_pkey"};
                };
        String target = route.throughViews() ? arbiter[0] : pick(arbiter);
        if (table.equals("events") || (table.equals("notes") && oneIn(2))) {
            row.put("tag", anyTag(table));
            target = table.equals("notes") ? "(tag)" : target;
        } else if (table.equals("parents") && oneIn(2)) {
            row.put("id", anyKey());
        }
        Map<String, String> changes = withoutIdentity(row);
        changes.replaceAll((column, value) -> "excluded." + column);
        String update = target + " do update set ";
        String action = pick("do nothing", target + " do nothing", update + "name = 'met'", update + assign(changes));
        client.send(insert(table, row) + " on conflict " + action + returning());
    }

    private void copyIn(String table) {
        Map<String, String> row = newRow(table);
        row.values().removeIf("default"::equals);
        client.send(
                route.throughViews()
                        ? insert(table, row)
                        : "copy %s (%s) from stdin (format csv, quote '''', null 'null')%s%s"
                                .formatted(table, names(row), Client.COPY_DATA, String.join(",", row.values())));
    }

    private void merge(String table) {
        if (serverVersion >= (route.throughViews() ? 17 : 15)) {
            Map<String, String> row = newRow(table);
            client.send(
                    ("merge into %s t using (select %s::int as wanted) s on t.tag = wanted when matched and t.slot = 3"
                                    + " then delete when matched then update set %s when not matched then insert (%s) values (%s)")
                            .formatted(
                                    table,
                                    pick(anyTag(table), "0"),
                                    assign(withoutIdentity(row)),
                                    names(row),
                                    values(row)));
        }
    }

    private void insertByPosition(String table) {
        if (route.byPosition()) {
            List<String> rows = new ArrayList<>();
            for (int left = 1 + random.nextInt(2); left > 0; left--) {
                String id = table.equals("parents") ? (oneIn(2) ? "default" : client.unusedKeyByPosition()) + ", " : "";
                String parent = "(select k from parents p (k) where tag = " + anyTag("parents") + ")";
                rows.add("(%s%d, %s, %s)".formatted(id, ++lastTag, pick(parent, parent, "null", "default"), slot()));
            }
            client.send(
                    "insert into " + table + " " + overriding() + "values " + String.join(", ", rows) + returning());
        }
    }

    private void copyOnServer(String table, String where) {
        Map<String, String> changes = new LinkedHashMap<>(Map.of("tag", "'" + ++lastTag + "'"));
        changes.put("slot", slot());
        if (oneIn(2)) {
            changes.put("parent_id", oneIn(3) ? "null" : anyKey());
        }
        List<String> columns = client.columns(table).stream()
                .filter(name -> !name.equals("id"))
                .toList();
        String selected = join(columns, column -> changes.getOrDefault(column, column), ", ");
        if (table.equals("parents")) {
            changes.put("id", client.unusedKey());
        }
        String json = "'{"
                + join(changes.keySet(), c -> "'" + c + "': " + changes.get(c), ", ")
                        .replace('\'', '"') + "}'";
        String insert = "insert into " + table + " overriding system value select ";
        client.send(pick(
                "insert into %1$s (%2$s) select %3$s from %1$s%4$s"
                        .formatted(table, String.join(", ", columns), selected, where),
                insert + "(jsonb_populate_record(t, %s)).* from %s t%s".formatted(json, table, where),
                insert + "* from jsonb_populate_record(null::%s, %s)".formatted(table, json),
                "do $$ declare r %1$s%%rowtype; begin select * into r from %1$s%2$s order by slot; %3$s; %4$sr.*; end $$"
                        .formatted(
                                table,
                                where,
                                join(changes.keySet(), c -> "r." + c + " := " + changes.get(c), "; "),
                                insert)));
    }

    private void saveWholeRow(String table) {
        Map<String, String> row = loadedRow(table);
        String where =
                " where tag = " + row.remove("tag") + (row.containsKey("id") ? " and id = " + row.get("id") : "");
        if (oneIn(2)) {
            row.put("parent_id", reference());
        }
        if (oneIn(2)) {
            row.remove("id");
        }
        client.send("update " + table + " set " + assign(row) + where + returning());
    }

    /** A row of the application's own making, which may list every column, or the copy of a stored one. */
    private Map<String, String> newRow(String table) {
        boolean copied = oneIn(2);
        Map<String, String> row = copied ? loadedRow(table) : new LinkedHashMap<>();
        if (!copied && oneIn(2)) {
            String unset = pick("null", "default");
            client.columns(table).forEach(column -> row.put(column, unset));
        }
        row.remove("id");
        row.put("tag", "'" + ++lastTag + "'");
        row.put("slot", slot());
        row.put("name", name());
        if (copied ? oneIn(2) : !oneIn(6)) {
            row.put("parent_id", reference());
        }
        if (table.equals("parents") && oneIn(2)) {
            row.put("id", pick(client.unusedKey(), anyKey(), "default"));
            if (oneIn(4)) {
                row.put("parent_id", row.get("id"));
            }
        }
        return row;
    }

    /** A row that was read just now, or in any earlier stage, with those of its columns that still exist. */
    private Map<String, String> loadedRow(String table) {
        Map<String, String> values = pick(committed.get(table));
        Map<String, Integer> keys = new HashMap<>();
        values.forEach((column, value) -> {
            if (Client.holdsKey(column, value)) {
                keys.put(column, client.numberOf(value));
            }
        });
        List<Loaded> earlier = cache.computeIfAbsent(table, name -> new ArrayList<>());
        earlier.add(new Loaded(values, keys));
        Loaded loaded = oneIn(2) ? pick(earlier) : earlier.get(earlier.size() - 1);
        Map<String, String> row = new LinkedHashMap<>(loaded.values());
        row.keySet().retainAll(client.columns(table));
        loaded.keys().forEach((column, number) -> row.put(column, client.key(number)));
        return row;
    }

    /** Mostly a parent's, and sometimes one that is gone or never came. */
    private String anyKey() {
        return oneIn(6)
                ? client.key(random.nextInt(client.keyCount()))
                : pick(committed.get("parents")).get("id");
    }

    private String anyTag(String table) {
        return pick(committed.get(table)).get("tag");
    }

    private String reference() {
        return oneIn(4) ? pick("null", "default") : anyKey();
    }

    private String slot() {
        return "'" + random.nextInt(4) + "'";
    }

    private String name() {
        return pick("'ann'", "'bob'", "'cy'", "null", "'adopted'");
    }

    private String returning() {
        return pick("", " returning *", " returning tag, slot, parent_id");
    }

    private String insert(String table, Map<String, String> row) {
        String overriding = overriding();
        return "insert into %s (%s) %svalues (%s)".formatted(table, names(row), overriding, values(row));
    }

    private String overriding() {
        return oneIn(2) || scenario.needsOverriding() ? "overriding system value " : "";
    }

    /** PostgreSQL takes DEFAULT for NULL in the UPDATE of a view. */
    private String updatable(String value) {
        return route.throughViews() && value.equals("default") ? "null" : value;
    }

    private static Map<String, String> withoutIdentity(Map<String, String> row) {
        Map<String, String> rest = new LinkedHashMap<>(row);
        rest.keySet().removeAll(List.of("id", "tag"));
        return rest;
    }

    private static String names(Map<String, String> row) {
        return String.join(", ", row.keySet());
    }

    private static String values(Map<String, String> row) {
        return String.join(", ", row.values());
    }

    private static String assign(Map<String, String> row) {
        return join(row.keySet(), column -> column + " = " + row.get(column), ", ");
    }

    private static String join(Collection<String> columns, UnaryOperator<String> text, String separator) {
        return columns.stream().map(text).collect(joining(separator));
    }

    private boolean oneIn(int chances) {
        return random.nextInt(chances) == 0;
    }

    private String pick(String... choices) {
        return pick(List.of(choices));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
