package io.keyswap.db.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.model.KeyswapException;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.assertj.core.api.ThrowableAssertAlternative;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Logs in to a server of its own, which demands passwords and certificates. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "needs Unix sockets and file modes")
@Timeout(20) // Less than the pool's own timeout, which no failure may wait for.
class ConnectingTest {
    private static final String PASSWORD = "p@ss:w/rd\\+";
    private static final String PASSWORD_IN_URL = "p%40ss%3Aw%2Frd%5C%2B";
    private static final String PASSWORD_IN_FILE = "p@ss\\:w/rd\\\\+";
    private static final String USES_SOCKET = "select inet_client_addr() is null";

    @TempDir
    private static Path serverFiles;

    @AutoClose
    private static EmbeddedPostgres server;

    private static SelfSignedCertificate serverIdentity;
    private static SelfSignedCertificate clientIdentity;

    @TempDir
    private Path home;

    private final Map<String, String> environment = new HashMap<>();

    @BeforeAll
    static void startServer() throws Exception {
        serverIdentity = SelfSignedCertificate.create(serverFiles, "localhost");
        clientIdentity = SelfSignedCertificate.create(serverFiles, "certified");
        Path rules = Files.writeString(serverFiles.resolve("hba.conf"), """
                host    all postgres  all trust
                hostssl all certified all cert
                host    all all       all scram-sha-256
                local   all all           scram-sha-256
                """);
        server = EmbeddedPostgres.builder()
                .setPGStartupWait(Duration.ofMinutes(1))
                .setLocaleConfig("locale", "C")
                .setServerConfig("hba_file", rules.toString())
                .setServerConfig("unix_socket_directories", serverFiles + ",/tmp")
                .setServerConfig("ssl", "on")
                .setServerConfig("ssl_cert_file", serverIdentity.certificate().toString())
                .setServerConfig("ssl_key_file", serverIdentity.key().toString())
                .setServerConfig("ssl_ca_file", clientIdentity.certificate().toString())
                .start();
        try (Connection connection = server.getPostgresDatabase().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("create role ann login password '" + PASSWORD + "'; create role certified login");
            statement.execute("create database \"odd/name +?\"");
        }
    }

    @BeforeEach
    void pointAtTheServer() {
        environment.putAll(Map.of(
                "HOME",
                home.toString(),
                "PGHOST",
                "localhost",
                "PGPORT",
                String.valueOf(server.getPort()),
                "PGUSER",
                "ann",
                "PGDATABASE",
                "postgres",
                "PGPASSWORD",
                PASSWORD));
    }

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

        assertThat(ask("postgres://?host=" + serverFiles, USES_SOCKET)).isEqualTo("t");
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
                """.formatted(server.getPort(), PASSWORD_IN_FILE));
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
    void verifiesTheServerAndPresentsAClientCertificate() throws SQLException {
        environment.putAll(Map.of(
                "PGUSER", "certified",
                "PGSSLMODE", "verify-full",
                "PGSSLROOTCERT", serverIdentity.certificate().toString(),
                "PGSSLCERT", clientIdentity.certificate().toString(),
                "PGSSLKEY", clientIdentity.key().toString()));

        assertThat(ask(null, "select client_dn from pg_stat_ssl where pid = pg_backend_pid()"))
                .isEqualTo("/CN=certified");
    }

    @Test
    void rejectsAServerThatTheRootCertificateDidNotSign() {
        environment.putAll(Map.of(
                "PGSSLMODE",
                "require",
                "PGSSLROOTCERT",
                clientIdentity.certificate().toString()));
        assertFails().withMessageContaining("PGSSLROOTCERT");

        environment.putAll(Map.of("PGSSLMODE", "", "PGSSLROOTCERT", "system"));
        assertFails().withMessageContaining("PGSSLROOTCERT");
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
                Name an existing database in PGDATABASE or the URL.""", server.getPort());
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

    private String ask(@Nullable String url, String query) throws SQLException {
        try (HikariDataSource pool =
                        ConnectionSettings.resolve(url, environment).open(1);
                Connection connection = pool.getConnection();
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(query)) {
            row.next();
            return row.getString(1);
        }
    }

    private ThrowableAssertAlternative<KeyswapException> assertFails() {
        return assertThatExceptionOfType(KeyswapException.class)
                .isThrownBy(() -> ConnectionSettings.resolve(null, environment).open(1))
                .matches(error -> error.kind() == KeyswapException.Kind.FAILED);
    }
}
