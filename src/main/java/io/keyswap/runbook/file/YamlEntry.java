package io.keyswap.runbook.file;

import io.keyswap.model.KeyswapException;
import io.keyswap.runbook.notation.Spelling;
import io.keyswap.runbook.notation.Units;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** One named value of a YAML file. It is text until its reader says what it should be, and its errors have its line. */
final class YamlEntry {
    static final int MAX_ITEMS = 10_000;

    private final Path file;
    private final String name;
    private final int line;
    private final Node node;

    private YamlEntry(Path file, String name, int line, Node node) {
        this.file = file;
        this.name = name;
        this.line = line;
        this.node = node;
    }

    static YamlEntry root(Path file, Node node) {
        return new YamlEntry(file, "The file", lineOf(node), node);
    }

    static KeyswapException error(Path file, int line, String message) {
        return KeyswapException.usage(file + ", line " + line + ": " + message);
    }

    KeyswapException error(String message) {
        return error(file, line, message);
    }

    /** A path that is relative to the folder of this entry's file. */
    Path sibling(String path) {
        return file.resolveSibling(path);
    }

    boolean isSection() {
        return node instanceof MappingNode;
    }

    /** The value as it is written. */
    String exactText() {
        requireValue();
        if (!(node instanceof ScalarNode scalar)) {
            throw error(name + " takes one value. If it holds brackets, braces or \": \", put it in quotes.");
        }
        if (scalar.isPlain()
                && "\u2018\u2019\u201A\u201C\u201D\u201E"
                                .indexOf(scalar.getValue().charAt(0))
                        >= 0) {
            throw error(name + " starts with a typographic quote. Use a straight one.");
        }
        if (scalar.getValue().indexOf('\0') >= 0) {
            throw error(name + " holds a zero character, which neither SQL nor a command can.");
        }
        return scalar.getValue();
    }

    String text() {
        String text = Units.trim(exactText());
        if (text.isEmpty()) {
            throw noValue();
        }
        return text;
    }

    /** Converts the text, and gives an error of the conversion this entry's line. */
    <T> T as(Function<String, T> conversion) {
        String text = text();
        try {
            return conversion.apply(text);
        } catch (KeyswapException e) {
            throw error(name + ": " + e.getMessage());
        }
    }

    boolean isTrue() {
        return as(text -> switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw KeyswapException.usage("Write true or false.");
        });
    }

    int count(int most) {
        long count = as(Units::count);
        if (count < 1 || count > most) {
            throw error(name + " must be from 1 to " + most + ".");
        }
        return (int) count;
    }

    /** The items of a list. A value on its own is a list of one. */
    List<YamlEntry> items() {
        requireValue();
        if (!(node instanceof SequenceNode sequence)) {
            return List.of(this);
        }
        if (sequence.getValue().size() > MAX_ITEMS) {
            throw error(name + " has more than " + MAX_ITEMS + " items. Split the runbook.");
        }
        return sequence.getValue().stream()
                .map(item -> new YamlEntry(file, name, lineOf(item), item))
                .toList();
    }

    List<YamlEntry> atLeastOneItem() {
        List<YamlEntry> items = items();
        if (items.isEmpty()) {
            throw noValue();
        }
        return items;
    }

    /** The entries below this one, by the known names. Case, hyphens and underscores do not matter in a name. */
    Section section(List<String> known) {
        Map<String, YamlEntry> entries = new LinkedHashMap<>();
        collect(known, entries, Collections.newSetFromMap(new IdentityHashMap<>()));
        return new Section(this, entries);
    }

    private void collect(List<String> known, Map<String, YamlEntry> entries, Set<Node> seen) {
        requireValue();
        if (!(node instanceof MappingNode mapping)) {
            throw error(name + " must hold lines of the form \"key: value\", with the keys " + String.join(", ", known)
                    + ".");
        }
        if (!seen.add(node)) {
            return;
        }
        Map<String, YamlEntry> own = new LinkedHashMap<>();
        List<YamlEntry> merged = new ArrayList<>();
        for (NodeTuple pair : mapping.getValue()) {
            int keyLine = lineOf(pair.getKeyNode());
            if (pair.getKeyNode().getTag().equals(Tag.MERGE)) {
                merged.addAll(new YamlEntry(file, "<<", keyLine, pair.getValueNode()).items());
                continue;
            }
            String key = knownName(pair.getKeyNode(), known);
            YamlEntry earlier = own.put(key, new YamlEntry(file, key, keyLine, pair.getValueNode()));
            if (earlier != null) {
                throw error(
                        file, keyLine, key + " is already given on line " + earlier.line + ". Keep one of the two.");
            }
        }
        own.forEach(entries::putIfAbsent);
        merged.forEach(source -> source.collect(known, entries, seen));
    }

    private String knownName(Node key, List<String> known) {
        String written = key instanceof ScalarNode scalar ? Units.trim(scalar.getValue()) : "[...]";
        for (String candidate : known) {
            if (Spelling.letters(candidate).equals(Spelling.letters(written))) {
                return candidate;
            }
        }
        // A missing space after a colon makes the value, perhaps a secret, part of the key.
        String shown = written.replaceFirst("(?s)(?<=[:=]).+|(?<=.{60}).+", "...");
        throw error(
                file,
                lineOf(key),
                "Unknown key \"" + shown + "\"."
                        + Spelling.nearest(shown, known)
                                .map(meant -> " Did you mean \"" + meant + "\"?")
                                .orElse("")
                        + "\nThe keys here are " + String.join(", ", known) + ".");
    }

    /** An empty list of databases or an empty gate must not quietly mean the default. */
    private void requireValue() {
        if (node instanceof ScalarNode scalar
                && (node.getTag().equals(Tag.NULL) || scalar.getValue().isEmpty())) {
            throw noValue();
        }
    }

    private KeyswapException noValue() {
        return error(name + " has no value. Give it one, or remove the line.");
    }

    private static int lineOf(Node node) {
        return node.getStartMark().getLine() + 1;
    }

    record Section(YamlEntry parent, Map<String, YamlEntry> entries) {
        Optional<YamlEntry> find(String key) {
            return Optional.ofNullable(entries.get(key));
        }

        YamlEntry get(String key) {
            return find(key).orElseThrow(() -> parent.error(parent.name + " needs \"" + key + "\"."));
        }

        Optional<String> text(String key) {
            return find(key).map(YamlEntry::text);
        }

        <T> Optional<T> as(String key, Function<String, T> conversion) {
            return find(key).map(entry -> entry.as(conversion));
        }

        boolean isTrue(String key) {
            return find(key).filter(YamlEntry::isTrue).isPresent();
        }

        List<YamlEntry> items(String key) {
            return find(key).map(YamlEntry::items).orElse(List.of());
        }
    }
}
