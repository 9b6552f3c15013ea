package io.keyswap.cli;

import static io.keyswap.cli.Invocation.offline;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.cli.output.Terminal;
import io.keyswap.model.Reference;
import io.keyswap.runbook.file.Runbook;
import io.keyswap.runbook.file.Template;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** All that the command line does without a database. */
class UsageTest {
    private static final CommandLine ALL = Main.commandLine(new Terminal(
            Map.of(),
            InputStream.nullInputStream(),
            OutputStream.nullOutputStream(),
            OutputStream.nullOutputStream(),
            Set.of()));

    @TempDir
    Path folder;

    static Stream<String> commands() {
        return ALL.getSubcommands().keySet().stream();
    }

    @ParameterizedTest
    @MethodSource("commands")
    void everyCommandHasHelpWithExamplesAndJsonErrors(String command) throws IOException {
        assertThat(offline("help", command).exits(0).out())
                .contains("--json", "Examples:")
                .containsPattern("Examples:\\R.*keyswap " + command);
        assertThat(offline(command, "--json", "--nonsense")
                        .exits(2)
                        .json()
                        .at("/error/kind")
                        .asText())
                .isEqualTo("USAGE");
        assertThat(Files.readString(Path.of("docs/commands.md")))
                .contains("| `" + command)
                .contains(Pattern.compile("--[a-z-]+")
                        .matcher(offline("help", command).exits(0).out())
                        .results()
                        .map(MatchResult::group)
                        .toList());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "cutoevr t | Did you mean cutover?",
                "run t --to bigint --lock-timout 1s | Did you mean --lock-timeout?",
                "run t --strip-prefix x | Give the new type with --to",
                "export t --out x | Give the new type with --to",
                "plan orders bigint | as in orders --to bigint",
                "init orders to uuid | as in orders --to uuid",
                "plan orders bigint | as in orders --to bigint",
                "rehearse orders users int8 | as in orders users --to int8",
                "run runbooks/expression.yaml other | Its tables are invoices",
                "status missing/orders.yml | There is no file missing/orders.yml",
                "cutover runbooks/expression.yaml --skip-gate | every gate of the runbook holds",
                "run t --to bigint --row-hook ./absent | The row hook cannot be run",
                "run --to bigint | Name the table",
                "run t --to bigint --lock-timeout 100 | --lock-timeout: \"100\" is not a duration",
                "run t --to bigint --workers 0 | workers must be from 1 to 32",
                "run t --to bigint --until end | is not one of prepare",
                "run t --to bigint --until finalize | no further than cutover",
                "run t --to bigint --until index --cutover | Give only one",
                "run t --to bigint --when x --reference a.b | must follow a --reference",
                "run t --to bigint --reference a.b --when x --when y | must follow a --reference",
                "run -f runbooks/expression.yaml --to uuid | Put --to in the file",
                "run -f runbooks/expression.yaml other | Its tables are invoices",
                "run -f runbooks/tenants.yaml --only acne | Did you mean acme?",
                "run -f missing.yaml | There is no file missing.yaml",
                "mapping -f runbooks/tenants.yaml | A mapping is of one table",
                "status --only a | Name one with -f",
                "throttle t | Give a limit",
                "finalize t | Add --yes",
                "finalize -f runbooks/tenants.yaml | tickets in 3 databases or schemas",
                "--url x status | after the command"
            })
    void aWrongCommandLineExitsWith2BeforeConnecting(String line, String message) {
        Invocation run = offline(line.split(" ")).exits(2);

        assertThat(run.err()).contains(message).doesNotContain("\tat ");
        assertThat(run.out()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "status t postgres://me:hunter2@db/shop",
                "status --ulr=postgres://me:hunter2@db/shop",
                "status --password=hunter2",
                "run t postgres://me:hunter2@db/shop",
                "run t --to x --workers postgres://me:hunter2@db/shop",
                "run t --to x --until jdbc:postgresql://db/shop?password=hunter2"
            })
    void aMisplacedPasswordIsNotPrinted(String line) {
        assertThat(offline(line.split(" ")).exits(2).err()).doesNotContain("hunter2");
    }

    @Test
    void aServerThatIsNotThereExitsWith1() {
        assertThat(offline("status", "--json")
                        .exits(1)
                        .json()
                        .at("/error/message")
                        .asText())
                .startsWith("Cannot connect");
    }

    @Test
    void eachWhenBelongsToTheReferenceBeforeItAndNoArgumentIsAFile() {
        Path file = folder.resolve("new/users.yaml");

        offline(("init @pom.xml --to uuid --reference a.x --reference b.y --when p --reference c.z -f " + file)
                        .split(" "))
                .exits(0);

        Runbook.Key key = Runbook.read(file).keys().get(0);
        assertThat(key.table()).isEqualTo("@pom.xml");
        assertThat(key.spec().references())
                .containsExactly(new Reference("a.x", null), new Reference("b.y", "p"), new Reference("c.z", null));
        assertThat(file.resolveSibling(Template.SCHEMA_FILE))
                .hasSameTextualContentAs(Path.of("runbooks", Template.SCHEMA_FILE));
    }

    @Test
    void initCanBeRepeatedButOverwritesNothing() {
        String file = folder.resolve("t.yaml").toString();
        offline("init", "t", "--to", "bigint", "-f", file).exits(0);

        assertThat(offline("init", "t", "--to", "bigint", "-f", file, "--json")
                        .exits(0)
                        .json()
                        .get("changed")
                        .asBoolean())
                .isFalse();
        offline("init", "t", "--to", "uuid", "-f", file).exits(3);
        assertThat(Path.of(file)).content().contains("to: bigint");
    }

    @Test
    void completionKnowsEveryCommandAndItsFlags() {
        assertThat(offline("completion").exits(0).out())
                .contains(commands().toList())
                .contains("--strip-prefix");
    }
}
