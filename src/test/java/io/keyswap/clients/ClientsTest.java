package io.keyswap.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.keyswap.model.Finish;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import io.keyswap.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class ClientsTest extends MigrationTest {
    private static final String SAFE = "autosave=conservative&stringtype=unspecified";

    enum Conversion {
        INT_TO_BIGINT("int", "serial", KeyType.INT, KeyType.LONG, spec -> spec.to("bigint")),
        TEXT_TO_UUID(
                "text", "text default 'ord_' || gen_random_uuid()", KeyType.TEXT, KeyType.UUID, spec -> spec.to("uuid")
                        .stripPrefix("ord_")),
        INT_TO_UUID7("int", "serial", KeyType.INT, KeyType.UUID, spec -> spec.generate("uuid7"));

        final String schema;
        final KeyType before;
        final KeyType after;
        final Spec spec;

        Conversion(String type, String key, KeyType before, KeyType after, UnaryOperator<Spec> change) {
            this.schema =
                    "create table orders (id %s primary key, note text); create table lines (order_id %s references orders);"
                                    .formatted(key, type)
                            + "insert into orders (note) select 'old' from generate_series(1, 500)";
            this.before = before;
            this.after = after;
            this.spec = change.apply(Spec.table("orders"));
        }
    }

    private final Map<String, Client> clients = new TreeMap<>();
    private final Map<String, List<String>> errors = new TreeMap<>();

    @TempDir
    Path folder;

    @BeforeEach
    void needsPgbench() {
        assumeTrue(Programs.find("pgbench").isPresent(), "pgbench is not installed");
    }

    @AfterEach
    void stopClients() {
        clients.values().forEach(Client::close);
    }

    @ParameterizedTest
    @EnumSource(Conversion.class)
    void onTheTablesEachClientSeesWhatTheManualSays(Conversion conversion) throws IOException {
        database.execute(conversion.schema);
        clients.put("pgjdbc", JavaClient.jdbc(database, "", conversion.before, "id, note"));
        clients.put("pgjdbc, `SELECT *`", JavaClient.jdbc(database, "", conversion.before, "*"));
        clients.put("pgjdbc, `SELECT *`, with the settings", JavaClient.jdbc(database, SAFE, conversion.before, "*"));
        clients.put("Hibernate", JavaClient.hibernate(database, "", conversion.before));
        clients.put("Hibernate, with the settings", JavaClient.hibernate(database, SAFE, conversion.before));
        clients.put("`pgbench -M prepared`", new Pgbench(database, "public", folder));
        stage("start", () -> {});
        stage("prepare", () -> keyswap.run(conversion.spec, Stage.VERIFY));
        stage("cutover", () -> keyswap.cutover("orders"));
        stage("rollback", () -> keyswap.rollback("orders"));
        stage("cutover", () -> keyswap.cutover("orders"));
        stage("finalize", () -> keyswap.finish("orders", Finish.PLAIN));

        Map<String, String> documented = new TreeMap<>();
        Files.readAllLines(Path.of("docs/clients.md")).stream()
                .map(line -> line.split(" ?\\| ?", -1))
                .filter(cells -> cells.length > 4 && clients.containsKey(cells[1]))
                .forEach(cells -> documented.put(cells[1], cells[2 + conversion.ordinal()]));
        Map<String, String> measured = new TreeMap<>();
        clients.keySet().forEach(name -> measured.put(name, summary(errors.getOrDefault(name, List.of()))));
        assertThat(measured).isEqualTo(documented);
    }

    @ParameterizedTest
    @EnumSource(Conversion.class)
    void throughTheSchemasOfViewsNoClientSeesAnError(Conversion conversion) throws IOException {
        database.execute(conversion.schema);
        start("v1", conversion.before);
        stage("start", () -> {});
        stage("prepare", () -> keyswap.run(conversion.spec.oldSchema("v1").newSchema("v2"), Stage.VERIFY));
        start("v2", conversion.after);
        stage("deploy", () -> {});
        stage("cutover", () -> keyswap.cutover("orders"));
        stage("rollback", () -> keyswap.rollback("orders"));
        stage("cutover", () -> keyswap.cutover("orders"));
        List.of("v1 pgjdbc", "v1 Hibernate", "v1 pgbench")
                .forEach(name -> clients.remove(name).close());
        stage("finalize", () -> keyswap.finish("orders", new Finish(null, true)));
        assertThat(errors).isEmpty();
    }

    private void start(String schema, KeyType type) throws IOException {
        String setting = "currentSchema=" + schema + ",public";
        clients.put(schema + " pgjdbc", JavaClient.jdbc(database, setting, type, "*"));
        clients.put(schema + " Hibernate", JavaClient.hibernate(database, setting, type));
        clients.put(schema + " pgbench", new Pgbench(database, schema + ",public", folder));
    }

    private void stage(String name, Runnable command) {
        command.run();
        clients.forEach((client, running) -> Optional.of(running.errors())
                .filter(kind -> !kind.isEmpty())
                .ifPresent(kind -> errors.computeIfAbsent(client, none -> new ArrayList<>())
                        .add(kind + " at " + name)));
    }

    /** Once a client fails all the time, what else it meets is of no interest. */
    private static String summary(List<String> found) {
        List<String> before =
                found.stream().takeWhile(error -> !error.startsWith("always")).toList();
        List<String> parts = new ArrayList<>();
        before.stream()
                .distinct()
                .map(error -> error.split(" at ", 2))
                .collect(Collectors.groupingBy(
                        pair -> pair[0], TreeMap::new, Collectors.mapping(pair -> pair[1], Collectors.joining(", "))))
                .forEach((kind, stages) -> parts.add(kind + " at " + stages));
        found.stream()
                .skip(before.size())
                .findFirst()
                .ifPresent(error -> parts.add(error.replace("always at", "wrong type from")));
        return parts.isEmpty() ? "none" : String.join("; ", parts);
    }
}
