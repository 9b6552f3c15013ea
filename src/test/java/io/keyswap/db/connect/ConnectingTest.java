package io.keyswap.db.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.newsclub.net.unix.AFUNIXSocketFactory;

/** Finding the server, and logging in with a password. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "needs Unix sockets and file modes")
class ConnectingTest extends SecuredServerTest {
    private static final String PASSWORD_IN_URL = "p%40ss%3Aw%2Frd%5C%2B";
    private static final String PASSWORD_IN_FILE = "p@ss\\:w/rd\\\\+";
    private static final String USES_SOCKET = "select inet_client_addr() is null";

    @Test
    void connectsFromTheEnvironment() throws SQLException {
        environment.put("PGOPTIONS", "-c work_mem=7MB");

        assertThat(ask(null, "select current_user || ' ' || current_setting('work_mem')"))
                .isEqualTo("ann 7MB");
    }

    @Test
    void connectsFromEitherKindOfUrl() throws SQLException {
        environment.put("PGPASSWORD", "wrong");

        assertThat(ask("postgres://ann:" + PASSWORD_IN_URL + "@localhost/odd%2Fname%20+%3F", "select current_catalog"))
                .isEqualTo("odd/name +?");
        assertThat(ask("jdbc:postgresql:postgres?currentSchema=sales&password=" + PASSWORD_IN_URL, "show search_path"))
                .isEqualTo("sales");
    }

    @Test
    void keepsItsApplicationName() throws SQLException {
        assertThat(ask(
                        "jdbc:postgresql:postgres?ApplicationName=shop",
                        "select reset_val from pg_settings where name = 'application_name'"))
                .isEqualTo("keyswap");
    }

    @Test
    void fillsThePoolOnDemand() throws SQLException {
        try (HikariDataSource pool =
                ConnectionSettings.resolve(null, environment).open(8)) {
            assertThat(pool.getHikariPoolMXBean().getTotalConnections()).isZero();
            pool.getConnection().close();
            assertThat(pool.getHikariPoolMXBean().getTotalConnections()).isBetween(1, 2);
        }
    }

    @Test
    void connectsThroughASocketDirectoryWhateverTheSslMode() throws SQLException {
        environment.put("PGSSLMODE", "require");

        assertThat(ask("postgres://?host=" + SERVER.files(), USES_SOCKET)).isEqualTo("t");
    }

    @Test
    void findsTheDefaultSocketAndCallsItLocalhost() throws Exception {
        environment.remove("PGHOST");
        usePasswordFile(".pgpass", "rw-------", "localhost:*:*:ann:" + PASSWORD_IN_FILE);

        assertThat(ask(null, USES_SOCKET)).isEqualTo("t");
    }

    @Test
    void takesTheFirstMatchingLineOfThePasswordFile() throws Exception {
        Path file = usePasswordFile("passwords", "rw-------", """
                #*:*:*:*:wrong
                incomplete:line
                *:1:*:*:wrong
                *:*:other:*:wrong
                *:*:*:bob:wrong
                localhost:%d:postgres:ann:%s
                *:*:*:*:wrong
                """.formatted(SERVER.port(), PASSWORD_IN_FILE));
        environment.put("PGPASSFILE", file.toString());

        assertThat(ask(null, "select current_user")).isEqualTo("ann");
    }

    @Test
    void ignoresAPasswordFileThatOthersCanRead() throws IOException {
        Path file = usePasswordFile(".pgpass", "rw-r--r--", "*:*:*:*:" + PASSWORD_IN_FILE);

        assertFails().withMessageContainingAll("asks for a password", "chmod 0600 " + file);
    }

    @Test
    void triesEachHostInTurn() throws SQLException {
        environment.put("PGHOST", home + ",localhost");

        assertThat(ask(null, USES_SOCKET)).isEqualTo("f");
    }

    @Test
    void goesToHostaddrWithoutLookingTheHostUp() throws SQLException {
        environment.putAll(Map.of("PGHOST", SERVER.files().toString(), "PGHOSTADDR", "127.0.0.1"));

        assertThat(ask(null, USES_SOCKET)).isEqualTo("f");
    }

    @Test
    void findsThePasswordOfAHostaddrWithNoHost() throws Exception {
        usePasswordFile(".pgpass", "rw-------", "localhost:*:*:*:wrong\n127.0.0.1:*:*:*:" + PASSWORD_IN_FILE);

        assertThat(ask("host='' hostaddr=127.0.0.1", "select current_user")).isEqualTo("ann");
    }

    @Test
    void checksWhoOwnsTheSocketBeforeItSendsThePassword() throws SQLException {
        environment.putAll(
                Map.of("PGHOST", SERVER.files().toString(), "PGREQUIREPEER", System.getProperty("user.name")));
        assertThat(ask(null, USES_SOCKET)).isEqualTo("t");

        environment.put("PGPASSWORD", "wrong");
        for (String other : List.of("nobody", "no-such-user")) {
            environment.put("PGREQUIREPEER", other);
            assertFails().withMessageContaining("requirepeer asks for the user " + other);
        }
    }

    @Test
    void asksForTheNewerProtocolOnlyWhereItMustHaveIt() throws SQLException {
        boolean hasIt = ask(null, "select current_setting('server_version_num')::int >= 180000")
                .equals("t");
        environment.put("PGMINPROTOCOLVERSION", "3.2");

        if (hasIt) {
            assertThat(ask(null, "select current_user")).isEqualTo("ann");
        } else {
            assertFails().withMessageContaining("only version 3.0");
        }
    }

    @ParameterizedTest
    @MethodSource("transports")
    void cancelsAStatement(String transport) throws SQLException {
        try (HikariDataSource pool =
                        ConnectionSettings.resolve(transport, environment).open(1);
                Connection connection = pool.getConnection();
                Statement statement = connection.createStatement()) {
            statement.setQueryTimeout(1);

            assertThatThrownBy(() -> statement.execute("select pg_sleep(15)")).hasMessageContaining("user request");
        }
    }

    @Test
    void keepsASocketFactoryThatAJdbcUrlNames() throws SQLException {
        String url =
                "jdbc:postgresql://localhost/postgres?socketFactory=" + AFUNIXSocketFactory.FactoryArg.class.getName()
                        + "&socketFactoryArg=" + SERVER.files() + "/.s.PGSQL." + SERVER.port();

        assertThat(ask(url, "select (inet_client_addr() is null) || current_setting('timezone')"))
                .isEqualTo("true" + SecuredServer.TIME_ZONE);
    }

    @Test
    void explainsAWrongPasswordWithoutShowingIt() {
        environment.put("PGPASSWORD", "hunter2");

        assertFails()
                .withMessageContainingAll("password authentication failed", "PGPASSWORD")
                .withMessageNotContaining("hunter2");
    }

    @Test
    void explainsAMissingPassword() {
        environment.remove("PGPASSWORD");

        assertFails().withMessageContainingAll("asks for a password", "Set PGPASSWORD");
    }

    @Test
    void explainsAMissingDatabase() {
        environment.put("PGDATABASE", "absent");

        assertFails().withMessage("""
                Cannot connect to ann@localhost:%d/absent: database "absent" does not exist.
                Name an existing database in PGDATABASE or the URL.""", SERVER.port());
    }

    @Test
    void namesEveryHostThatFailed() throws IOException {
        // Bound but not listening, so the port is ours and refuses connections.
        try (Socket reserved = new Socket()) {
            reserved.bind(new InetSocketAddress("127.0.0.1", 0));
            environment.putAll(
                    Map.of("PGHOST", home + ",127.0.0.1", "PGPORT", String.valueOf(reserved.getLocalPort())));

            assertFails().withMessageContainingAll("the socket " + home, "nothing accepts connections", "PGHOST");
        }
    }

    @Test
    @Timeout(4) // Less than any of the driver's own limits.
    void givesUpOnASilentServer() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            environment.putAll(Map.of(
                    "PGHOST", "127.0.0.1", "PGPORT", String.valueOf(silent.getLocalPort()), "PGCONNECT_TIMEOUT", "1"));

            assertFails().withMessageContainingAll("did not answer in time", "PGCONNECT_TIMEOUT");
        }
    }

    private Path usePasswordFile(String name, String mode, String content) throws IOException {
        environment.remove("PGPASSWORD");
        return Files.setPosixFilePermissions(
                Files.writeString(home.resolve(name), content), PosixFilePermissions.fromString(mode));
    }
}
