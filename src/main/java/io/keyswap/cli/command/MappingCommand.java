package io.keyswap.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.dataformat.csv.CsvMapper;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.keyswap.Keyswap;
import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.TableOrRunbook;
import io.keyswap.cli.output.JsonFormat;
import io.keyswap.cli.output.Terminal;
import io.keyswap.cli.output.Text;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.runbook.KeyResult;
import io.keyswap.runbook.RunbookRunner;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "mapping",
        description = "Write every row's old and new key as CSV.",
        footer = "  keyswap mapping users > users.csv")
public final class MappingCommand implements Callable<Integer> {
    @Mixin
    private final TableOrRunbook.One subject = new TableOrRunbook.One();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        Terminal terminal = common.terminal();
        try {
            if (common.json()) {
                printJson(terminal.out());
            } else {
                copyTo(terminal.isInteractive(Terminal.Channel.OUTPUT) ? new Screen(terminal) : terminal.bytes());
            }
            return 0;
        } catch (IOException e) {
            return unlessPipeClosed(KeyswapException.failed("Cannot write the mapping: " + e.getMessage(), e));
        } catch (KeyswapException e) {
            return unlessPipeClosed(e);
        }
    }

    /** The mapping is not whole, so the exit code says so, but head needs no message. */
    private static int unlessPipeClosed(KeyswapException error) {
        if (!Terminal.isClosedPipe(error.getCause())) {
            throw error;
        }
        return error.kind().exitCode();
    }

    private void copyTo(OutputStream destination) throws IOException {
        OutputStream csv = new BufferedOutputStream(destination, 1 << 16);
        BiFunction<Keyswap, String, String> copy = (keyswap, table) -> {
            keyswap.mapping(table, csv);
            return table;
        };
        if (subject.hasRunbook()) {
            RunbookRunner runner = subject.runner(common, settings -> settings);
            if (runner.size() > 1) {
                throw KeyswapException.usage("A mapping is of one table, and this runbook has " + runner.size()
                        + ". Name the table, and pick a database or schema with --only.");
            }
            KeyResult<String> row = runner.each((keyswap, key) -> copy.apply(keyswap, key.table()))
                    .get(0);
            if (row.result() == null) {
                throw Objects.requireNonNullElse(row.error(), KeyswapException.failed("Stopped."));
            }
        } else {
            String table = subject.table();
            common.withKeyswap(Settings.defaults(), keyswap -> copy.apply(keyswap, table));
        }
        csv.flush();
    }

    /** Goes through a file, so that an error half way still leaves one whole document. */
    private void printJson(PrintWriter out) throws IOException {
        try (SeekableByteChannel file = Files.newByteChannel(
                Files.createTempFile("keyswap-mapping", ".csv"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE)) {
            copyTo(Channels.newOutputStream(file));
            MappingIterator<Map<String, String>> rows = new CsvMapper()
                    .readerForMapOf(String.class)
                    .with(CsvSchema.emptySchema().withHeader())
                    .with(CsvParser.Feature.EMPTY_UNQUOTED_STRING_AS_NULL)
                    .readValues(Channels.newInputStream(file.position(0)));
            out.print("{\"rows\": [");
            for (String separator = "\n"; rows.hasNextValue(); separator = ",\n") {
                out.print(separator + Text.printable(JsonFormat.writeOnOneLine(rows.nextValue())));
            }
            common.terminal().print("\n]}");
        }
    }

    /** Passes whole lines to a terminal, which must not get a key's control characters. */
    private static final class Screen extends OutputStream {
        private final Terminal terminal;
        private final ByteArrayOutputStream line = new ByteArrayOutputStream();

        Screen(Terminal terminal) {
            this.terminal = terminal;
        }

        @Override
        public void write(int value) {
            if (value == '\n') {
                terminal.print(line.toString(UTF_8));
                line.reset();
            } else {
                line.write(value);
            }
        }
    }
}
