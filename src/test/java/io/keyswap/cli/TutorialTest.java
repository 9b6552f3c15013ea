package io.keyswap.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Runs the commands of docs/tutorial.md in order, and looks for each line of output that the page shows. */
class TutorialTest {
    private static final Pattern COMMAND = Pattern.compile("(?ms)^\\$ (\\w+) (.*?)\\n(.*?)(?=^\\$ |^```)");

    @AutoClose
    private final TestDatabase database = TestDatabase.create();

    @Test
    void eachCommandPrintsWhatThePageShows() throws IOException {
        for (MatchResult command : COMMAND.matcher(Files.readString(Path.of("docs/tutorial.md")))
                .results()
                .toList()) {
            List<String> shown = comparable(command.group(3));
            List<String> printed = comparable(
                    command.group(1).equals("psql") ? psql(command.group(2)) : keyswap(command.group(2), shown));
            if (!shown.isEmpty()) {
                assertThat(printed).as(command.group(2)).containsSubsequence(shown);
            }
        }

        assertThat(database.column("select pg_typeof(order_id) from emails union select pg_typeof(id) from orders"))
                .containsExactly("bigint");
        assertThat(Invocation.start(database, "status", "orders").exits(0).out())
                .contains("DONE");
    }

    private String keyswap(String arguments, List<String> shown) {
        Invocation run = Invocation.onTerminal(database, "", arguments.split(" "))
                .exits(shown.contains("Nothing was changed.") ? 3 : 0);
        // Of a line that was redrawn, the screen keeps what follows the last erasure.
        return run.err().replaceAll("(?md)^.*\r\033\\[K", "") + run.out();
    }

    private String psql(String arguments) throws IOException {
        String[] words = arguments.split(" ", 2);
        String operand = words[1].replace("\"", "");
        if (words[0].equals("-Atc")) {
            return String.join(
                    "\n", database.column("select replace(btrim(t::text, '()'), ',', '|') from (" + operand + ") t"));
        }
        database.execute(words[0].equals("-qf") ? Files.readString(Path.of(operand)) : operand);
        return "";
    }

    /** Without times and sizes, which differ between runs, and without the dots that stand for lines left out. */
    private static List<String> comparable(String output) {
        return output.lines()
                .map(line -> line.replaceAll("\\d[\\d.,]* ?(ms|s|[kM]?B)\\b|[\\d-]{10} [\\d:]{8}Z", "#")
                        .replaceAll(" +", " ")
                        .strip())
                .filter(line -> !line.isEmpty() && !line.equals("..."))
                .toList();
    }
}
