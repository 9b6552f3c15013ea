package io.keyswap.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import io.keyswap.Keyswap;
import io.keyswap.model.KeyswapException;
import org.assertj.core.api.AbstractThrowableAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;

/** Gives each test an empty database, and keyswap on it. */
public abstract class MigrationTest {
    protected final TestDatabase database = TestDatabase.create();
    private final HikariDataSource pool = database.pool();
    protected final Keyswap keyswap = Keyswap.using(pool);

    @AfterEach
    void dropDatabase() {
        pool.close();
        database.close();
    }

    public static AbstractThrowableAssert<?, ?> assertEnds(KeyswapException.Kind kind, ThrowingCallable command) {
        return assertThatThrownBy(command)
                .isInstanceOfSatisfying(KeyswapException.class, failure -> assertThat(failure.kind())
                        .as(failure.getMessage())
                        .isEqualTo(kind));
    }
}
