package io.keyswap.model;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where and how to write a migration as SQL files.
 *
 * @param flywayVersion what the versions of Flyway migrations start with, such as {@code 42}; null writes files for psql
 */
public record Export(Path directory, @Nullable String flywayVersion) {
    public Export {
        if (flywayVersion != null && !flywayVersion.matches("[0-9]{1,18}(\\.[0-9]{1,18}){0,5}")) {
            throw KeyswapException.usage(
                    flywayVersion + " is not a Flyway version. Give numbers and dots, such as 42.");
        }
    }
}
