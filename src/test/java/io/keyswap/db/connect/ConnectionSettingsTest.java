package io.keyswap.db.connect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.keyswap.model.KeyswapException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.NotEmpty;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How settings are read. Nothing here connects. */
class ConnectionSettingsTest {
    private static final Map<String, String> ENVIRONMENT =
            Map.of("PGHOST", "envhost", "PGPORT", "6000", "PGUSER", "envuser", "PGDATABASE", "envdb");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                                                                | envuser@envhost:6000/envdb
            postgres://                                         | envuser@envhost:6000/envdb
            postgresql:///shop                                  | envuser@envhost:6000/shop
            postgres://ann:secret@db:7000/shop                  | ann@db:7000/shop
            postgres://ann@corp:p@ss@db/shop                    | ann@corp@db:6000/shop
            postgres://a%20b+c@db/caf%C3%A9                     | a b+c@db:6000/café
            postgres://[::1]:7000                               | envuser@[::1]:7000/envdb
            postgres://one,two                                  | envuser@one:6000,two:6000/envdb
            postgres://one:7000,two/shop                        | envuser@one:7000,two:5432/shop
            postgres://%2Frun%2Fpg/shop                         | envuser@/run/pg:6000/shop
            postgres:///shop?host=/run/pg&port=7000             | envuser@/run/pg:7000/shop
            postgres://db?user=a@b&dbname=x&application_name=y  | a@b@db:6000/x
            host=db port = 7000 dbname='my \\'shop' user=a\\ b   | a b@db:7000/my 'shop
            dbname=one dbname=two port=''                       | envuser@envhost:5432/two
            hostaddr=127.0.0.1,::1 host=one,two                 | envuser@127.0.0.1:6000,[::1]:6000/envdb
            postgres://db/shop?port=&sslcompression=0           | envuser@db:5432/shop
            jdbc:postgresql://db/shop?user=&sslmode=            | envuser@db:6000/shop
            jdbc:postgresql:shop                                | envuser@envhost:6000/shop
            jdbc:postgresql://db/a+b?user=ann&password=p@ss&x=y | ann@db:6000/a b
            """)
    void theEnvironmentFillsWhatTheUrlOmits(String url, String described) {
        ConnectionSettings settings = ConnectionSettings.resolve(url, ENVIRONMENT);

        assertThat(settings.describe()).isEqualTo(described);
        assertThat(settings).hasToString(described);
    }

    @Test
    void defaultsToTheSystemUserAndTheirDatabase() {
        String user = System.getProperty("user.name");

        assertThat(ConnectionSettings.resolve(null, Map.of("PGHOST", "db", "PGUSER", ""))
                        .describe())
                .isEqualTo(user + "@db:5432/" + user);
    }

    @Test
    void handsItsSettingsToChildProcesses() {
        ConnectionSettings settings = ConnectionSettings.resolve(
                "jdbc:postgresql://[::1]:7000,two/shop?password=secret&ssl=true&connectTimeout=3", ENVIRONMENT);

        assertThat(settings.withDatabase("other").libpqEnvironment())
                .containsAllEntriesOf(Map.of(
                        "PGHOST", "::1,two",
                        "PGPORT", "7000,5432",
                        "PGUSER", "envuser",
                        "PGDATABASE", "other",
                        "PGPASSWORD", "secret",
                        "PGSSLMODE", "verify-full",
                        "PGCONNECT_TIMEOUT", "3"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mysql://ann:hunter2@db/shop",
                "host= password=hunter2",
                "host=db password=a hunter2",
                "host=db password=a hunter2=b",
                "host=db password='hunter2",
                "host=db,password=hunter2",
                "scram_client_key=hunter2",
                "postgres://ann:hunter2",
                "postgres://ann:hunter2%zz@db/shop",
                "postgres://ann:12/hunter2@db/shop",
                "postgres://ann:12?hunter2@db/shop",
                "postgres://ann:hunter2@db:99999/shop",
                "postgres://ann:hunter2@[::1/shop",
                "postgres://db/shop?password=a&hunter2=b",
                "jdbc:postgresql://db/shop;password=hunter2",
                "jdbc:postgresql://db/shop?user=ann?password=hunter2",
                "jdbc:postgresql://ann:a@hunter2?b=c@db/shop",
                "jdbc:postgresql:ann:hunter2@db"
            })
    void rejectsAMalformedUrlWithoutQuotingIt(String url) {
        assertThatExceptionOfType(KeyswapException.class)
                .isThrownBy(() -> ConnectionSettings.resolve(url, ENVIRONMENT))
                .matches(error -> error.kind() == KeyswapException.Kind.USAGE)
                .withMessageNotContaining("hunter2")
                .withNoCause();
    }

    @ParameterizedTest
    @CsvSource({
        "PGPORT, abc",
        "PGHOST, db:5432",
        "PGSSLMODE, on",
        "PGCONNECT_TIMEOUT, 5s",
        "PGTARGETSESSIONATTRS, best",
        "PGHOSTADDR, localhost",
        "PGLOADBALANCEHOSTS, on",
        "PGSSLCERTMODE, prefer",
        "PGSSLMINPROTOCOLVERSION, SSLv3",
        "PGSSLMAXPROTOCOLVERSION, TLSv1.1",
        "PGMAXPROTOCOLVERSION, 3.1",
        "PGCHANNELBINDING, on",
        "PGGSSENCMODE, on",
        "PGGSSDELEGATION, 1",
        "PGREQUIREAUTH, oauth",
        "PGREQUIREAUTH, 'md5,!password'",
        "PGDATABASE, postgres://ann:hunter2@db/shop"
    })
    void namesTheVariableThatIsWrong(String variable, String value) {
        assertThatExceptionOfType(KeyswapException.class)
                .isThrownBy(() -> ConnectionSettings.resolve(null, Map.of(variable, value)))
                .withMessageStartingWith(variable)
                .withMessageNotContaining("hunter2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sslnegotiation=direct                                          | PGSSLMODE
            sslrootcert=system sslmode=verify-ca                           | PGSSLMODE
            sslcertmode=require sslmode=disable                            | PGSSLCERTMODE
            ssl_min_protocol_version=TLSv1.3 ssl_max_protocol_version=TLSv1.2 | PGSSLMAXPROTOCOLVERSION
            min_protocol_version=3.2 max_protocol_version=3.0              | PGMAXPROTOCOLVERSION
            host=one,two hostaddr=127.0.0.1                                | PGHOSTADDR
            sslmode=''                                                     | PGSSLMODE
            replication=database                                           | replication
            sslcrll=root.crl                                               | no parameter sslcrll
            postgres://db/shop?sslcrll=root.crl                            | no parameter sslcrll
            """)
    void refusesWhatItCannotHonour(String url, String named) {
        assertThatExceptionOfType(KeyswapException.class)
                .isThrownBy(() -> ConnectionSettings.resolve(url, ENVIRONMENT))
                .withMessageContaining(named);
    }

    @Test
    void readsTheOldWaysToRequireTls() {
        assertThat(ConnectionSettings.resolve(null, Map.of("PGREQUIRESSL", "1")).libpqEnvironment())
                .containsEntry("PGSSLMODE", "require");
        assertThat(ConnectionSettings.resolve("requiressl=1", Map.of("PGSSLMODE", "disable"))
                        .libpqEnvironment())
                .containsEntry("PGSSLMODE", "require");
        assertThat(ConnectionSettings.resolve(null, Map.of("PGREQUIRESSL", "1", "PGSSLMODE", "allow"))
                        .libpqEnvironment())
                .containsEntry("PGSSLMODE", "allow");
    }

    @Test
    void aChildInAnotherDirectoryFindsTheSameFiles() {
        assertThat(ConnectionSettings.resolve("sslcrl=root.crl sslrootcert=system", ENVIRONMENT)
                        .libpqEnvironment())
                .containsEntry("PGSSLCRL", Path.of("root.crl").toAbsolutePath().toString())
                .containsEntry("PGSSLROOTCERT", "system");
    }

    @Property
    void anyQuotedValueSurvives(@ForAll @NotEmpty @Chars({'a', ' ', '\'', '\\', '=', '\n', 'é'}) String password) {
        String quoted = "'" + password.replace("\\", "\\\\").replace("'", "\\'") + "'";

        assertThat(ConnectionSettings.stated("password=" + quoted + " host=db"))
                .isEqualTo(Map.of("password", password, "host", "db"));
    }

    @Property
    void anyEncodedPasswordSurvives(
            @ForAll @NotEmpty @Chars({'a', '1', ' ', '+', '%', '@', ':', '/', '?', '&', '=', '#', 'é'})
                    String password) {
        String encoded = URLEncoder.encode(password, UTF_8).replace("+", "%20");

        assertThat(ConnectionSettings.resolve("postgres://ann:" + encoded + "@db/shop", ENVIRONMENT)
                        .libpqEnvironment())
                .containsEntry("PGPASSWORD", password);
    }

    @Property
    void noUnencodedPasswordIsShown(
            @ForAll @StringLength(max = 6) @Chars({'1', '%', '@', ':', '/', '?', '&', '=', ',', '['}) String noise) {
        for (String password : new String[] {noise + "hunter2", "hunter2" + noise, noise + "hunter2" + noise}) {
            for (String scheme : new String[] {"postgres", "jdbc:postgresql"}) {
                assertThat(shown(scheme + "://ann:" + password + "@db/shop"))
                        .as(password)
                        .doesNotContain("hunter2");
            }
        }
    }

    private static String shown(String url) {
        try {
            return ConnectionSettings.resolve(url, ENVIRONMENT).describe();
        } catch (KeyswapException e) {
            return e.getMessage();
        }
    }
}
