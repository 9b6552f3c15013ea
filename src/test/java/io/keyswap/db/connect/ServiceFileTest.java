package io.keyswap.db.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ServiceFileTest {
    private final Map<String, String> environment = new HashMap<>();

    @TempDir
    private Path home;

    @BeforeEach
    void writeFiles() throws IOException {
        Files.writeString(home.resolve(".pg_service.conf"), """
                [broken]
                only its own users mind this line
                [shop]\r
                  # A comment.
                  host=mine\r
                host=second

                dbname=my shop
                [key]
                host=db
                sslpassword=sesame
                """);
        Files.writeString(home.resolve("pg_service.conf"), "[shop]\nport=1\n[crm]\nhost=system\n");
        environment.putAll(Map.of(
                "HOME", home.toString(),
                "PGSYSCONFDIR", home.toString(),
                "PGSERVICE", "shop",
                "PGHOST", "envhost",
                "PGUSER", "envuser"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                                      | envuser@mine:5432/my shop
            postgres://db             | envuser@db:5432/my shop
            postgres://?service=crm   | envuser@system:5432/envuser
            service=crm dbname=x      | envuser@system:5432/x
            """)
    void aServiceGoesAfterTheUrlAndBeforeTheEnvironment(@Nullable String url, String described) {
        assertThat(resolve(url).describe()).isEqualTo(described);
    }

    @Test
    void aNamedFileReplacesTheUsersAndMustExist() throws IOException {
        Path file = home.resolve("named");
        environment.put("PGSERVICEFILE", file.toString());
        assertThatThrownBy(() -> resolve(null)).hasMessageContaining(file + " does not exist");

        Files.writeString(file, "[other]\n");
        assertThat(resolve(null).describe()).isEqualTo("envuser@envhost:1/envuser");
        assertThatThrownBy(() -> resolve("service=key")).hasMessageContaining("no service [key] in " + file);
    }

    @ParameterizedTest
    @ValueSource(strings = {"password = hunter2", "hunter2", "service=hunter2", "ldap://localhost/hunter2"})
    void namesABadLineWithoutQuotingIt(String line) throws IOException {
        Files.writeString(home.resolve(".pg_service.conf"), "[shop]\n" + line);

        assertThatThrownBy(() -> resolve(null)).hasMessageContaining("line 2").hasMessageNotContaining("hunter2");
    }

    @Test
    void aChildGetsTheServiceOnlyForAKeysPasswordAndOnlyIfItLeadsToTheSamePlace() {
        assertThat(resolve(null).withDatabase("other").childEnvironment(environment))
                .containsAllEntriesOf(Map.of("PGHOST", "mine", "PGDATABASE", "other", "HOME", home.toString()))
                .doesNotContainKey("PGSERVICE");
        assertThat(resolve("service=key").withDatabase("other").childEnvironment(environment))
                .containsEntry("PGSERVICE", "key");
        assertThat(resolve("service=key host=elsewhere").childEnvironment(environment))
                .doesNotContainKey("PGSERVICE");
    }

    private ConnectionSettings resolve(@Nullable String url) {
        return ConnectionSettings.resolve(url, environment);
    }
}
