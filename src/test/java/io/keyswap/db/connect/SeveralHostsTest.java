package io.keyswap.db.connect;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.db.Session;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** P is a primary, and S a standby that has no TLS and no role but the superuser. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "needs Unix sockets and file modes")
class SeveralHostsTest extends SecuredServerTest {
    private static final String KIND = "select case when pg_is_in_recovery() then 'S' else 'P' end";

    @TempDir
    private static Path standbyFiles;

    private static EmbeddedPostgres standby;

    @BeforeAll
    static void startStandby() throws IOException {
        launch().close();
        Files.createFile(standbyFiles.resolve("standby.signal"));
        standby = launch();
    }

    private static EmbeddedPostgres launch() throws IOException {
        return EmbeddedPostgres.builder()
                .setDataDirectory(standbyFiles)
                .setCleanDataDirectory(false)
                .setLocaleConfig("locale", "C")
                .setServerConfig("unix_socket_directories", "")
                .setPGStartupWait(Duration.ofMinutes(1))
                .start();
    }

    @AfterAll
    static void stopStandby() throws IOException {
        standby.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            S,P | any            | off | S
            S,P | read-write     | off | P
            S,P | primary        | off | P
            P,S | read-only      | off | S
            P,S | standby        | off | S
            P,S | prefer-standby | off | S
            P,P | prefer-standby | off | P
            S,P | primary        | on  | P
            P,S | read-only      | on  | P
            P,S | standby        | on  | S
            S,P | read-write     | on  | this session is read-only
            P,P | read-only      | off | this session is read-write
            P,P | standby        | on  | this session is on a primary
            S,S | primary        | off | this session is on a standby
            """)
    void takesTheFirstHostOfTheKindAskedFor(String hosts, String wanted, String readOnly, String outcome) {
        environment.put("PGOPTIONS", "-c default_transaction_read_only=" + readOnly);
        String url = url(hosts) + " target_session_attrs=" + wanted;

        if (outcome.length() == 1) {
            assertThat(ask(url, KIND)).isEqualTo(outcome);
        } else {
            assertFails(url).withMessageContaining(outcome);
        }
    }

    @Test
    void aServerThatAnswersAndRefusesEndsTheSearch() {
        assertFails(url("S,P") + " user=ann").withMessageContaining("role \"ann\" does not exist");
        assertFails(url("S,P") + " sslmode=require").withMessageContaining("does not support SSL");
    }

    @Test
    void childrenAndOtherDatabasesStayWithTheHostThatChanceGave() {
        Set<String> ports = new HashSet<>();
        for (int attempt = 0; attempt < 8 || (ports.size() < 2 && attempt < 60); attempt++) {
            ConnectionSettings settings =
                    ConnectionSettings.resolve(url("P,S") + " load_balance_hosts=random", environment);
            Map<String, String> child = settings.childEnvironment(environment);
            try (HikariDataSource pool = settings.withDatabase("template1").open(1);
                    Session session = Session.open(pool)) {
                assertThat(session.column("show port")).containsExactly(child.get("PGPORT"));
            }
            assertThat(child).containsEntry("PGHOST", "localhost");
            ports.add(child.get("PGPORT"));
        }
        assertThat(ports).hasSize(2);
    }

    private static String url(String hosts) {
        return "user=postgres host=localhost,localhost port="
                + hosts.replace("P", "" + SERVER.port()).replace("S", "" + standby.getPort());
    }
}
