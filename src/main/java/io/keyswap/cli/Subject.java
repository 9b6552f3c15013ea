package io.keyswap.cli;

import io.keyswap.model.KeyswapException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Parameters;

/** The mixin that says what a command works on. */
final class Subject {
    @Parameters(
            arity = "0..1",
            paramLabel = "TABLE",
            description = "The key's table, written as in SQL: orders, or '\"Sales Ops\".\"Order\"'.")
    private @Nullable String table;

    Optional<String> optionalTable() {
        return Optional.ofNullable(table);
    }

    String table() {
        return optionalTable().orElseThrow(() -> KeyswapException.usage("Name the table."));
    }
}
