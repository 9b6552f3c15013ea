package io.keyswap.cli.command;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.keyswap.cli.Invocation;
import io.keyswap.testing.TestDatabase;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ScanCommandTest {
    private final TestDatabase database = TestDatabase.create();

    @AfterEach
    void drop() {
        database.close();
    }

    @Test
    void failsAboveTheLimitUntilItsOwnCommandHasMendedTheKey() {
        database.execute("create table orders (id serial primary key); select setval('orders_id_seq', 1717986918)");

        assertThat(Invocation.start(database, "scan", "--fail-above", "80%")
                        .exits(0)
                        .out())
                .containsPattern("80.0% +public.orders.id +column +integer +1,717,986,918 +keyswap plan");
        JsonNode result = Invocation.start(database, "scan", "--fail-above", "75", "--json")
                .exits(1)
                .json();
        assertThat(result.at("/error/message").asText()).isEqualTo("public.orders.id has used 80.0% of its range.");

        String[] words =
                (result.at("/integers/0/command").asText().replace(" plan ", " run ") + " --cutover").split(" ");
        Invocation.start(database, Arrays.copyOfRange(words, 1, words.length)).exits(0);
        assertThat(Invocation.start(database, "scan", "--fail-above", "75")
                        .exits(0)
                        .out())
                .startsWith("No integer key can run out");
    }

    @Test
    void aMonitorThatCanReadNothingFails() {
        database.executeAsSuperuser("create table orders (id serial primary key)");

        assertThat(Invocation.start(database, "scan").exits(0).out()).contains("public.orders.id  permission denied");
        Invocation.start(database, "scan", "--fail-above", "75").exits(1).says("No key could be measured");
    }

    @Test
    void checksItsNumbersBeforeConnecting() {
        Invocation.offline("scan", "--fail-above", "NaN").exits(2).says("from 0 to 100");
        Invocation.offline("scan", "--fail-above", "101").exits(2).says("from 0 to 100");
        Invocation.offline("rehearse", "orders", "--to", "bigint", "--rows", "0")
                .exits(2)
                .says("from 1 to 1,000,000");
        Invocation.offline("demo", "--rows", "0").exits(2).says("from 1 to");
    }
}
