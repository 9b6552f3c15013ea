package io.keyswap.strategy.copy;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.model.Finish;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A copy of ledger format 2, with entries in its log. */
class FormerCopiesTest extends CopyTest {
    private static final String ROWS = "select count(*) || ' ' || count(*) filter (where note = 'later') from orders";

    private String rows = "";

    @BeforeEach
    void leaveEntriesInTheLog() throws IOException {
        database.execute(Files.readString(Path.of("src/test/ledgers/2-swapped-copy.sql")));
        // A restore breaks the seals, which an upgrade in place finds whole.
        String copies = database.value("select oid::regclass from pg_class where relname like 'id$%copies'");
        database.execute(
                "update %s set seal = %s(source, standby)".formatted(copies, copies.replace("copies", "seal")));
        database.execute("""
                insert into orders (id, note) select gen_random_uuid(), 'new' from generate_series(1, 100);
                update orders set note = 'later' where note = 'new'""");
        rows = database.value(ROWS);
    }

    @Test
    void isTakenOverWithoutCopyingItAgain() {
        assertThat(keyswap.status("orders").orElseThrow().summary()).contains("writes wait in the log");
        assertThat(watched().verify("orders").inStep()).isTrue();

        watched().rollback("orders");

        assertThat(database.value(ROWS)).isEqualTo(rows).endsWith(" 100");
        assertThat(steps)
                .contains("Compare public.orders with its copy")
                .noneMatch(step ->
                        step.startsWith("Copy the rows") || step.contains("constraints of the copy of public.orders"));
    }

    @Test
    void isMadeAgainIfItsLogCannotBeRead() {
        database.execute(
                "update " + database.value("select oid::regclass from pg_class where relname like 'id$%\\_log'")
                        + " set key = '{\"id\": \"misspelled\"}'");

        keyswap.rollback("orders");

        assertThat(database.value(ROWS)).isEqualTo(rows);
    }

    @Test
    void isFinalizedWithNothingKept() {
        keyswap.finish("orders", Finish.PLAIN);

        assertThat(database.value(ROWS)).isEqualTo(rows);
        assertThat(database.value("select count(*) from keyswap.kept_row")).isEqualTo("0");
    }
}
