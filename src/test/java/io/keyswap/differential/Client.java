package io.keyswap.differential;

import static java.util.Comparator.comparing;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.postgresql.PGConnection;
import org.postgresql.util.PSQLException;

/**
 * One session, open through every stage, that records what it is told. Keys differ between the databases, so a record
 * has each key's number in the order of first sight. Values are SQL literals.
 */
final class Client implements AutoCloseable {
    record Exchange(String sql, List<String> answer, String message) {
        /** As psql would take it. */
        String script() {
            return sql + (sql.startsWith("copy ") ? "\n\\." : ";") + (message.isEmpty() ? "" : "\n-- " + message);
        }

        List<String> answerBeyond(Exchange other) {
            return answer.stream().filter(line -> !other.answer.contains(line)).toList();
        }
    }

    static final String COPY_DATA = ";\n";

    final List<Exchange> exchanges = new ArrayList<>();

    private final Connection connection;
    private final Scenario.Key key;
    private final Set<String> ownColumns;
    private final List<String> keys = new ArrayList<>();
    private Map<String, Integer> numbersAtLastSwitch = Map.of();
    private Map<String, String> keysOfOtherType = Map.of();
    private Route route = new Route("public", false, true, true);
    private boolean failed;
    /** Above anything that a sequence reaches. */
    private int unused = 1_000_000;

    Client(TestDatabase database, Scenario.Key key, Set<String> ownColumns) throws SQLException {
        connection = database.dataSource().getConnection();
        this.key = key;
        this.ownColumns = ownColumns;
    }

    /** Gives the rows by tag, and none after an error. The data of a COPY follows its statement. */
    List<Map<String, String>> send(String sql) {
        List<Map<String, String>> rows = new ArrayList<>();
        List<String> answer = new ArrayList<>();
        String message = "";
        try {
            answer.add(execute(sql, rows) + " rows");
            rows.forEach(row -> answer.add(comparable(row)));
            failed = false;
        } catch (SQLException e) {
            if (!(e instanceof PSQLException error) || error.getServerErrorMessage() == null) {
                throw new IllegalStateException(sql, e);
            }
            answer.add("error " + e.getSQLState() + " "
                    + error.getServerErrorMessage().getConstraint());
            message = String.valueOf(error.getServerErrorMessage().getMessage());
            failed = true;
        }
        exchanges.add(new Exchange(sql, answer, message));
        return rows;
    }

    boolean failed() {
        return failed;
    }

    /** As a framework reads them: with whatever keyswap has added. */
    List<String> columns(String table) {
        return read("select attnum + 100 as tag, attname from pg_attribute where attrelid = '" + table
                        + "'::regclass and attnum > 0 and not attisdropped")
                .stream()
                .map(row -> row.get("attname").replace("'", ""))
                .toList();
    }

    String key(int number) {
        return keys.get(number);
    }

    int keyCount() {
        return keys.size();
    }

    int numberOf(String literal) {
        if (!keys.contains(literal)) {
            keys.add(literal);
        }
        return keys.indexOf(literal);
    }

    String unusedKey() {
        return key(numberOf(spell(++unused, route.newType())));
    }

    /** The first column has the old type, unless it is the key itself. */
    String unusedKeyByPosition() {
        String literal = spell(++unused, route.newType() && columns("parents").indexOf("id") == 0);
        if (!key.generated()) {
            numberOf(spell(unused, route.newType()));
        }
        return literal;
    }

    /** Call before a swap or a change of route, after which only a tag says which key is which. */
    void leaveRoute() {
        numbersAtLastSwitch = new HashMap<>();
        read("select tag, id from parents")
                .forEach(row -> numbersAtLastSwitch.put(row.get("tag"), numberOf(row.get("id"))));
    }

    /** Respells the keys that are in use, and replaces the others. */
    void enterRoute(Route next) {
        boolean respelled = next.newType() != route.newType();
        route = next;
        send("set search_path = " + next.schema() + ", public");
        List<String> before = List.copyOf(keys);
        Map<String, String> pairs = new HashMap<>();
        keys.replaceAll(literal -> spell(++unused, next.newType()));
        for (Map<String, String> row : read("select tag, id from parents")) {
            assertThat(numbersAtLastSwitch).as("the parents").containsKey(row.get("tag"));
            int number = numbersAtLastSwitch.get(row.get("tag"));
            String was = before.get(number);
            String now = row.get("id");
            if (!respelled || !key.generated()) {
                assertThat(withoutPrefix(now)).as("the key of %s", row).isEqualTo(withoutPrefix(was));
            } else {
                assertThat(now)
                        .as("the key of %s", row)
                        .isEqualTo(keysOfOtherType.getOrDefault(row.get("tag") + was, now));
            }
            pairs.put(row.get("tag") + now, was);
            keys.set(number, now);
        }
        keysOfOtherType = respelled ? pairs : keysOfOtherType;
    }

    static boolean holdsKey(String column, String literal) {
        return (column.equals("id") || column.equals("parent_id")) && !literal.equals("null");
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }

    private String spell(int number, boolean newType) {
        return "'" + key.spell(number, newType) + "'";
    }

    private static String withoutPrefix(String literal) {
        return literal.replaceFirst("par_|V-", "");
    }

    /** A view must hide keyswap's columns, and keep the order of the others. */
    private String comparable(Map<String, String> row) {
        Map<String, String> shown = route.throughViews() ? new LinkedHashMap<>(row) : new TreeMap<>(row);
        shown.keySet().removeIf(column -> !route.throughViews() && !ownColumns.contains(column));
        shown.replaceAll((column, value) -> holdsKey(column, value) ? "key " + numberOf(value) : value);
        return shown.toString();
    }

    private List<Map<String, String>> read(String query) {
        List<Map<String, String>> rows = new ArrayList<>();
        try {
            execute(query, rows);
        } catch (SQLException e) {
            throw new IllegalStateException(query, e);
        }
        return rows;
    }

    private long execute(String sql, List<Map<String, String>> rows) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            if (sql.startsWith("copy ")) {
                String[] parts = sql.split(COPY_DATA, 2);
                return connection.unwrap(PGConnection.class).getCopyAPI().copyIn(parts[0], new StringReader(parts[1]));
            }
            if (!statement.execute(sql)) {
                return statement.getUpdateCount();
            }
            ResultSet result = statement.getResultSet();
            while (result.next()) {
                Map<String, String> row = new LinkedHashMap<>();
                for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                    String value = result.getString(column);
                    row.put(result.getMetaData().getColumnLabel(column), value == null ? "null" : "'" + value + "'");
                }
                rows.add(row);
            }
            rows.sort(comparing(row -> row.get("tag") + row.get("slot")));
            return rows.size();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
