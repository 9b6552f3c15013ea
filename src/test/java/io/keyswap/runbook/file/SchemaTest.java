package io.keyswap.runbook.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.InputFormat;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the JSON Schema to the parser. */
class SchemaTest {
    private static final JsonSchema SCHEMA =
            JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012).getSchema(Template.schema());
    private static final JsonNode TREE = SCHEMA.getSchemaNode();
    private static final String KEY = "keys: [{table: t, to: bigint}]\n";

    @TempDir
    Path folder;

    @Test
    void bothKnowTheSameKeys() {
        Map<String, List<String>> sections = Map.of(
                "", RunbookReader.RUNBOOK,
                "/$defs/key", KeyReader.KEY,
                "/$defs/reference", KeyReader.REFERENCE,
                "/$defs/gates", GateReader.GATES,
                "/$defs/gate", GateReader.GATE,
                "/$defs/window", GateReader.WINDOW,
                "/$defs/hooks", RunbookReader.HOOKS,
                "/$defs/health", RunbookReader.HEALTH,
                "/$defs/check", RunbookReader.CHECK);

        sections.forEach(
                (pointer, keys) -> assertThat(TREE.at(pointer + "/properties").fieldNames())
                        .toIterable()
                        .containsExactlyInAnyOrderElementsOf(keys));
        assertThat(TREE.findValues("additionalProperties")).hasSize(sections.size());
    }

    @Test
    void aKeyTakesAllThatASpecHolds() {
        // Beside the text fields, a spec has its tables, references, allowed hazards, scan, adopt and row hook.
        // Only Java can give a generator.
        assertThat(Arrays.stream(Spec.class.getDeclaredFields()).filter(field -> !field.isSynthetic()))
                .hasSize(KeyReader.FIELDS.size() + 8);
    }

    @Test
    void bothHaveTheSameDefaults() throws IOException {
        Runbook implicit = read(KEY + "gates: {cutover: {sql: x}}\nhealth: {for: 1m, checks: {sql: x}}");
        Runbook explicit = read(KEY + String.join("\n", defaults(""))
                + "\ngates: {cutover: {sql: x, " + String.join(", ", defaults("/$defs/gate"))
                + "}}\nhooks: {" + String.join(", ", defaults("/$defs/hooks"))
                + "}\nhealth: {for: 1m, checks: {sql: x}, " + String.join(", ", defaults("/$defs/health")) + "}");

        assertThat(explicit).usingRecursiveComparison().isEqualTo(implicit);
    }

    static Stream<String> valid() throws IOException {
        List<String> texts = new ArrayList<>(List.of(
                Template.runbook(Spec.table("t").to("bigint"), Settings.defaults()),
                "keys: {table: t, generate: uuid7, reference: a.b, allow: [x], adopt: true}",
                KEY + "workers: 32\nconcurrency: 64\nmax-lag: 0\nlock-wait: 1h 30m\nmax-wal-rate: 1.5 GB/s",
                KEY + "hooks: {after-abort: [a, b], on-failure: c}\ndatabases: one\nschemas: [2024]"));
        try (Stream<Path> files = Files.list(Path.of("runbooks"))) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".yaml")).toList()) {
                texts.add(Files.readString(file));
            }
        }
        return texts.stream();
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("valid")
    void bothAccept(String text) throws IOException {
        assertThat(SCHEMA.validate(text, InputFormat.YAML)).isEmpty();
        assertThat(read(text).keys()).isNotEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "until: verify",
                "keys: []",
                "keys: {table: t}",
                "keys: {table: t, to: a, reference: {when: x}}",
                KEY + "until: done",
                KEY + "workers: 33",
                KEY + "concurrency: 65",
                KEY + "lock-wait: 5",
                KEY + "max-wal-rate: fast",
                KEY + "url: db.example.com",
                KEY + "schemas: [a, a]",
                KEY + "gates: {prepare: {approve: true}}",
                KEY + "gates: {cutover: {timeout: 1h}}",
                KEY + "gates: {cutover: {window: {from: '1:00', to: '2:00'}}}",
                KEY + "health: {checks: {sql: x}}",
                KEY + "health: {for: 1m, failures: 101, checks: {sql: x}}",
                KEY + "health: {for: 1m, checks: {sql: x, command: y}}"
            })
    void bothReject(String text) {
        assertThat(SCHEMA.validate(text, InputFormat.YAML)).isNotEmpty();
        assertThatThrownBy(() -> read(text)).isInstanceOf(KeyswapException.class);
    }

    private static List<String> defaults(String pointer) {
        return TREE.at(pointer + "/properties").properties().stream()
                .filter(property -> property.getValue().has("default"))
                .map(property -> property.getKey() + ": "
                        + property.getValue().get("default").asText())
                .toList();
    }

    private Runbook read(String text) throws IOException {
        return Runbook.read(Files.writeString(folder.resolve("runbook.yaml"), text));
    }
}
