package io.keyswap.runbook.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Reference;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Throttle;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RunbookFileTest {
    private static final String KEY = "keys:\n  - {table: t, to: bigint}\n";
    private static final String CLEAN = """
            keys:
              - table: größen
                to: uuid
                strip-prefix: Trk_
                no-scan: true
                reference:
                  - notes.size_id
                  - column: comments.owner_id
                    when: |
                      kind = 'Size'
                      AND live
                keep-old-as: legacy_id
            until: cutover
            max-lag: 5s
            gates:
              cutover:
                window: {days: sat-sun, from: "22:00", to: "04:30", zone: Europe/Berlin}
            schemas: [no, 007]
            """;

    @TempDir
    Path folder;

    @Test
    void readsEveryValueAsItIsWritten() throws IOException {
        Runbook runbook = read(CLEAN);

        assertThat(runbook.keys())
                .usingRecursiveComparison()
                .isEqualTo(List.of(new Runbook.Key(
                        Spec.table("größen")
                                .to("uuid")
                                .stripPrefix("Trk_")
                                .scan(false)
                                .reference(new Reference("notes.size_id", null))
                                .reference(new Reference("comments.owner_id", "kind = 'Size'\nAND live")),
                        new Finish("legacy_id", false),
                        false)));
        assertThat(runbook.until()).isEqualTo(Phase.CUTOVER);
        assertThat(runbook.settings().throttle()).isEqualTo(new Throttle(Duration.ofSeconds(5), null, null));
        assertThat(runbook.gates().get(Phase.CUTOVER).window())
                .isEqualTo(new TimeWindow(
                        Set.of(DayOfWeek.SATURDAY, DayOfWeek.SUNDAY),
                        LocalTime.of(22, 0),
                        LocalTime.of(4, 30),
                        ZoneId.of("Europe/Berlin")));
        assertThat(runbook.schemas()).containsExactly("no", "007");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void readsEveryUnicodeEncodingWithOrWithoutItsMark(String encoding) throws IOException {
        String windows = CLEAN.replace("\n", "\r\n");

        assertMeansTheSame(windows.getBytes(Charset.forName(encoding)));
        assertMeansTheSame(("\uFEFF" + windows).getBytes(Charset.forName(encoding)));
    }

    static Stream<String> spellings() {
        return Stream.of(
                CLEAN.replace("uuid", "UUID")
                        .replace("until: cutover", "Until: CUTOVER")
                        .replace("true", "Yes"),
                CLEAN.replace("5s", "5 s")
                        .replace("strip-prefix", "strip_prefix")
                        .replace("max-lag", "maxLag"),
                CLEAN.replace("\"22:00\"", "10 pm")
                        .replace("\"04:30\"", "4:30")
                        .replace("Europe/Berlin", "europe/berlin"),
                CLEAN.replace("sat-sun", "[Saturday, SUN]"),
                CLEAN.replace("\n  ", "\n\u00A0\u00A0"),
                CLEAN.replace("to: uuid", "to\u00A0:\u00A0uuid").replace("- table", "-\u00A0table"),
                CLEAN.replace("\n", "\r"),
                CLEAN.replace("to: uuid", "<<: {to: uuid, strip-prefix: overridden}"),
                "---\n" + CLEAN + "---\n\u001A");
    }

    @ParameterizedTest
    @MethodSource("spellings")
    void readsOtherSpellings(String text) throws IOException {
        assertMeansTheSame(text.getBytes(UTF_8));
    }

    static Stream<Arguments> mistakes() {
        return Stream.of(
                arguments(
                        CLEAN.replace("strip-prefix", "stirp-prefix"),
                        "line 4: Unknown key \"stirp-prefix\". Did you mean \"strip-prefix\"?"),
                arguments(KEY + "helth: {}", "line 3: Unknown key \"helth\". Did you mean \"health\"?"),
                arguments(KEY + "workers: 2\nWorkers: 3", "line 4: workers is already given on line 3"),
                arguments(KEY + "workers: 99", "line 3: workers must be from 1 to 32"),
                arguments(KEY + "lock-timeout: 100", "line 3: lock-timeout: \"100\" is not a duration"),
                arguments(KEY + "lock-timeout: 0s", "line 3: lock-timeout: The lock timeout must be"),
                arguments(KEY + "databases:", "line 3: databases has no value"),
                arguments(KEY + "databases: []", "line 3: databases has no value"),
                arguments(KEY + "databases: [a, a]", "line 3: a is listed twice"),
                arguments(KEY + "databases: [shop_eu]\ncanary: shop_ue", "Did you mean shop_eu?"),
                arguments(KEY + "gates:\n  cutover:", "line 4: cutover has no value"),
                arguments(KEY + "gates:\n  cutover: {every: 5s}", "line 4: A gate needs"),
                arguments(KEY + "gates:\n  prepare: approve", "line 4: prepare cannot wait for approve"),
                arguments(KEY + "gates:\n\tcutover: approve", "line 4: This line is indented with a tab"),
                arguments(KEY + "hooks:\n  before-cutover: ! grep -q x y", "line 4: YAML reads a leading !"),
                arguments(
                        KEY + "hooks:\n  before-cutover: \u201Cls\u201D",
                        "line 4: before-cutover starts with a typographic"),
                arguments(KEY + "hooks:\n  before-cutover:\n    - echo a: b", "line 5: before-cutover takes one value"),
                arguments(KEY + "health: {for: 1m, checks: [{name: x}]}", "line 3: A check needs either"),
                arguments(KEY + "---\n" + KEY, "line 4: A second document"),
                arguments(KEY + "  - {table: t, to: uuid}", "line 3: t is listed twice"),
                arguments(CLEAN.replace("Europe/Berlin", "CET"), "line 17: zone: \"CET\" is not a time zone"),
                arguments(CLEAN.replace("größen", "public.sizes"), "line 2: With a list of schemas"),
                arguments("keys:\n  - table: t\n    using: 'a' || id", "line 3: This is not valid YAML"),
                arguments("keys:\n  - table: t", "line 2: This key needs \"to\""),
                arguments("```yaml\n" + KEY + "```", "line 1: This line is a Markdown code fence"),
                arguments("# nothing\n", "is empty"),
                arguments("SELECT 1;", "line 1: The file must hold lines of the form"),
                arguments("keys: " + "[".repeat(200_000), "line 1: This is nested more than 12 levels"),
                arguments("a: &a [x]\nb: [" + "*a,".repeat(201) + "]", "line 2: The file has more than 200 aliases"),
                arguments("keys: &self [*self]", "line 1: keys must hold lines"),
                arguments("keys: &self {<<: *self}", "line 1: keys needs \"table\""),
                arguments("#".repeat(YamlFile.MAX_BYTES + 1), "is larger than 1 MB"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("mistakes")
    void namesTheLineAndTheCause(String text, String message) {
        assertThatThrownBy(() -> read(text))
                .isInstanceOfSatisfying(KeyswapException.class, error -> assertThat(error.kind())
                        .isEqualTo(KeyswapException.Kind.USAGE))
                .hasMessageContaining(message);
    }

    @Test
    void doesNotGuessACodePage() {
        assertThatThrownBy(() -> read(CLEAN.getBytes(ISO_8859_1)))
                .hasMessageContaining("line 2: The text is not valid UTF-8");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "url: postgres://me:hunter2@db/shop",
                "databases: ['jdbc:postgresql://db/shop?password=hunter2']",
                "databases: [host=db password=hunter2]",
                "canary: postgres://me:hunter2@db/shop",
                "hooks: {url:postgres://me:hunter2@db/shop}"
            })
    void refusesAPasswordWithoutRepeatingIt(String line) {
        assertThatThrownBy(() -> read(KEY + line))
                .hasMessageContaining("line 3")
                .hasMessageNotContaining("hunter2");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "plain",
                "\"Sales Ops\".\"Order\"",
                "'a' || id # b: c",
                "null",
                "007",
                "! x",
                "a\nb",
                "\u001B[0m",
                "100%s",
                "\u201Cx",
                "*a",
                "é"
            })
    void initWritesWhatReadsBackTheSame(String value) throws IOException {
        Spec spec = Spec.table(value)
                .to("bigint")
                .stripPrefix(" " + value)
                .using(value)
                .reference(new Reference(value, value))
                .allow("replica")
                .adopt(true)
                .scan(false);
        Settings settings = Settings.defaults()
                .lockTimeout(Duration.ofMillis(1_234))
                .workers(3)
                .throttle(new Throttle(Duration.ZERO, 1_000_000L, 500L));

        Runbook runbook = read(Template.runbook(spec, settings));

        assertThat(runbook.keys().get(0).spec()).usingRecursiveComparison().isEqualTo(spec);
        assertThat(runbook.settings()).usingRecursiveComparison().isEqualTo(settings);
    }

    @Test
    void theCommentedSettingsOfInitAreValid() throws IOException {
        String uncommented = Template.runbook(Spec.table("t").to("bigint"), Settings.defaults())
                .replaceAll("(?m)^# (?!yaml)([a-z-]+:|  )", "$1");

        Runbook runbook = read(uncommented);

        assertThat(runbook.gates()).containsOnlyKeys(Phase.CUTOVER);
        assertThat(runbook.hooks().names()).containsExactly("before-cutover", "on-failure");
        assertThat(runbook.health().period()).isEqualTo(Duration.ofMinutes(15));
        assertThat(runbook.canary()).isEqualTo("shop_eu/tenant_a");
    }

    @Test
    void aTenantGetsItsOwnNames() throws IOException {
        Runbook runbook = read("""
                keys: {table: t, to: bigint, old-schema: v1, allow: x, reference: [notes.t_id, shared.log.t_id]}
                schemas: [Acme Inc]
                """);

        Spec placed = Target.of(runbook, null, Map.of())
                .get(0)
                .place(runbook.keys().get(0))
                .spec();

        assertThat(placed)
                .usingRecursiveComparison()
                .isEqualTo(Spec.table("\"Acme Inc\".t")
                        .to("bigint")
                        .oldSchema("\"Acme Inc_v1\"")
                        .allow("x")
                        .reference(new Reference("\"Acme Inc\".notes.t_id", null))
                        .reference(new Reference("shared.log.t_id", null)));
    }

    private void assertMeansTheSame(byte[] bytes) throws IOException {
        assertThat(read(bytes)).usingRecursiveComparison().isEqualTo(read(CLEAN));
    }

    private Runbook read(String text) throws IOException {
        return read(text.getBytes(UTF_8));
    }

    private Runbook read(byte[] bytes) throws IOException {
        return Runbook.read(Files.write(folder.resolve("runbook.yaml"), bytes));
    }
}
