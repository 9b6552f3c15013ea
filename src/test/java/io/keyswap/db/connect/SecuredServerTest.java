package io.keyswap.db.connect;

import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.db.Session;
import io.keyswap.model.KeyswapException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssertAlternative;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Each test starts with an empty home, and an environment that logs in to the one {@link SecuredServer}. */
@Timeout(20) // Less than the pool's own timeout, which no failure may wait for.
abstract class SecuredServerTest {
    static final SecuredServer SERVER = SecuredServer.start();

    @TempDir
    Path home;

    final Map<String, String> environment = new HashMap<>();

    @BeforeEach
    void pointAtTheServer() {
        environment.put("HOME", home.toString());
        environment.put("PGHOST", "localhost");
        environment.put("PGPORT", String.valueOf(SERVER.port()));
        environment.put("PGUSER", "ann");
        environment.put("PGDATABASE", "postgres");
        environment.put("PGPASSWORD", SecuredServer.PASSWORD);
    }

    static List<String> transports() {
        return List.of("sslmode=disable", "sslmode=require channel_binding=require", "host=" + SERVER.files());
    }

    String ask(@Nullable String url, String query) {
        try (HikariDataSource pool =
                        ConnectionSettings.resolve(url, environment).open(1);
                Session session = Session.open(pool)) {
            return session.column(query).get(0);
        }
    }

    ThrowableAssertAlternative<KeyswapException> assertFails() {
        return assertFails(null);
    }

    ThrowableAssertAlternative<KeyswapException> assertFails(@Nullable String url) {
        return assertThatExceptionOfType(KeyswapException.class)
                .isThrownBy(() -> ConnectionSettings.resolve(url, environment).open(1))
                .matches(error -> error.kind() == KeyswapException.Kind.FAILED);
    }
}
