package io.keyswap.runbook.file;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.keyswap.model.KeyswapException;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.CollectionEndEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.StreamReader;

/** Turns a file's bytes into a tree of text with line numbers, however an editor saved it, within fixed limits. */
final class YamlFile {
    static final int MAX_BYTES = 1 << 20;
    static final int MAX_DEPTH = 12;
    static final int MAX_ALIASES = 200;

    private static final Pattern LINE_START = Pattern.compile("(?m)^[ \\u00A0-]*+(?:[\\w-]++\\h*+:\\h*+)?");

    private final Path file;

    private YamlFile(Path file) {
        this.file = file;
    }

    static YamlEntry read(Path file) {
        YamlFile reader = new YamlFile(file);
        return YamlEntry.root(file, reader.parse(reader.decode(reader.bytes())));
    }

    private byte[] bytes() {
        try (InputStream stream = Files.newInputStream(file)) {
            byte[] bytes = stream.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw KeyswapException.usage(
                        file + " is larger than 1 MB, the limit for a runbook. Is it the right file?");
            }
            return bytes;
        } catch (NoSuchFileException e) {
            throw KeyswapException.usage("There is no file " + file + ". keyswap init writes a runbook to start from.");
        } catch (AccessDeniedException e) {
            throw KeyswapException.usage("Cannot read " + file + ": permission denied.");
        } catch (IOException e) {
            throw KeyswapException.usage("Cannot read " + file + ": " + e.getMessage() + ".");
        }
    }

    private String decode(byte[] bytes) {
        Charset charset = charset(Arrays.copyOf(bytes, 4), bytes.length);
        CharBuffer chars = CharBuffer.allocate(bytes.length);
        boolean failed =
                charset.newDecoder().decode(ByteBuffer.wrap(bytes), chars, true).isError();
        // A byte-order mark may open the file, and old Windows tools close it with Ctrl-Z.
        String text =
                chars.flip().toString().replaceAll("\\A\\uFEFF+|\\x1A\\z", "").replaceAll("\\r+\\n|\\r", "\n");
        if (failed) {
            throw error(lineAt(text, text.length()), "The text is not valid " + charset + ". Save the file as UTF-8.");
        }
        for (int offset = 0; offset < text.length(); offset = text.offsetByCodePoints(offset, 1)) {
            if (!StreamReader.isPrintable(text.codePointAt(offset))) {
                throw error(
                        lineAt(text, offset),
                        "A runbook cannot hold the control character U+%04X. Remove it."
                                .formatted(text.codePointAt(offset)));
            }
        }
        // Text that is pasted from a web page has no-break spaces where YAML needs plain ones.
        return LINE_START.matcher(text).replaceAll(start -> start.group().replace('\u00A0', ' '));
    }

    /** By the byte-order mark or by the zero bytes of the first character, as the YAML specification has it. */
    private static Charset charset(byte[] head, int length) {
        int word = ByteBuffer.wrap(head).getInt();
        if (length >= 4 && (word == 0xFEFF || word >>> 8 == 0)) {
            return Charset.forName("UTF-32BE");
        }
        if (length >= 4 && (word == 0xFFFE0000 || word << 8 == 0)) {
            return Charset.forName("UTF-32LE");
        }
        if (length >= 2 && (word >>> 16 == 0xFEFF || head[0] == 0)) {
            return UTF_16BE;
        }
        return length >= 2 && (word >>> 16 == 0xFFFE || head[1] == 0) ? UTF_16LE : UTF_8;
    }

    private Node parse(String text) {
        LoaderOptions options = new LoaderOptions();
        options.setMaxAliasesForCollections(MAX_ALIASES);
        Yaml yaml = new Yaml(options);
        List<Node> documents = new ArrayList<>();
        try {
            screen(yaml.parse(new StringReader(text)));
            yaml.composeAll(new StringReader(text)).forEach(documents::add);
        } catch (MarkedYAMLException e) {
            int line = e.getProblemMark().getLine() + 1;
            throw error(
                    line, explain(e, text.lines().skip(line - 1L).findFirst().orElse("")));
        }
        documents.removeIf(document -> document.getTag().equals(Tag.NULL));
        if (documents.isEmpty()) {
            throw KeyswapException.usage(file + " is empty. keyswap init writes a runbook to start from.");
        }
        if (documents.size() > 1) {
            throw error(
                    documents.get(1).getStartMark().getLine() + 1,
                    "A second document starts here. A runbook is one document; list several tables under keys.");
        }
        return documents.get(0);
    }

    /** Looks at the stream before any tree is built from it. */
    private void screen(Iterable<Event> events) {
        int depth = 0;
        int aliases = 0;
        for (Event event : events) {
            int line = event.getStartMark().getLine() + 1;
            if (event instanceof CollectionStartEvent && ++depth > MAX_DEPTH) {
                throw error(line, "This is nested more than " + MAX_DEPTH + " levels deep, which no runbook needs.");
            }
            if (event instanceof CollectionEndEvent) {
                depth--;
            }
            if (event instanceof AliasEvent && ++aliases > MAX_ALIASES) {
                throw error(line, "The file has more than " + MAX_ALIASES + " aliases. Write the values out.");
            }
            // YAML would drop the ! of "command: ! grep ...", and so turn a check into its opposite.
            if ((event instanceof ScalarEvent scalar && scalar.getTag() != null)
                    || (event instanceof CollectionStartEvent start && start.getTag() != null)) {
                throw error(line, "YAML reads a leading ! as a tag, and runbooks have none. Put the value in quotes.");
            }
        }
    }

    /** Never quotes the line, which may hold a password. */
    private static String explain(MarkedYAMLException error, String line) {
        if (line.matches(" *\t.*")) {
            return "This line is indented with a tab. YAML needs spaces.";
        }
        if (line.startsWith("```")) {
            return "This line is a Markdown code fence. Remove it, and the one at the end.";
        }
        String opened = error.getContextMark() == null
                        || error.getContextMark().getLine()
                                == error.getProblemMark().getLine()
                ? ""
                : " (" + error.getContext() + " from line "
                        + (error.getContextMark().getLine() + 1) + ")";
        return "This is not valid YAML: " + error.getProblem() + opened + ".\nCheck the indentation. Write a value that"
                + " starts with a quote or holds \": \" on a line of its own, after a |.";
    }

    private static int lineAt(String text, int offset) {
        return 1
                + (int) text.chars()
                        .limit(offset)
                        .filter(character -> character == '\n')
                        .count();
    }

    private KeyswapException error(int line, String message) {
        return YamlEntry.error(file, line, message);
    }
}
