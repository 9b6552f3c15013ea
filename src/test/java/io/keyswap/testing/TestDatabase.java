package io.keyswap.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.db.Sql;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.postgresql.core.NativeQuery;
import org.postgresql.core.Parser;
import org.postgresql.ds.PGSimpleDataSource;
import org.postgresql.jdbc.PreferQueryMode;

/**
 * A database of its own for one test, on a server that the whole JVM shares. It belongs to {@code app_owner}, a role
 * with no other privilege; {@code app_reader} is there to receive grants.
 *
 * <p>SQL that fails throws {@link IllegalStateException}, with the server's message and the driver's error as cause.
 */
public final class TestDatabase implements AutoCloseable {
    private static final String OWNER = "app_owner";
    private static final String SUPERUSER = "postgres";
    private static final TestServer SERVER = TestServer.start();
    private static final AtomicInteger CREATED = new AtomicInteger();

    static {
        createRoles(SERVER);
    }

    private final TestServer server;
    private final String name;

    private TestDatabase(TestServer server, String name) {
        this.server = server;
        this.name = name;
    }

    public static TestDatabase create() {
        return createFrom(SERVER, "template0");
    }

    /** A twin with the same schema and rows. PostgreSQL copies only a database to which nobody is connected. */
    public TestDatabase copy() {
        return createFrom(server, name);
    }

    static void createRoles(TestServer server) {
        maintain(server, "create role app_owner login; create role app_reader login");
    }

    static TestDatabase createFrom(TestServer server, String template) {
        return createNamed(server, "test_" + CREATED.incrementAndGet(), template);
    }

    static TestDatabase createNamed(TestServer server, String name, String template) {
        maintain(server, "create database %s template %s owner %s".formatted(name, template, OWNER));
        return new TestDatabase(server, name);
    }

    private static void maintain(TestServer server, String script) {
        new TestDatabase(server, "postgres").executeAsSuperuser(script);
    }

    /** Connects as the owner. Not pooled, so no setting leaks from one connection to the next. */
    public DataSource dataSource() {
        return dataSource(OWNER);
    }

    /** A pool of the owner's connections, which is quicker for a test that runs many commands. */
    public HikariDataSource pool() {
        HikariDataSource pool = new HikariDataSource();
        pool.setDataSource(dataSource());
        pool.setMinimumIdle(0);
        return pool;
    }

    /** Makes a login that no other test has, and gives its name. */
    public String createLogin(String name, String options) {
        String unique = name + "_" + CREATED.incrementAndGet();
        executeAsSuperuser("create role " + Sql.name(unique) + " login " + options);
        return unique;
    }

    /** Changes a setting for every later session in this database. */
    public void set(String assignment) {
        executeAsSuperuser("alter database " + name + " set " + assignment);
    }

    public String name() {
        return name;
    }

    public DataSource superuserDataSource() {
        return dataSource(SUPERUSER);
    }

    /** A {@code postgres://} URL that connects as the owner. */
    public String url() {
        return "postgres://%s@%s:%d/%s".formatted(OWNER, server.host(), server.port(), name);
    }

    /** Runs a script as psql would: on one connection, each statement committed unless the script says otherwise. */
    public void execute(String script) {
        executeAs(OWNER, script);
    }

    public void executeAsSuperuser(String script) {
        executeAs(SUPERUSER, script);
    }

    /** The first column of each row, as text. SQL's null is Java's. */
    public List<String> column(String query) {
        return column(dataSource(), query);
    }

    /** The first column of the only row. */
    public String value(String query) {
        List<String> values = column(query);
        if (values.size() != 1) {
            throw new IllegalStateException("Expected one row but got " + values.size() + " from: " + query);
        }
        return values.get(0);
    }

    public int majorVersion() {
        return Integer.parseInt(value("select current_setting('server_version_num')::int / 10000"));
    }

    /** One line for each fact that a migration must preserve, so that a failed comparison names the difference. */
    public Set<String> fingerprint() {
        // The superuser sees through row security, and an empty path makes every name print with its schema.
        PGSimpleDataSource source = dataSource(SUPERUSER);
        source.setOptions("-c search_path= -c jit=off");
        try (InputStream query = requireNonNull(TestDatabase.class.getResourceAsStream("fingerprint.sql"))) {
            return new TreeSet<>(column(source, new String(query.readAllBytes(), UTF_8)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The same without the rows. */
    public Set<String> definitions() {
        Set<String> facts = fingerprint();
        facts.removeIf(fact -> fact.startsWith("rows"));
        return facts;
    }

    @Override
    public void close() {
        maintain(server, "drop database if exists " + name + " with (force)");
    }

    public PGSimpleDataSource dataSource(String role) {
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setServerNames(new String[] {server.host()});
        source.setPortNumbers(new int[] {server.port()});
        source.setDatabaseName(name);
        source.setUser(role);
        return source;
    }

    public void executeAs(String role, String script) {
        PGSimpleDataSource source = dataSource(role);
        // The driver stops splitting at BEGIN ATOMIC, and only this mode takes the rest in one piece.
        source.setPreferQueryMode(PreferQueryMode.SIMPLE);
        try (Connection connection = source.getConnection();
                Statement statement = connection.createStatement()) {
            statement.setEscapeProcessing(false);
            for (NativeQuery query : splitStatements(script)) {
                statement.execute(query.nativeSql);
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e.getMessage(), e);
        }
    }

    private static List<NativeQuery> splitStatements(String script) throws SQLException {
        return Parser.parseJdbcSql(
                script,
                /* standardConformingStrings= */ true,
                /* withParameters= */ false,
                /* splitStatements= */ true,
                /* isBatchedReWriteConfigured= */ false,
                /* quoteReturningIdentifiers= */ false);
    }

    private static List<String> column(DataSource source, String query) {
        try (Connection connection = source.getConnection();
                Statement statement = connection.createStatement()) {
            statement.setEscapeProcessing(false);
            try (ResultSet rows = statement.executeQuery(query)) {
                List<String> values = new ArrayList<>();
                while (rows.next()) {
                    values.add(rows.getString(1));
                }
                return values;
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e.getMessage(), e);
        }
    }
}
